"""The record that describes a route format."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from groundrisk_cli.diagnostics.errors import Where
from groundrisk_cli.flight.plan import Plan
from groundrisk_cli.spec.files.archive import Archive
from groundrisk_cli.spec.files.headings import Column
from groundrisk_cli.spec.files.json_tree import Json
from groundrisk_cli.spec.files.table import Table
from groundrisk_cli.spec.files.xml_tree import Element
from groundrisk_cli.spec.mission import Mission

Content = TypeVar("Content")


@dataclass(frozen=True)
class RouteBytes:
    """A file that is no zip archive, before it is taken for text."""

    data: bytes
    where: Where


@dataclass(frozen=True)
class RouteText:
    """A text file that is neither XML nor JSON, before it is taken for a table."""

    text: str
    file: str  # its name, for messages


@dataclass(frozen=True)
class RouteFormat(Generic[Content]):
    """How to recognise and read one format."""

    name: str  # as it follows "Give" in the error for a file of no known format
    content_type: type[Content]  # what the file is parsed into before the two functions see it
    recognises: Callable[[Content], bool]
    read: Callable[[Content, Mission], list[Plan]]  # gives one plan for each route of the file
    columns: Mapping[str, Column] = field(default_factory=dict)  # of a table, besides `columns.COLUMNS`

    def try_reading(self, content: object, mission: Mission) -> list[Plan] | None:
        """The plans, or None if the content is not of this format."""
        if isinstance(content, self.content_type) and self.recognises(content):
            return self.read(content, mission)
        return None


AnyRouteFormat = (
    RouteFormat[Element]  # the root of an XML file, or of a .kml file in a zip archive
    | RouteFormat[Json]  # the root of a JSON file
    | RouteFormat[Table]  # a CSV file or a workbook's sheet that has columns for a position
    | RouteFormat[Archive]  # a zip archive that is no workbook
    | RouteFormat[RouteText]
    | RouteFormat[RouteBytes]
)

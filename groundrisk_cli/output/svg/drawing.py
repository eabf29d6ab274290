"""A finished picture with its legends, as the macro `figure` puts it on a page."""

from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup

from groundrisk_cli.output.svg.elements import element, stroked_path
from groundrisk_cli.output.svg.palette import Stroke


@dataclass(frozen=True)
class LegendKey:
    """What one colour or line means."""

    sample: Markup  # a small picture of it
    label: str


@dataclass(frozen=True)
class Legend:
    """A row of keys."""

    entries: Sequence[LegendKey]
    title: str = ""


@dataclass(frozen=True)
class Drawing:
    """A plot or a map."""

    svg: Markup
    legends: Sequence[Legend] = ()  # shown under it


def colour_key(colour: str, label: str) -> LegendKey:
    """The key of a filled area."""
    return LegendKey(element("i", style=f"background:{colour}"), label)


def line_key(stroke: Stroke, label: str) -> LegendKey:
    """The key of a line."""
    line = stroked_path("M0 5H24", stroke, width=2.5)
    return LegendKey(element("svg", line, viewBox="0 0 24 10"), label)

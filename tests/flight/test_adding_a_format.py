"""A new route format is one record, and one line in the table of formats."""

import struct

import numpy as np
import pytest

from groundrisk_cli import InputError
from groundrisk_cli.diagnostics.errors import Where
from groundrisk_cli.flight.readers import formats
from groundrisk_cli.flight.readers.columns import TABLE_FORMAT_NAME, positions
from groundrisk_cli.flight.readers.lines import Line, plan_from_line
from groundrisk_cli.flight.readers.route_format import RouteBytes, RouteFormat, RouteText
from groundrisk_cli.spec.files.archive import Archive
from groundrisk_cli.spec.files.headings import Column
from groundrisk_cli.spec.files.json_tree import Json
from groundrisk_cli.spec.files.table import Table
from groundrisk_cli.spec.files.xml_tree import Element
from groundrisk_cli.spec.route import HEIGHT
from groundrisk_cli.spec.units import LENGTH
from tests import route_files as write
from tests.support import OPEN_SEA, line

POINTS = line(*OPEN_SEA, 0, 1200)
NUMBERS = [number for point in POINTS for number in point]
WORDS = " ".join(map(str, NUMBERS))


def toy_plans(numbers):
    """From the latitude, longitude and height of one point after another."""
    lat, lon, height = np.array(numbers, float).reshape(-1, 3).T
    return [plan_from_line(Line(lambda point: Where("toy"), lon, lat, height, "agl"), "toy")]


def read_toy_table(table, mission):
    lon, lat = positions(table, mission)
    return toy_plans(np.column_stack([lat, lon, table.numbers("clearance", HEIGHT)]))


TOY_BYTES = RouteFormat(
    "a toy",
    RouteBytes,
    recognises=lambda file: file.data.startswith(b"TOY"),
    read=lambda file, _: toy_plans(struct.unpack("<6d", file.data.removeprefix(b"TOY"))),
)
TOY_TEXT = RouteFormat(
    "a toy",
    RouteText,
    recognises=lambda file: file.text.startswith("TOY"),
    read=lambda file, _: toy_plans(file.text.removeprefix("TOY").split()),
)
TOY_XML = RouteFormat(
    "a toy",
    Element,
    recognises=lambda root: root.tag == "toy",
    read=lambda root, _: toy_plans(root.child_text("path").split()),
)
TOY_JSON = RouteFormat(
    "a toy", Json, recognises=lambda root: "toy" in root.value, read=lambda root, _: toy_plans(root["toy"].value)
)
TOY_ARCHIVE = RouteFormat(
    "a toy",
    Archive,
    recognises=lambda archive: "path.toy" in archive.names,
    read=lambda archive, _: toy_plans(archive.read("path.toy").decode().split()),
)
TOY_TABLE = RouteFormat(
    TABLE_FORMAT_NAME,
    Table,
    recognises=lambda table: "clearance" in table,
    read=read_toy_table,
    columns={"clearance": Column(("clearance",), LENGTH)},
)


@pytest.fixture
def add_format():
    """Lists a format first, for the length of one test."""
    before = list(formats.FORMATS)
    yield lambda route_format: formats.FORMATS.insert(0, route_format)
    formats.FORMATS[:] = before


@pytest.mark.parametrize(
    ("route_format", "content"),
    [
        (TOY_BYTES, b"TOY" + struct.pack("<6d", *NUMBERS)),
        (TOY_TEXT, f"TOY {WORDS}"),
        (TOY_XML, f"<toy><path>{WORDS}</path></toy>"),
        (TOY_JSON, f'{{"toy": {NUMBERS}}}'),
        (TOY_ARCHIVE, write.zipped({"path.toy": WORDS})),
        (TOY_TABLE, write.table("lat,lon,clearance", POINTS)),
    ],
    ids=["bytes", "text", "xml", "json", "archive", "table"],
)
def test_a_listed_format_is_read(reading, add_format, route_format, content):
    with pytest.raises(InputError):
        reading(content)
    add_format(route_format)
    summary = reading(content)
    assert summary["route_format"] == "toy"
    assert summary["distance_m"] == pytest.approx(1200)


def test_the_error_for_an_unknown_file_names_every_format(reading, add_format):
    add_format(TOY_XML)
    with pytest.raises(InputError) as error:
        reading('{"name": "my package"}')
    listed = str(error.value).partition("Give ")[2]
    names = ["a toy", "a QGroundControl plan", "a MAVLink waypoint file", "KML, KMZ", "DJI WPML", "GPX", "GeoJSON"]
    assert [name for name in names if f"{name}, " not in listed] == []
    assert listed.endswith(", or a table or log as CSV or .xlsx.")

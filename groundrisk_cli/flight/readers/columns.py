"""The columns of a route table, and the positions and heights that they give."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from groundrisk_cli.diagnostics.errors import input_error, quoted
from groundrisk_cli.flight.plan import UNNAMED
from groundrisk_cli.flight.readers.projected import to_degrees
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.coordinates import parse_latitude, parse_longitude
from groundrisk_cli.spec.files.headings import Column
from groundrisk_cli.spec.files.table import Table
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.units import ANGLE, LENGTH, SPEED, TIME, Range

TABLE_FORMAT_NAME = "a table or log as CSV or .xlsx"  # the formats of tables share it
ANY_LENGTH = Range(LENGTH, -1e9, 1e9)
_MOST_EMPTY_REPORTED = 100  # cells of one column


def _height_headings(*endings: str, also: str = "") -> Column:
    """Any word for a height followed by one of the `endings`, or one of the words in `also`."""
    starts = ("", "height", "alt", "altitude", "elevation", "elev", "z", "h")
    names = [start + ending for start, ending in product(starts, endings)]
    return Column((*names, *also.split()), LENGTH, first_will_do=True)


def _clock_headings(names: str) -> Column:
    return Column(tuple(names.split()), TIME, reaches_thousands=False, first_will_do=True)


def _hemisphere_names(*axes: str) -> list[str]:
    return [axis + ending for axis, ending in product(axes, ("dir", "direction", "ref", "hem", "hemisphere"))]


# Each key, and the headings that stand for it.
COLUMNS = {
    "lat": Column(("lat", "latitude", "gpslat", "gpslatitude", "osdlatitude"), ANGLE, reaches_thousands=False),
    "lon": Column(
        ("lon", "long", "lng", "longitude", "gpslon", "gpslongitude", "osdlongitude"), ANGLE, reaches_thousands=False
    ),
    "x": Column(("x", "easting", "east", "e"), LENGTH),
    "y": Column(("y", "northing", "north", "n"), LENGTH),
    "north_south": Column(("ns", *_hemisphere_names("lat", "latitude"))),
    "east_west": Column(("ew", *_hemisphere_names("lon", "long", "longitude"))),
    # The key of a height is its reference, but for those in _REFERENCES.
    "agl": _height_headings("agl", "aboveground", "abovegroundlevel", "abovegroundatdronelocation"),
    "height": Column(("height",), LENGTH),
    "takeoff": _height_headings(
        "abovetakeoff",
        "abovehome",
        "ato",
        "rel",
        "relative",
        also="ascent relalt relativealt relativealtitude osdheight",
    ),
    UNNAMED: Column(("alt", "altitude", "z", "h"), LENGTH),
    "amsl": _height_headings(
        "amsl", "msl", "asl", "abovesealevel", "abovemeansealevel", also="absalt gpsalt gpsaltitude"
    ),
    "ellipsoid": _height_headings("ellipsoid", "ellipsoidal", "hae", also="ellipsoidheight ellipsoidalheight"),
    "elevation": Column(("elevation", "elev", "ele"), LENGTH),
    "speed": Column(("speed", "velocity", "spd"), SPEED, reaches_thousands=False),
    "wait": Column(("wait", "waittime", "hold", "holdtime", "dwell", "delay", "hover", "hovertime"), TIME),
    "elapsed": _clock_headings("elapsed elapsedtime flighttime flytime osdflytime timeboot t"),
    "time": _clock_headings("time seconds"),
    "timestamp": _clock_headings("timestamp unixtime epoch gpstime"),
    "datetime": Column(("datetime", "datetimeutc", "timeutc", "utctime", "utc", "timestamputc"), first_will_do=True),
}
CLOCKS = ("elapsed", "time", "timestamp", "datetime")  # the keys of a log's clock, in order of preference
_REFERENCES = {"height": "agl", "elevation": "amsl"}


class HeightColumn(NamedTuple):
    """The column that a table's heights are taken from."""

    key: str  # in COLUMNS. The table may lack it
    reference: str  # what its heights are measured from
    heading: str  # as the file has it; empty if the table lacks the column


def has_position(keys: set[str]) -> bool:
    """Whether columns with those keys give a position, as a route table's must."""
    return {"lat", "lon"} <= keys or {"x", "y"} <= keys


def positions(table: Table, mission: Mission) -> tuple[Floats, Floats]:
    """Longitudes and latitudes; NaN for an empty cell."""
    crs = mission.route.crs
    has_lat_lon = "lat" in table and "lon" in table
    has_x_y = "x" in table and "y" in table
    uses_x_y = not has_lat_lon or (bool(crs) and has_x_y)
    east = "x" if uses_x_y else "lon"
    north = "y" if uses_x_y else "lat"
    table.require([east, north])
    if crs:
        # Any unit is the CRS's own.
        x = table.numbers(east, ANY_LENGTH, unit="")
        y = table.numbers(north, ANY_LENGTH, unit="")
        table.raise_problems()
        return to_degrees(x, y, crs, mission.where("route.crs"))
    if uses_x_y:
        _refuse_projected(table)
    lon = table.numbers(east, Range(ANGLE, -180, 180), parse_longitude)
    lat = table.numbers(north, Range(ANGLE, -90, 90), parse_latitude)
    _apply_hemispheres(table, lon, "east_west", positive="E", negative="W")
    _apply_hemispheres(table, lat, "north_south", positive="N", negative="S")
    return lon, lat


def _refuse_projected(table: Table) -> None:
    """With no CRS, x and y are degrees, unless their heading or unit says otherwise."""
    is_easting = table.heading("x").lower().startswith("e")
    if is_easting or LENGTH.factors.get(table.unit("x")):
        message = f"{quoted(table.heading('x'))} and {quoted(table.heading('y'))} are projected coordinates."
        raise input_error(table.where, f"{message} Set route.crs, for example to EPSG:25832.")


def _apply_hemispheres(table: Table, degrees: Floats, key: str, positive: str, negative: str) -> None:
    """Changes the signs of `degrees` by the letters in the column `key`, if the table has it."""
    if key not in table:
        return
    for row, text in enumerate(table.texts(key)):
        letter = text[:1].upper()
        if letter == negative:
            degrees[row] = -abs(degrees[row])
        elif letter != positive and not math.isnan(degrees[row]):
            table.refuse(row, table.heading(key), f"{quoted(text)} is no hemisphere. Write {positive} or {negative}.")


def height_column(table: Table, mission: Mission, preferred: tuple[str, ...]) -> HeightColumn:
    """The column that `route.height_reference` picks, or else the first of the `preferred` keys that is there."""
    present = [key for key in (*preferred, "amsl", "ellipsoid", "elevation") if key in table]
    if not present:
        return HeightColumn("height", _reference("height"), heading="")
    picked = [key for key in present if _reference(key) == mission.route.height_reference]
    best, *others = picked or present
    runner_up = others[0] if others else None
    if {best, runner_up} == {"height", UNNAMED}:
        message = f"{quoted(table.heading('height'))} and {quoted(table.heading(UNNAMED))} could both be the height."
        raise input_error(table.where, f"{message} Rename one.")
    return HeightColumn(best, _reference(best), table.heading(best))


def _reference(key: str) -> str:
    return _REFERENCES.get(key, key)


def refuse_empty(table: Table, values: Floats, heading: str) -> None:
    """Records a problem in the table for each empty cell of a column."""
    for row in np.flatnonzero(np.isnan(values))[:_MOST_EMPTY_REPORTED].tolist():
        table.refuse(row, heading, "is missing. Fill it in, or remove the row.")

"""The columns of a route table, and the positions and heights that they give."""

import math
from itertools import product

import numpy as np

from groundrisk_cli.diagnostics.errors import input_error, quoted
from groundrisk_cli.flight.plan import UNNAMED
from groundrisk_cli.flight.readers.projected import to_degrees
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.coordinates import parse_latitude, parse_longitude
from groundrisk_cli.spec.files.headings import Column
from groundrisk_cli.spec.files.table import Table
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.units import ANGLE, LENGTH, NUMBER, SPEED, TIME, Range

LITCHI_ACTIONS = range(1, 16)


def _heights(*endings: str, also: str = "") -> Column:
    starts = ("", "height", "alt", "altitude", "elevation", "elev", "z", "h")
    return Column((*map("".join, product(starts, endings)), *also.split()), LENGTH, first_will_do=True)


def _clock(names: str) -> Column:
    return Column(tuple(names.split()), TIME, reaches_thousands=False, first_will_do=True)


def _hemisphere(*axes: str) -> tuple[str, ...]:
    return tuple(map("".join, product(axes, ("dir", "direction", "ref", "hem", "hemisphere"))))


COLUMNS = {
    "lat": Column(("lat", "latitude", "gpslat", "gpslatitude", "osdlatitude"), ANGLE, reaches_thousands=False),
    "lon": Column(
        ("lon", "long", "lng", "longitude", "gpslon", "gpslongitude", "osdlongitude"), ANGLE, reaches_thousands=False
    ),
    "x": Column(("x", "easting", "east", "e"), LENGTH),
    "y": Column(("y", "northing", "north", "n"), LENGTH),
    "north_south": Column(("ns", *_hemisphere("lat", "latitude"))),
    "east_west": Column(("ew", *_hemisphere("lon", "long", "longitude"))),
    # Heights go by their reference.
    "agl": _heights("agl", "aboveground", "abovegroundlevel", "abovegroundatdronelocation"),
    "height": Column(("height",), LENGTH),
    "takeoff": _heights(
        "abovetakeoff",
        "abovehome",
        "ato",
        "rel",
        "relative",
        also="ascent relalt relativealt relativealtitude osdheight",
    ),
    UNNAMED: Column(("alt", "altitude", "z", "h"), LENGTH),
    "amsl": _heights("amsl", "msl", "asl", "abovesealevel", "abovemeansealevel", also="absalt gpsalt gpsaltitude"),
    "ellipsoid": _heights("ellipsoid", "ellipsoidal", "hae", also="ellipsoidheight ellipsoidalheight"),
    "elevation": Column(("elevation", "elev", "ele"), LENGTH),
    "speed": Column(("speed", "velocity", "spd"), SPEED, reaches_thousands=False),
    "wait": Column(("wait", "waittime", "hold", "holdtime", "dwell", "delay", "hover", "hovertime"), TIME),
    # A log's clock, in order of preference.
    "elapsed": _clock("elapsed elapsedtime flighttime flytime osdflytime timeboot t"),
    "time": _clock("time seconds"),
    "timestamp": _clock("timestamp unixtime epoch gpstime"),
    "datetime": Column(("datetime", "datetimeutc", "timeutc", "utctime", "utc", "timestamputc"), first_will_do=True),
    # Litchi's own.
    "curvesize": Column(("curvesize",), LENGTH),
    "gimbalmode": Column(("gimbalmode",), NUMBER),
    "altitudemode": Column(("altitudemode",), NUMBER),
    **{f"{kind}{n}": Column((f"{kind}{n}",), NUMBER) for kind in ("actiontype", "actionparam") for n in LITCHI_ACTIONS},
}
CLOCKS = ("elapsed", "time", "timestamp", "datetime")
_REFERENCES = {"height": "agl", "elevation": "amsl"}


def has_position(keys: set[str]) -> bool:
    return {"lat", "lon"} <= keys or {"x", "y"} <= keys


def positions(table: Table, mission: Mission) -> tuple[Floats, Floats]:
    """Longitudes and latitudes; NaN for an empty cell."""
    crs = mission.route.crs
    named = "lat" in table and "lon" in table and not (crs and "x" in table and "y" in table)
    east, north = ("lon", "lat") if named else ("x", "y")
    table.require([east, north])
    if crs:
        # Any unit is the CRS's own.
        x, y = (table.numbers(key, Range(LENGTH, -1e9, 1e9), unit="") for key in (east, north))
        table.raise_problems()
        return to_degrees(x, y, crs, mission.where("route.crs"))
    if not named and (table.heading(east).lower()[0] == "e" or LENGTH.factors.get(table.unit(east))):
        message = f"{quoted(table.heading(east))} and {quoted(table.heading(north))} are projected coordinates."
        raise input_error(table.where, f"{message} Set route.crs, for example to EPSG:25832.")
    lon = table.numbers(east, Range(ANGLE, -180, 180), parse_longitude)
    lat = table.numbers(north, Range(ANGLE, -90, 90), parse_latitude)
    return _signed(table, lon, "east_west", "EW"), _signed(table, lat, "north_south", "NS")


def _signed(table: Table, degrees: Floats, key: str, letters: str) -> Floats:
    """With the hemisphere that a column of its own gives."""
    for row, text in enumerate(table.texts(key) if key in table else ()):
        letter = text[:1].upper()
        if letter not in tuple(letters) and not math.isnan(degrees[row]):
            table.refuse(row, table.heading(key), f"{quoted(text)} is no hemisphere. Write {' or '.join(letters)}.")
        degrees[row] = -abs(degrees[row]) if letter == letters[1] else degrees[row]
    return degrees


def height_column(table: Table, mission: Mission, preferred: tuple[str, ...]) -> tuple[str, str]:
    """The key and the reference of the column to take heights from. `route.height_reference` picks among several."""
    present = [key for key in (*preferred, "amsl", "ellipsoid", "elevation") if key in table]
    chosen = [key for key in present if _REFERENCES.get(key, key) == mission.route.height_reference] or present
    if len(chosen) > 1 and {*chosen[:2]} == {"height", UNNAMED}:
        message = f"{quoted(table.heading('height'))} and {quoted(table.heading(UNNAMED))} could both be the height."
        raise input_error(table.where, f"{message} Rename one.")
    key = chosen[0] if chosen else "height"
    return key, _REFERENCES.get(key, key)


def refuse_empty(table: Table, values: Floats, key: str) -> None:
    for row in np.flatnonzero(np.isnan(values))[:100].tolist():
        table.refuse(row, key, "is missing. Fill it in, or remove the row.")

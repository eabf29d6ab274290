"""How files of people, land cover and zones were read."""

from collections.abc import Iterable
from datetime import datetime

from groundrisk_cli.diagnostics.diagnostic import Code, Diagnostic
from groundrisk_cli.diagnostics.errors import quoted

VALUES_MISSING = Code("values_missing", "warning")
CRS_OVERRIDDEN = Code("crs_overridden", "warning")
UNITS_OVERRIDDEN = Code("units_overridden", "warning")
TILES_OVERLAP = Code("tiles_overlap", "warning")
POINTS_AS_CELLS = Code("points_as_cells", "warning")
CROWDED_POINTS = Code("crowded_points", "warning")
COLOURS_UNMATCHED = Code("colours_unmatched", "warning")
FEATURES_IGNORED = Code("features_ignored", "warning")
ZONE_OUT_OF_TIME = Code("zone_out_of_time", "warning")
ZONE_OUT_OF_REACH = Code("zone_out_of_reach", "warning")


def features_without_people(file: str, field: str, count: int, total: int) -> Diagnostic:
    """Some features have no value in the `field` of people."""
    return VALUES_MISSING.says(
        f"{count:,} of the {total:,} features of {file} have no {quoted(field)}, and count as nodata."
    )


def rows_without_people(file: str, count: int, total: int) -> Diagnostic:
    """Some rows of a table have no value."""
    return VALUES_MISSING.says(
        f"{count:,} of the {total:,} rows of {file} have no number of people, and count as nodata."
    )


def crs_overridden(file: str, in_file: str, in_mission: str) -> Diagnostic:
    """The mission contradicts the coordinate system that the file names."""
    return CRS_OVERRIDDEN.says(f"{file} says {in_file}, but is read as {in_mission}.")


def units_overridden(file: str, in_file: str, in_mission: str) -> Diagnostic:
    """The mission contradicts the units that the file names."""
    return UNITS_OVERRIDDEN.says(f"{file} says that its units are {quoted(in_file)}, but it is read as {in_mission}.")


def tiles_overlap(file: str) -> Diagnostic:
    """Two tiles have the same extent."""
    return TILES_OVERLAP.says(
        f"Tiles of {file} cover the same ground, and only the larger value of each cell counts. "
        "If they hold different people, add them up in one file."
    )


def points_as_cells(file: str, cell_size: float) -> Diagnostic:
    """The points seem to be the middles of cells that are `cell_size` [m] wide."""
    return POINTS_AS_CELLS.says(
        f"The points of {file} are evenly spaced, so each one's people are spread over a cell of {cell_size:,.0f} m. "
        "Set cell_size to keep them as points."
    )


def crowded_points(file: str, people: int) -> Diagnostic:
    """The points hold too many `people` to be addresses."""
    return CROWDED_POINTS.says(
        f"Most people of {file} are at points that hold over {people} each, and there is nobody between them. "
        "If the points stand for villages or districts, give their polygons, or set cell_size to their width."
    )


def colours_unmatched(file: str, share: float) -> Diagnostic:
    """That `share` of a picture fits no class of land cover."""
    return COLOURS_UNMATCHED.says(
        f"About {share:.0%} of {file} is far from every class's colours, and takes the nearest. Look at "
        "land_cover.tif, and add colours."
    )


def features_ignored(file: str, count: int) -> Diagnostic:
    """A file of outlines has features that are no area."""
    return FEATURES_IGNORED.says(
        f"{count:,} of the features of {file} are points, open lines or unreadable, and are left out. "
        "If one stands for an area, draw it as a polygon."
    )


def zones_out_of_time(zones: Iterable[str], take_off: datetime) -> Diagnostic:
    """The `when` of these crowds misses the flight."""
    return ZONE_OUT_OF_TIME.says(
        f"Not there during the flight of {take_off:%A %d %B at %H:%M %Z}: {', '.join(zones)}. "
        "`when` is read in the offset of takeoff_time."
    )


def zones_out_of_reach(zones: Iterable[str]) -> Diagnostic:
    """These crowds add no risk."""
    return ZONE_OUT_OF_REACH.says(
        f"No impact reaches: {', '.join(zones)}. Check that each is where it should be, and that the wind and "
        "aircraft.navigation allow for drifting off the track."
    )

"""The map data: what the report draws besides the time series. It is saved as scenery.json, key for key."""

from typing import TYPE_CHECKING, NotRequired, TypedDict

from groundrisk_cli.output.map_parts import PackedCells, Ring, StoredMap

if TYPE_CHECKING:  # a run with no SORA does not import it
    from groundrisk_cli.features.sora.map_data import SoraMap


class StoredContour(TypedDict):
    """A line of equal individual risk."""

    level: float  # per flight
    rings: list[Ring]


class RouteMap(StoredMap):
    """What a map of the route shows besides the route."""

    contours: list[StoredContour]  # the highest level first


class StoredFootprint(TypedDict):
    """Where one event lands, if it happens at its worst path sample."""

    regions: PackedCells  # from the south-west: the least region that holds the cell, as its % of the impacts, or 0
    south: float  # m north of the failure: the edge of the first row
    west: float  # m east of the failure: the edge of the first column
    cell: float  # m
    heading: float  # degrees from true north, of the track
    height: float  # m above the ground, of the failure
    mean_distance: float  # m from the failure to an impact
    reach: float  # m from the failure, within which 99% of the impacts lie
    distance_m: float  # along the route, of the failure


class ReportMapData(TypedDict):
    """All of scenery.json. With it, `groundrisk report` needs no input file."""

    format: int  # the version of the file's format
    of: float  # the run's fatalities per flight, which show whether the file belongs to a summary
    maps: list[RouteMap]  # the whole route, and perhaps its worst stretch
    footprints: dict[str, StoredFootprint]  # by event
    sora: NotRequired["list[SoraMap]"]

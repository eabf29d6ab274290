"""Makes the map data: what the report draws besides the time series."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import xarray as xr

from groundrisk_cli.engine.areas.canvas import Shape
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.features.assess.report.map_types import ReportMapData, RouteMap, StoredFootprint
from groundrisk_cli.features.assess.result import Assessment, AssessSummary
from groundrisk_cli.features.footprint.compute import small_footprint
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.ground.sources import Ground
from groundrisk_cli.output.map_parts import PackedCells
from groundrisk_cli.output.map_view import MapView, close_view, pack_cells, people_in, rings_in, view_around, zones_in
from groundrisk_cli.spec.formats import MAPS_FORMAT

if TYPE_CHECKING:
    from groundrisk_cli.features.sora.result import SoraResult

_CLOSE_WIDTH = 8000.0  # m: the least that the map of the worst stretch shows
_WIDEST_SINGLE_MAP = 30_000.0  # m: up to this width, the map of the whole route is enough
_MARGIN = 100.0  # m around the furthest impacts
_LEAST_ZOOM = 3  # a second map must be more than this many times closer


def report_map_data(
    case: Case, result: Assessment, wait_for_contours: Callable[[], dict[float, Shape]], sora: "SoraResult | None"
) -> ReportMapData:
    """The contents of scenery.json, for a result that has maps. The contours are by individual risk per flight."""
    assert result.maps
    mission = case.mission
    footprints = _worst_footprints(case, result.dataset)
    reaches = [footprints[event.name]["reach"] for event in mission.events if not event.flies_away]
    margin = max(reaches, default=0.0) + _MARGIN
    views = route_views(result.dataset, result.summary, margin)
    people = [people_in(view, result.maps.exposed.population) for view in views]
    contours = wait_for_contours()
    frame = result.maps.surface.frame
    map_data: ReportMapData = {
        "format": MAPS_FORMAT,
        "of": result.summary["fatalities_per_flight"],
        "maps": [
            _route_map(view, cells, contours, frame, case.ground) for view, cells in zip(views, people, strict=True)
        ],
        "footprints": footprints,
    }
    if sora:
        from groundrisk_cli.features.sora.map_data import sora_maps

        map_data["sora"] = sora_maps(sora)
    return map_data


def route_views(series: xr.Dataset, summary: AssessSummary, margin: float = 0) -> list[MapView]:
    """The whole route with `margin` metres around it, and the worst stretch if that is too small to see."""
    overall = view_around(series["lon"].values, series["lat"].values, margin)
    close_width = max(_CLOSE_WIDTH, 4 * margin)
    is_too_wide = overall.ground_width > max(_WIDEST_SINGLE_MAP, _LEAST_ZOOM * close_width)
    if not is_too_wide or not summary["hotspots"]:
        return [overall]
    worst = summary["hotspots"][0]
    return [overall, close_view(worst["lon"], worst["lat"], close_width)]


def _route_map(
    view: MapView, people: PackedCells, contours: dict[float, Shape], frame: Frame, ground: Ground
) -> RouteMap:
    return {
        "view": view.stored(),
        "people": people,
        "contours": [
            {"level": level, "rings": rings_in(view, shape, frame, keep_thin=False)}
            for level, shape in contours.items()
        ],
        "zones": zones_in(view, ground),
    }


def _worst_footprints(case: Case, series: xr.Dataset) -> dict[str, StoredFootprint]:
    """By event, its footprint at the path sample where its risk is highest."""
    footprints: dict[str, StoredFootprint] = {}
    for event, rates in zip(case.mission.events, series["fatality_rate"].values.T, strict=True):
        # Where nobody is at risk, the highest path sample has the widest footprint.
        worst = rates.argmax() if rates.any() else series["height"].values.argmax()
        time = float(series["time"].values[worst])
        footprint = small_footprint(case.mission, case.flight, case.terrain, event, time)
        footprints[event.name] = {
            "regions": pack_cells(footprint["regions"]),
            "south": footprint["south"],
            "west": footprint["west"],
            "cell": footprint["cell"],
            "heading": footprint["heading"],
            "height": footprint["height"],
            "mean_distance": footprint["mean_distance"],
            "reach": footprint["reach"],
            "distance_m": float(series["distance"].values[worst]),
        }
    return footprints

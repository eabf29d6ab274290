"""What the report draws besides the time series. It is saved as scenery.json, so that no input is needed again."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import xarray as xr

from groundrisk_cli.engine.areas.canvas import Shape
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.features.assess.report.map_types import ReportMapData
from groundrisk_cli.features.assess.result import Assessment
from groundrisk_cli.features.footprint.compute import small_footprint
from groundrisk_cli.output.map_view import (
    _CLOSER,
    _FLATTEST,
    _NEEDS_A_CLOSER_LOOK,
    WIDTH,
    MapView,
    packed,
    people_in,
    rings_in,
    view_of,
    zones_in,
)
from groundrisk_cli.spec.formats import MAPS_FORMAT
from groundrisk_cli.summaries.parts import Summary

if TYPE_CHECKING:
    from groundrisk_cli.features.sora.compute import SoraResult


def views(series: xr.Dataset, summary: Summary, margin: float) -> list[MapView]:
    """The whole route, and the worst stretch if that is too small to see."""
    found, closer = [view_of(series["lon"].values, series["lat"].values, margin)], max(_CLOSER, 4 * margin)
    if found[0].metres * WIDTH > max(_NEEDS_A_CLOSER_LOOK, 3 * closer):
        found += [MapView(spot["lon"], spot["lat"], closer / WIDTH, _FLATTEST) for spot in summary["hotspots"][:1]]
    return found


def report_map_data(
    case: Case, result: Assessment, contours: dict[float, Shape], sora: "SoraResult | None"
) -> ReportMapData:
    maps, series, mission = result.maps, result.dataset, case.mission
    assert maps
    rates = series["fatality_rate"].values
    footprints: dict[str, dict[str, Any]] = {}
    for index, event in enumerate(mission.events):
        # Where nobody is at risk, the highest moment has the widest footprint.
        worst = (rates[:, index] if rates[:, index].any() else series["height"].values).argmax()
        time = float(series["time"].values[worst])
        found = small_footprint(mission, case.flight, case.terrain, event, time)
        footprints[event.name] = found | {
            "regions": packed(found["regions"]),
            "distance_m": float(series["distance"].values[worst]),
        }
    reaches = [
        each["reach"] for event, each in zip(mission.events, footprints.values(), strict=True) if not event.flies_away
    ]
    drawn = []
    for view in views(series, result.summary, max(reaches, default=0.0) + mission.map_cell_size):
        lines = [
            {"level": level, "rings": list(rings_in(view, shape, maps.surface.frame, False))}
            for level, shape in contours.items()
        ]
        drawn.append(
            {
                "view": asdict(view),
                "people": people_in(view, maps.population),
                "contours": lines,
                "zones": list(zones_in(view, case.ground)),
            }
        )
    data = {
        "format": MAPS_FORMAT,
        "of": result.summary["fatalities_per_flight"],
        "maps": drawn,
        "footprints": footprints,
    }
    if sora:
        from groundrisk_cli.features.sora.map_data import sora_maps

        data["sora"] = sora_maps(sora)
    return data

"""SORA's areas for a GIS, and for the report's map."""

from dataclasses import asdict
from typing import Any

import numpy as np
import shapely

from groundrisk_cli.engine.areas.canvas import Feature
from groundrisk_cli.features.sora.compute import SoraResult
from groundrisk_cli.output.map_view import WIDTH, MapView, people_in, rings_in, view_of, zones_in

# From the outside in, so that each is drawn over the last: the volume's attribute, its name and its colour.
AREAS = {
    "adjacent_area": ("adjacent", "Adjacent area", "#56b4e9"),
    "ground_risk_buffer": ("footprint", "Ground risk buffer", "#d7191c"),
    "contingency_volume": ("operational", "Contingency volume", "#ffd700"),
    "flight_geography": ("geography", "Flight geography", "#1a9641"),
}


def features(result: SoraResult) -> list[Feature]:
    found, shapes, peak = [], result.volumes, result.summary["peak"]
    for kind, (attribute, name, colour) in AREAS.items():
        if not (shape := getattr(shapes, attribute)).is_empty:
            style = {"stroke": colour, "fill": colour, "fill-opacity": 0.12 if kind == "adjacent_area" else 0.4}
            properties = {"name": name, "kind": kind, "area_m2": shape.area, **style}
            found.append(Feature(shapes.canvas.in_degrees(shape), properties))
    if peak["lat"] is not None:
        properties = {"name": "Highest density", "kind": "peak", "density_per_km2": peak["density_per_km2"]}
        found.append(Feature(shapely.Point(peak["lon"], peak["lat"]), properties))
    return found


def maps(result: SoraResult) -> list[dict[str, Any]]:
    """All of it, and the footprint from close by."""
    shapes, summary, peak = result.volumes, result.summary, result.summary["peak"]

    def around(*outlines: Any) -> MapView:
        return view_of(*shapes.canvas.position(*shapely.get_coordinates(np.array(outlines)).T), 0)

    across = max(10 * (shapes.margin + summary["buffer_m"]), 4 * summary["window_m"], 3 * summary["data_cell_m"])
    close = around(shapes.footprint)
    if close.metres * WIDTH > 2 * across and peak["lat"] is not None:
        close = MapView(peak["lon"], peak["lat"], across / WIDTH, 440)
    return [
        {
            "view": asdict(view),
            "people": people_in(view, result.ground.periods[0]),
            "zones": list(zones_in(view, result.ground)),
            "areas": {
                kind: list(rings_in(view, getattr(shapes, each[0]), shapes.canvas)) for kind, each in AREAS.items()
            },
        }
        for view in (around(shapes.footprint, shapes.adjacent), close)
    ]

"""SORA's areas for a GIS, and for the report's map."""

import shapely

from groundrisk_cli.engine.areas.canvas import Feature
from groundrisk_cli.features.sora.compute import SoraResult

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

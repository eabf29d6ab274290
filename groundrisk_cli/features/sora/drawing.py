"""SORA's areas for a GIS, and for the report's map."""

from typing import NamedTuple

import shapely

from groundrisk_cli.engine.areas.canvas import Feature
from groundrisk_cli.features.sora.result import SoraResult

_OPACITY = 0.4
_ADJACENT_OPACITY = 0.12


class DrawnArea(NamedTuple):
    """How one of SORA's areas is drawn."""

    attribute: str  # of `Volumes`, which holds its outline
    name: str
    colour: str


# By kind, from the outside in, so that each is drawn over the last.
AREAS = {
    "adjacent_area": DrawnArea("adjacent", "Adjacent area", "#56b4e9"),
    "ground_risk_buffer": DrawnArea("footprint", "Ground risk buffer", "#d7191c"),
    "contingency_volume": DrawnArea("operational", "Contingency volume", "#ffd700"),
    "flight_geography": DrawnArea("geography", "Flight geography", "#1a9641"),
}


def sora_features(result: SoraResult) -> list[Feature]:
    """Each area that is not empty, and the point of the highest density, in longitude and latitude."""
    features = []
    for kind, area in AREAS.items():
        shape = getattr(result.volumes, area.attribute)
        if shape.is_empty:
            continue
        properties = {
            "name": area.name,
            "kind": kind,
            "area_m2": shape.area,
            "stroke": area.colour,
            "fill": area.colour,
            "fill-opacity": _ADJACENT_OPACITY if kind == "adjacent_area" else _OPACITY,
        }
        features.append(Feature(result.volumes.canvas.in_degrees(shape), properties))
    peak = result.summary["peak"]
    if peak["lat"] is not None:
        properties = {"name": "Highest density", "kind": "peak", "density_per_km2": peak["density_per_km2"]}
        features.append(Feature(shapely.Point(peak["lon"], peak["lat"]), properties))
    return features

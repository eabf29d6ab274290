"""The parts of a crowd on which other crowds stand too, so that one crash strikes them all."""

from typing import NamedTuple

import shapely

from groundrisk_cli.engine.areas.canvas import Canvas, Shape
from groundrisk_cli.ground.sources import Ground
from groundrisk_cli.ground.zones import OpenZone


class SharedGround(NamedTuple):
    """A part of a zone."""

    area: float  # m2
    crowds: tuple[OpenZone, ...]  # that stand on all of it, with the zone itself first


def shared_ground(zone: OpenZone, ground: Ground) -> list[SharedGround]:
    """All of the zone. Another crowd counts if the two are ever there at the same time."""
    together = [period.zones for period in ground.periods if any(other is zone for other in period.zones)]
    others = {id(other): other for zones in together for other in zones if other is not zone and other.density}
    canvas = Canvas(zone.disc.lon, zone.disc.lat)
    parts: list[tuple[Shape, tuple[OpenZone, ...]]] = [(canvas.shape_from_rings(zone.rings), (zone,))]
    for other in others.values():
        outline = canvas.shape_from_rings(other.rings)
        under = [(shapely.intersection(shape, outline), (*crowds, other)) for shape, crowds in parts]
        beside = [(shapely.difference(shape, outline), crowds) for shape, crowds in parts]
        parts = [(shape, crowds) for shape, crowds in under + beside if shape.area]
    return [SharedGround(shape.area, crowds) for shape, crowds in parts]

"""Who else stands on a crowd's ground, so that one crash strikes them all: other crowds, and the residents."""

from typing import NamedTuple

import numpy as np
import shapely

from groundrisk_cli.engine.areas.canvas import Canvas, Shape
from groundrisk_cli.ground.population import Layer, Population, patch_window
from groundrisk_cli.ground.sources import Ground
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.ground.zones import OpenZone

_CELLS_ACROSS = 64  # a zone, to which finer data is averaged


class SharedGround(NamedTuple):
    """A part of a zone."""

    area: float  # m2
    crowds: tuple[OpenZone, ...]  # that stand on all of it, with the zone itself first


def shared_ground(zone: OpenZone, ground: Ground) -> list[SharedGround]:
    """All of the zone. Another crowd counts if the two are ever there at the same time."""
    together = [period.zones for period in _periods_with(zone, ground)]
    others = {id(other): other for zones in together for other in zones if other is not zone and other.density}
    canvas = Canvas(zone.disc.lon, zone.disc.lat)
    parts: list[tuple[Shape, tuple[OpenZone, ...]]] = [(canvas.shape_from_rings(zone.rings), (zone,))]
    for other in others.values():
        outline = canvas.shape_from_rings(other.rings)
        under = [(shapely.intersection(shape, outline), (*crowds, other)) for shape, crowds in parts]
        beside = [(shapely.difference(shape, outline), crowds) for shape, crowds in parts]
        parts = [(shape, crowds) for shape, crowds in under + beside if shape.area]
    return [SharedGround(shape.area, crowds) for shape, crowds in parts]


def residents_under(zone: OpenZone, ground: Ground, exposed: float) -> float:
    """The source's people in the open per m2 of the zone, at that share `exposed`, when there are most."""
    return max((_mean_density(zone, period.source, exposed) for period in _periods_with(zone, ground)), default=0.0)


def _mean_density(zone: OpenZone, source: Population, exposed: float) -> float:
    chart = source.chart(zone.disc)
    box = zone.box(chart)
    patch = source.patch(chart, box, max(int(box.longest / _CELLS_ACROSS), 1))
    layers = patch.values
    in_the_open = exposed * layers[..., Layer.PEOPLE] + layers[..., len(Layer) :].sum(axis=-1)
    return float(np.average(in_the_open, weights=zone.cover(chart, patch_window(patch))))


def _periods_with(zone: OpenZone, ground: Ground) -> list[ZonedPopulation]:
    return [period for period in ground.periods if any(other is zone for other in period.zones)]

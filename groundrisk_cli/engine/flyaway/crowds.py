"""Crowds as points at their own places. A lattice would smear them over the rim of the cone, and along a tail."""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.ground.charts import LocalChart
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.ground.zones import OpenZone
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import cartesian

_POINTS_A_RADIUS = 12


@dataclass(frozen=True)
class Crowd:
    """The people in the open of all zones that share a name."""

    layer: int
    points: Floats  # m: Earth-centred x, y, z
    people: Floats  # by point
    spacing: float  # m between the points, in its largest zone


def crowds_of(population: ZonedPopulation) -> list[Crowd]:
    """Each group that is made of zones alone."""
    crowds = []
    for layer, name in enumerate(population.groups, len(Layer)):
        zones = [zone for zone in population.zones if zone.name == name and not zone.spec.controlled]
        if not zones or name in population.source.groups:
            continue
        points, people = zip(*map(_points_and_people, zones), strict=True)
        if all(map(len, people)):  # else a zone is too thin for its points
            crowds.append(Crowd(layer, np.concatenate(points), np.concatenate(people), max(map(_spacing, zones))))
    return crowds


def _spacing(zone: OpenZone) -> float:
    return zone.disc.radius / _POINTS_A_RADIUS


def _points_and_people(zone: OpenZone) -> tuple[Floats, Floats]:
    chart = LocalChart(zone.disc, _spacing(zone))
    window = zone.box(chart).window(1)
    cover = zone.cover(chart, window)
    is_covered = cover > 0
    col, row = window.centres()
    points = cartesian(*chart.position(col[is_covered], row[is_covered]))
    shares = cover[is_covered] / cover.sum()
    return points, shares * zone.area * zone.density * zone.spec.exposed

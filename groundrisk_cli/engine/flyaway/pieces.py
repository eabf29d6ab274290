"""The parts of a flyaway's density at their size at take-off, as weights on a lattice. A field of risk uses them."""

import math
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.flyaway import density
from groundrisk_cli.engine.flyaway.density import WindRatio
from groundrisk_cli.ground.lattice import Lattice
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import HALF_WAY_ROUND, cartesian, gaussian_radius, local_axes
from groundrisk_cli.spec.mission import Mission


@dataclass(frozen=True)
class DensityPiece:
    """One part of the density, at one size."""

    part: int  # `CONE`, `TIP` or `BELL`
    scale: float  # m: the range, or the sd
    radius: float  # m, to its furthest point
    spacing: float  # m, of the lattice that it needs


def pieces_at_take_off(mission: Mission, wind: WindRatio) -> list[tuple[float, list[DensityPiece]]]:
    """The shares of flyaways that are level and that are vertical, each with the pieces that make it up."""
    aircraft = mission.aircraft
    assert aircraft.flyaway and aircraft.endurance
    reach = max(aircraft.cruise_speed * aircraft.endurance, density.SHORTEST_RANGE)
    tip_radius = reach * density.TIP_SHARE
    sd = aircraft.flyaway.vertical_sd
    cone = _piece(density.CONE, scale=reach, size=reach, radius=reach / (1 - math.hypot(*wind)))
    tip = _piece(density.TIP, scale=reach, size=tip_radius, radius=tip_radius)
    bell = _piece(density.BELL, scale=sd, size=sd, radius=density.BELL_SDS * sd)
    vertical_share = aircraft.flyaway.vertical_share
    kinds = [(1 - vertical_share, [cone, tip]), (vertical_share, [bell])]
    return [(share, pieces) for share, pieces in kinds if share]


def _piece(part: int, scale: float, size: float, radius: float) -> DensityPiece:
    spacing = min(size, HALF_WAY_ROUND / 2) / density.SPACINGS_A_SIZE[part]
    return DensityPiece(part, scale, radius, spacing)


def density_around(lattice: Lattice, piece: DensityPiece, wind: WindRatio) -> Floats:
    """The piece times the area of each node, for an aircraft over the lattice's middle."""
    lon = np.array(lattice.disc.lon)
    lat = np.array(lattice.disc.lat)
    # The kernel gives a sum for each anchor. So each node becomes an anchor, placed as far from one fixed node.
    positions = (cartesian(lon, lat) - cartesian(lattice.lon, lattice.lat)).reshape(-1, 3)
    east, north, _ = local_axes(lon, lat)
    shared_columns = np.hstack([east, north, gaussian_radius(lat), piece.scale])  # as in `anchor_rows`
    anchors = np.hstack([positions, np.tile(shared_columns, (len(positions), 1))])
    sums = np.zeros((len(anchors), len(Layer) + 1))
    fixed_node = np.zeros((1, 3))
    unit_area = np.ones(1)
    nobody = np.zeros((1, len(Layer)))
    density.sum_part(piece.part, *wind, fixed_node, unit_area, nobody, anchors, sums, np.arange(len(anchors)))
    return np.asarray(sums[:, density.TOTAL].reshape(lattice.area.shape) * lattice.area)

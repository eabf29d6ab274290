"""The parts of a flyaway's density at their size at take-off, as weights on a lattice. A field of risk uses them."""

import math
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.flyaway import density
from groundrisk_cli.engine.flyaway.anchors import anchor_rows
from groundrisk_cli.engine.flyaway.density import WindRatio
from groundrisk_cli.ground.lattice import Lattice
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import HALF_WAY_ROUND, cartesian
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
    anchor = anchor_rows(np.array([lattice.disc.lon]), np.array([lattice.disc.lat]), np.array([piece.scale]))
    nodes = cartesian(lattice.lon, lattice.lat).reshape(-1, 3)
    no_layers = np.zeros((len(nodes), 0))
    total = np.zeros((1, 1))
    chances = np.zeros(len(nodes))
    density.sum_part(piece.part, *wind, nodes, lattice.area.ravel(), no_layers, anchor, np.ones(1), total, chances)
    return chances.reshape(lattice.area.shape) * float(total.item())

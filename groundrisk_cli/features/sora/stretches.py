"""The stretches of the route beside which the footprint is densest. They set the class, and a detour moves them."""

from collections.abc import Callable

import numpy as np
import shapely

from groundrisk_cli.engine.areas.canvas import Canvas
from groundrisk_cli.features.sora.classes import SoraOperation
from groundrisk_cli.features.sora.density import Densities, rounded
from groundrisk_cli.features.sora.result import DenseStretch, NamedDenseStretch
from groundrisk_cli.features.sora.rules import RULES
from groundrisk_cli.features.sora.volumes import points_along
from groundrisk_cli.flight.segments import Segments, parts_within
from groundrisk_cli.ground.builtin import nearest_town
from groundrisk_cli.physics.arrays import Floats, Ints

_MOST_LISTED = 20  # stretches in a summary
_MOST_SAMPLES = 4000  # path samples along the route, roughly
_SAMPLES_IN_REACH = 20  # path samples in the footprint's half width, at most
_SQUARES_IN_REACH = 8  # in the footprint's half width. Only the densest point of each square is kept.
_REACH_MARGIN = 1.2  # times the half width, since the point that is kept may be on the far side of its square
_ROUNDING = 5e-7  # the share by which `rounded` may raise a density

StretchFinder = Callable[[float], list[DenseStretch]]  # gives those with at least that many people per km2


def stretches_over(
    least: float, densities: Densities, canvas: Canvas, segments: Segments, reach: float
) -> list[DenseStretch]:
    """The stretches that have at least `least` people per km2 within `reach` metres, in the order flown."""
    dense = np.flatnonzero(densities.smoothed >= least * (1 - _ROUNDING))
    if not len(dense):
        return []
    densest_first = dense[np.argsort(-densities.smoothed[dense], kind="stable")]
    points = np.column_stack(canvas.index(densities.lon[densest_first], densities.lat[densest_first]))
    spacing = max(segments.length.sum() / _MOST_SAMPLES, reach / _SAMPLES_IN_REACH)
    samples = segments.split(parts_within(segments.length, spacing))
    ranks = _first_point_in_reach(points, samples, canvas, reach)
    is_dense = ranks < len(points)
    starts_and_ends = np.flatnonzero(np.diff(is_dense, prepend=False, append=False)).reshape(-1, 2)
    stretches: list[DenseStretch] = []
    for first, end in starts_and_ends:
        last = end - 1
        densest = densest_first[ranks[first:end].min()]
        stretches.append(
            {
                "from_m": float(samples.distance[first]),
                "to_m": float(samples.distance[last] + samples.travelled[last]),
                "density_per_km2": rounded(densities.smoothed[densest]),
                "lat": float(densities.lat[densest]),
                "lon": float(densities.lon[densest]),
            }
        )
    return stretches


def _first_point_in_reach(points: Floats, samples: Segments, canvas: Canvas, reach: float) -> Ints:
    """For each path sample, the lowest index of a point within its reach; `len(points)` if there is none."""
    squares = points // (reach / _SQUARES_IN_REACH) @ (1, 1j)  # as complex numbers, which `unique` can sort
    _, kept = np.unique(squares, return_index=True)
    tree = shapely.STRtree(shapely.points(points[kept]))
    middles = shapely.points(points_along(samples, 0.5, canvas))
    sample_index, kept_index = tree.query(middles, "dwithin", _REACH_MARGIN * reach + samples.length / 2)
    first = np.full(len(samples), len(points))
    np.minimum.at(first, sample_index, kept[kept_index])
    return first


def stretches_that_set_the_class(operation: SoraOperation, find_stretches: StretchFinder) -> list[NamedDenseStretch]:
    """The densest of those that are too dense for the row below the operation's, in the order flown."""
    if operation.row <= 0 or operation.by_the_light_rule:
        return []
    stretches = find_stretches(RULES.intrinsic.below[operation.row - 1])
    densest = sorted(stretches, key=lambda stretch: -stretch["density_per_km2"])[:_MOST_LISTED]
    return [
        {**stretch, "near": nearest_town(stretch["lon"], stretch["lat"])} for stretch in stretches if stretch in densest
    ]

"""Bounds on the error of a span's means, each of roughly 95%.

A lattice and the anchors both interpolate linearly, so both err by a share of a second difference. That is also what a
comparison with every second node, or anchor, would measure. Each bound has a term for errors that add up, and one for
those that cancel at random. The shares were fitted to sums over every cell from every path sample.
"""

import numpy as np

from groundrisk_cli.ground.clearing import Clearing
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.physics.arrays import Floats

CROWD_TOLERANCE = 0.05  # of a crowd's own part of a mean

_WORST_SHARE = 1 / 8  # of a second difference: the error half way between two nodes
_LATTICE_BIAS = 0.09  # of the sum of the second differences
_LATTICE_NOISE = 0.09  # of their root sum of squares
_BORDER_NOISE = 0.8  # of the root sum of squares of the steps at the border of the data
_ANCHOR_BIAS = 0.2  # of the sum of what each anchor differs from the line between its neighbours
_ANCHOR_NOISE = 0.3  # of their root sum of squares
_MISFIT_BIAS = 1.2  # of the sum of the misfits that controlled ground leaves
_SCATTER_NOISE = 1.0  # of the root sum of squares of its scatter
_LEAST_ANCHORS = 3  # for one to have two neighbours

_INNER = np.s_[1:-1, 1:-1]  # of a lattice; the density is 0 on its edge
_NEIGHBOURS = (np.s_[:-2, 1:-1], np.s_[2:, 1:-1], np.s_[1:-1, :-2], np.s_[1:-1, 2:])
_SAMPLED = (Layer.OUTSIDE, Layer.BLIND, Layer.NODATA)  # looked up at one point a node


def lattice_error(chances: Floats, layers: Floats) -> tuple[Floats, Floats]:
    """By layer: the bound, and the largest part of the mean that comes from one crowd which the lattice blurs.

    `chances` are each node's share of the span's impacts. They and the `layers` are by row and column.
    """
    along_col = np.diff(chances[:, 1:-1], 2, axis=0)
    along_row = np.diff(chances[1:-1], 2, axis=1)
    curvature = along_col + along_row
    greatest_curvature = np.abs(along_col) + np.abs(along_row)
    error = np.zeros(layers.shape[-1])
    blurred = np.zeros(layers.shape[-1])
    for layer in np.flatnonzero(layers.any(axis=(0, 1))).tolist():
        values = np.ascontiguousarray(layers[..., layer])
        roughness = _roughness(values)
        if layer in _SAMPLED:
            error[layer] = _BORDER_NOISE * _root_sum_square(roughness * chances[_INNER])
            continue
        error[layer] = _LATTICE_BIAS * abs((values[_INNER] * curvature).sum())
        error[layer] += _LATTICE_NOISE * _root_sum_square(roughness * greatest_curvature)
        blurred[layer] = _largest_blurred(values[_INNER], chances[_INNER], greatest_curvature)
    for layer in (Layer.PEOPLE, Layer.SCREENED):
        error[layer] += _border_error(chances, layers[..., layer], layers[..., Layer.OUTSIDE])
    return error, blurred


def clearing_error(chances: Floats, clearing: Clearing) -> Floats:
    """By layer: the bound on the error of taking out controlled ground."""
    error = _MISFIT_BIAS * np.abs(np.einsum("rc,rcl->l", chances, clearing.misfit))
    error[Layer.PEOPLE] += _SCATTER_NOISE * _root_sum_square(chances * clearing.scatter)
    return np.asarray(error)


def anchor_error(progress: Floats, means: Floats, weights: Floats) -> Floats:
    """By layer, from each anchor's `progress` and `means`. `weights` are their shares of what is interpolated."""
    if len(progress) < _LEAST_ANCHORS:
        return np.asarray(np.abs(means[-1] - means[0]) * weights.sum() / 2)
    before = progress[1:-1] - progress[:-2]
    both = np.maximum(progress[2:] - progress[:-2], np.finfo(float).tiny)
    on_the_line = means[:-2] + (before / both)[:, None] * (means[2:] - means[:-2])
    # The two ends have no line of their own, so they take that of their neighbours.
    misses = np.pad(means[1:-1] - on_the_line, ((1, 1), (0, 0)), "edge") * weights[:, None]
    return np.asarray(_ANCHOR_BIAS * np.abs(misses.sum(axis=0)) + _ANCHOR_NOISE * np.sqrt((misses**2).sum(axis=0)))


def _border_error(chances: Floats, people: Floats, outside: Floats) -> float:
    """Of the estimate beyond the data. A node on the border has all of it or none, as one point near it has."""
    steps = _roughness(outside)
    if not steps.any():
        return 0.0
    # The data's people spill onto nodes outside it, so the emptiest of those shows the estimate best.
    beyond = np.where(outside > 0, people, np.inf)
    estimate = np.minimum.reduce([beyond[side] for side in (_INNER, *_NEIGHBOURS)])
    return _BORDER_NOISE * _root_sum_square(np.nan_to_num(estimate, posinf=0) * steps * chances[_INNER])


def _largest_blurred(people: Floats, chances: Floats, greatest_curvature: Floats) -> float:
    """The most that four nodes may add to the mean, among those whose error could pass `CROWD_TOLERANCE`."""
    part = _in_fours(people * chances)
    error = _in_fours(people * greatest_curvature) * _WORST_SHARE
    return float((part + error)[error > CROWD_TOLERANCE * part].max(initial=0))


def _in_fours(values: Floats) -> Floats:
    """Sums over each square of four nodes, among which a point's people are shared."""
    pairs = values[:-1] + values[1:]
    return pairs[:, :-1] + pairs[:, 1:]


def _roughness(values: Floats) -> Floats:
    """How far each inner node is above the mean of its neighbours."""
    return np.asarray(values[_INNER] - sum(values[side] for side in _NEIGHBOURS) / len(_NEIGHBOURS))


def _root_sum_square(values: Floats) -> float:
    return float(np.sqrt((values**2).sum()))

"""Sparse matrices that carry values along one axis, from one row of cells or nodes to another."""

import numpy as np
from scipy import sparse

from groundrisk_cli.physics.arrays import Floats

_SLIVER = 1e-6  # of a cell: an overlap that is only the noise of rounding
_DECIMALS = 6  # of a place between nodes, past which there is only such noise


def overlap_weights(edges: Floats, given_edges: Floats) -> sparse.csr_array:
    """The share of each of the even cells between `edges` that lies in each cell between `given_edges`."""
    cuts = np.union1d(edges, given_edges.clip(edges[0], edges[-1]))
    shares = np.diff(cuts) / (edges[1] - edges[0])
    kept = shares > _SLIVER
    middles = ((cuts[1:] + cuts[:-1]) / 2)[kept]
    cells = np.searchsorted(edges[1:-1], middles)
    given_cells = np.searchsorted(given_edges[1:-1], middles)
    return sparse.csr_array((shares[kept], (cells, given_cells)), shape=(len(edges) - 1, len(given_edges) - 1))


def interpolation_weights(places: Floats, count: int) -> sparse.csr_array:
    """The weights that interpolate `count` nodes, numbered from 0, at those places."""
    places = places.round(_DECIMALS)
    before = places.astype(int).clip(0, count - 2)
    weights = np.concatenate([before + 1 - places, places - before])
    place_indices = np.tile(np.arange(len(places)), 2)
    node_indices = np.concatenate([before, before + 1])
    return sparse.csr_array((weights, (place_indices, node_indices)), shape=(len(places), count))

"""Puts footprints on a chart, as offsets from the aircraft in its columns and rows."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.engine.footprints.builder import Footprints
from groundrisk_cli.engine.sampling.tiles import Tile
from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.physics.kernel import helper, kernel
from groundrisk_cli.physics.weighted_draws import PLAIN_EVERY

_MAGNITUDE_BITS = 0x7FFFFFFF  # of a float32: all but its sign
_SIGN_BIT = 31  # of a float32
_CORE_DRAWS = 128
_AXES = 2  # of a chart
_LEAST = 0
_GREATEST = 1


@dataclass(frozen=True)
class PlacedImpacts:
    """The impacts of some footprints on one chart."""

    offsets: Singles  # (col or row, node, draw)
    bounds: Floats  # (node, least or greatest, col or row) of the offsets
    extent: Floats  # (node, along the leg or across it): m from the first impact to the last

    def core(self) -> "PlacedImpacts":
        """With bounds that hold all but about 1% of the probability at either end."""
        plain = self.offsets[..., : _CORE_DRAWS * PLAIN_EVERY : PLAIN_EVERY].transpose().copy()  # the draws first
        return replace(self, bounds=np.stack([plain.min(axis=0), plain.max(axis=0)], axis=1).astype(float))

    def boxes(self, tile: Tile, position: Floats) -> Floats:
        """By path sample: the left, top, right and bottom of its impacts, with the aircraft at that `position`."""
        first = tile.first_node
        last = first + np.repeat(tile.node_counts - 1, tile.sample_counts)
        least = np.minimum(self.bounds[first, _LEAST], self.bounds[last, _LEAST])
        greatest = np.maximum(self.bounds[first, _GREATEST], self.bounds[last, _GREATEST])
        return np.hstack([position + least, position + greatest])


def place(footprints: Footprints, to_chart: Floats) -> PlacedImpacts:
    """`to_chart` is the `local_maps` of their nodes."""
    nodes, draws = footprints.along.shape
    placement = PlacedImpacts(
        np.empty((_AXES, nodes, draws), np.float32), np.empty((nodes, 2, _AXES)), np.empty((nodes, 2))
    )
    terms = np.ascontiguousarray(to_chart, np.float32)
    floats = footprints.along, footprints.right, placement.offsets
    along_bits, right_bits, offset_bits = [values.view(np.int32) for values in floats]
    _place(*floats, along_bits, right_bits, offset_bits, terms, placement.bounds, placement.extent)
    if not np.isfinite(placement.bounds).all():
        raise ArithmeticError("a footprint is not finite")
    return placement


@helper
def _extremes(bits: NDArray[np.int32]) -> tuple[float, float]:
    """Of some floats, from their bits. Those order alike once negative ones are flipped, and that vectorises."""
    least = np.int32(_MAGNITUDE_BITS)
    most = np.int32(-_MAGNITUDE_BITS)
    for draw in range(len(bits)):
        ordered = np.int32(bits[draw] ^ ((bits[draw] >> _SIGN_BIT) & _MAGNITUDE_BITS))
        least = min(least, ordered)
        most = max(most, ordered)
    low = np.int32(least ^ ((least >> _SIGN_BIT) & _MAGNITUDE_BITS)).view(np.float32)
    high = np.int32(most ^ ((most >> _SIGN_BIT) & _MAGNITUDE_BITS)).view(np.float32)
    return np.float64(low), np.float64(high)


@kernel
def _place(
    along: Singles,
    right: Singles,
    offsets: Singles,
    along_bits: NDArray[np.int32],
    right_bits: NDArray[np.int32],
    offset_bits: NDArray[np.int32],
    to_chart: Singles,
    bounds: Floats,
    extent: Floats,
) -> None:
    """Fills `offsets`, `bounds` and `extent`, as `PlacedImpacts` describes them."""
    for node in range(len(along)):
        for axis in range(_AXES):
            per_along, per_right, per_along_squared, per_mixed, per_right_squared = to_chart[node, axis]
            placed = offsets[axis, node]
            for draw in range(len(placed)):
                a = along[node, draw]
                r = right[node, draw]
                placed[draw] = a * (per_along + a * per_along_squared + r * per_mixed) + r * (
                    per_right + r * per_right_squared
                )
            bounds[node, _LEAST, axis], bounds[node, _GREATEST, axis] = _extremes(offset_bits[axis, node])
            least, greatest = _extremes(right_bits[node] if axis else along_bits[node])
            extent[node, axis] = greatest - least

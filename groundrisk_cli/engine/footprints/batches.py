"""Cuts the draws of an event into batches, each small enough for one thread and a little memory."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.parallel.threads import batches
from groundrisk_cli.engine.refinement.error import REPLICATES
from groundrisk_cli.engine.refinement.plan import DrawPlan
from groundrisk_cli.engine.sampling.tiles import Tile, Tiling
from groundrisk_cli.physics.arrays import Ints
from groundrisk_cli.physics.proposal import Focus

_MOST_DRAWS = 1 << 15  # of a batch
_MOST_DESCENTS = 1 << 19  # of a batch: its stretches times its draws
_LEAST_BLOCK = 64  # draws. Fewer have too uneven weights to be scaled by themselves


@dataclass(frozen=True)
class DrawRun:
    """Some of the draws of a footprint."""

    seed: int
    first: int
    count: int
    total: int  # the draws of the whole footprint
    focus: Focus | None

    @property
    def share(self) -> float:
        """Of the whole footprint."""
        return self.count / self.total

    @property
    def replicate_count(self) -> int:
        return max(self.count * REPLICATES // self.total, 1)

    @property
    def replicates(self) -> slice:
        """Those that it holds, or is a part of."""
        first = self.first * REPLICATES // self.total
        return slice(first, first + self.replicate_count)

    @property
    def block(self) -> int:
        """The draws whose weights are scaled together."""
        return min(max(self.total // REPLICATES, _LEAST_BLOCK), self.count)


@dataclass(frozen=True)
class DrawBatch:
    """Some stretches of a tile, and some of their draws."""

    tile: Tile
    run: DrawRun


def batches_of(tiling: Tiling, plan: DrawPlan, stretches: Ints, first_seed: int = 0) -> Iterator[DrawBatch]:
    """All the draws of those stretches. Each tile has its own scramble, so that the errors of a long route cancel."""
    alike: dict[tuple[int, int, Focus | None], list[int]] = {}
    kinds = zip(tiling.tile[stretches].tolist(), plan.draws[stretches].tolist(), plan.focus[stretches], strict=True)
    for stretch, kind in zip(stretches.tolist(), kinds, strict=True):
        alike.setdefault(kind, []).append(stretch)
    for (tile, total, focus), members in alike.items():
        count = min(total, _MOST_DRAWS)
        part_count = -(-len(members) * count // _MOST_DESCENTS)
        part_size = -(-len(members) // part_count)
        parts = [tiling.tiles[tile].part(np.array(members[part])) for part in batches(len(members), part_size)]
        for first in range(0, total, count):
            run = DrawRun(first_seed + tile, first, count, total, focus)
            yield from (DrawBatch(part, run) for part in parts)

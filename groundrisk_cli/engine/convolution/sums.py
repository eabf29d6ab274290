"""What the draws of one event have given so far."""

from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from groundrisk_cli.engine.footprints.batches import DrawBatch
from groundrisk_cli.engine.footprints.terrain_window import TerrainGaps
from groundrisk_cli.engine.measures.consequence import channel_count
from groundrisk_cli.engine.refinement.discovery import Search
from groundrisk_cli.engine.refinement.error import REPLICATES
from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.physics.proposal import ScoreMoments


class Watched(IntEnum):
    """What is kept of each replicate: means over its impacts of the unscaled deaths that each is expected to cause."""

    PEOPLE = 0  # those in `Consequence.KILLED`
    GROUPS = 1  # those in all the groups
    SQUARES = 2  # the square of them all
    CUBES = 3


@dataclass(frozen=True)
class BatchSums:
    """What one outcome gives in one batch, as if it were certain and those were all the draws."""

    probability: float  # of the outcome
    consequences: Floats  # (path sample, `Consequence`), without the groups
    groups: Ints  # the mission's groups that it met. Several zones may be of one group
    in_groups: Floats  # (path sample, of those groups, struck or killed)
    replicates: Floats  # (path sample, of the batch's replicates, `Watched`): they add up to the batch's value
    by_group: Floats  # (stretch, of the batch's replicates, of those groups): killed times seconds, likewise
    searches: Floats  # (stretch, `Search`)
    moments: ScoreMoments
    widest_bin: float  # m
    gaps: TerrainGaps


@dataclass
class FallSums:
    """Of all the path samples of a tiling."""

    consequences: Floats  # (path sample, `Consequence`), unscaled
    replicates: Floats  # (path sample, replicate, `Watched`)
    by_group: Floats  # (stretch, replicate, group): killed times seconds
    searches: Floats  # (stretch, `Search`)
    moments: dict[int, ScoreMoments] = field(default_factory=dict)  # by tile, of its latest round
    widest_bin: float = 0.0  # m
    gaps: TerrainGaps = field(default_factory=TerrainGaps)

    @classmethod
    def blank(cls, counts: Ints, groups: int) -> "FallSums":
        """For stretches with `counts` path samples each."""
        samples = int(counts.sum())
        return cls(
            consequences=np.zeros((samples, channel_count(groups))),
            replicates=np.zeros((samples, REPLICATES, len(Watched))),
            by_group=np.zeros((len(counts), REPLICATES, groups)),
            searches=np.zeros((len(counts), len(Search))),
        )

    def forget(self, stretches: Ints, samples: Flags, tiles: Ints) -> None:
        """Clears those stretches, their path samples and their tiles, for a new round."""
        self.consequences[samples] = 0
        self.replicates[samples] = 0
        self.by_group[stretches] = 0
        for tile in tiles.tolist():
            self.moments.pop(tile, None)

    def add(self, batch: DrawBatch, sums: BatchSums) -> None:
        """Batches must be added in their order, so that the number of threads changes no digit."""
        tile = batch.tile
        run = batch.run
        share = sums.probability * run.share
        ungrouped = channel_count(0)
        self.consequences[tile.samples, :ungrouped] += share * sums.consequences
        self.replicates[tile.samples, run.replicates] += share * REPLICATES * sums.replicates
        for index, group in enumerate(sums.groups.tolist()):
            channels = slice(channel_count(group), channel_count(group + 1))
            self.consequences[tile.samples, channels] += share * sums.in_groups[:, index]
            self.by_group[tile.stretches, run.replicates, group] += share * REPLICATES * sums.by_group[..., index]
        self.searches[tile.stretches] = np.maximum(self.searches[tile.stretches], sums.searches)
        earlier = self.moments.get(tile.number)
        self.moments[tile.number] = earlier + sums.moments if earlier else sums.moments
        self.widest_bin = max(self.widest_bin, sums.widest_bin)
        if not run.first:
            self.gaps.take_in(sums.gaps)

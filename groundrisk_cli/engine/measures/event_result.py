"""What stages 3 and 4 give for one event."""

from dataclasses import dataclass, field

import numpy as np

from groundrisk_cli.engine.footprints.terrain_window import TerrainGaps
from groundrisk_cli.engine.refinement.plan import DrawPlan
from groundrisk_cli.physics.arrays import Floats, Singles


@dataclass(frozen=True)
class EventResult:
    """All of it is unscaled: with everyone in the open, and a fixed lethal area of 1 m2."""

    consequences: Floats  # by path sample and `Consequence`
    deviations: Singles  # (path sample, replicate, people or groups): of each replicate's deaths from their mean
    allowance: Floats  # by people or groups: the share of their deaths by which it may err, and no replicate shows
    plan: DrawPlan | None = None  # None for a flyaway, which is not drawn
    margins: Floats = field(default_factory=lambda: np.empty(0))  # by stretch, as `discovery` has them
    widest_bin: float = 0.0  # m, up to which finer data was averaged
    gaps: TerrainGaps = field(default_factory=TerrainGaps)  # where impacts fell without terrain data

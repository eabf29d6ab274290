"""The calculation: from a prepared case to every event's exposure at every path sample."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from groundrisk_cli.engine.footprints.terrain_window import TerrainGaps
from groundrisk_cli.engine.measures.consequence import GROUPS_KILLED, scaled
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.spec.events import Event

if TYPE_CHECKING:
    pass


@dataclass(frozen=True)
class Profile:
    events: tuple[Event, ...]
    samples: Segments  # placed at their middles
    unscaled: Floats  # by event, sample and `Consequence`: with everyone in the open, and fixed lethal areas of 1 m2
    widest_bin: float  # m
    gaps: TerrainGaps
    applies: Flags  # by event and sample. In other phases of flight the exposure is 0

    @cached_property
    def consequences(self) -> Floats:
        return np.stack([scaled(each, event) for each, event in zip(self.unscaled, self.events, strict=True)])

    def per_hour(self, channel: int) -> Floats:
        """By event and sample (la Cour-Harbo 2019, Eq. 1)."""
        scale: Floats = np.array([[event.rate] for event in self.events])
        return scale * self.consequences[..., channel]

    def by_group(self) -> list[Floats]:
        """Each group's fatalities per hour, by event and sample."""
        return [self.per_hour(channel) for channel in range(self.consequences.shape[-1])[GROUPS_KILLED]]

    def mean(self, values: Floats, *, idle: bool = True) -> Floats:
        """The time-weighted mean along the last axis, with or without the idle time."""
        weights = self.samples.duration * (idle | ~self.samples.idle)
        return np.asarray((values * weights).sum(axis=-1) / weights.sum())

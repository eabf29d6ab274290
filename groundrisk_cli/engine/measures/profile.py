"""The result of the calculation, from which every figure of collective risk is taken."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from groundrisk_cli.engine.footprints.terrain_window import TerrainGaps
from groundrisk_cli.engine.measures.consequence import GROUPS_KILLED, people_and_groups, scaled
from groundrisk_cli.engine.measures.event_result import EventResult
from groundrisk_cli.engine.refinement.discovery import LEAST_MARGIN
from groundrisk_cli.engine.refinement.plan import DrawPlan
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Flags, Floats, Singles
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.units import SECONDS_PER_HOUR


@dataclass(frozen=True)
class Profile:
    """Every event's consequences at every path sample."""

    events: tuple[Event, ...]
    samples: Segments  # the path samples, placed at their middles
    unscaled: Floats  # by event, sample and `Consequence`: with everyone in the open, and fixed lethal areas of 1 m2
    deviations: Singles  # by event, and then as in `EventResult`
    applies: Flags  # by event and sample. In other phases of flight the consequences are 0
    results: tuple[EventResult, ...]  # by event, before the path samples at peaks were split

    @property
    def widest_bin(self) -> float:
        """The size [m] up to which finer data was averaged, under any footprint."""
        return max(result.widest_bin for result in self.results)

    @property
    def plans(self) -> dict[str, DrawPlan]:
        """By the name of each event that is drawn."""
        return {event.name: result.plan for event, result in zip(self.events, self.results, strict=True) if result.plan}

    @property
    def may_miss_a_crowd(self) -> bool:
        """Whether an event has too few draws to find the smallest crowd in its reach."""
        return any((result.margins < LEAST_MARGIN).any() for result in self.results)

    @cached_property
    def gaps(self) -> TerrainGaps:
        """Where impacts fell without terrain data."""
        gaps = TerrainGaps()
        for result in self.results:
            gaps.take_in(result.gaps)
        return gaps

    @cached_property
    def deaths(self) -> Floats:
        """The unscaled deaths by event and sample, among the people of the source and among all the groups."""
        return people_and_groups(self.unscaled)

    @cached_property
    def consequences(self) -> Floats:
        """As `unscaled`, at each event's own lethal area and share exposed."""
        return np.stack([scaled(unscaled, event) for unscaled, event in zip(self.unscaled, self.events, strict=True)])

    @property
    def hours(self) -> Floats:
        """The flight hours that each path sample stands for."""
        return self.samples.duration / SECONDS_PER_HOUR

    def per_hour(self, channel: int) -> Floats:
        """That `Consequence` per flight hour, by event and path sample (la Cour-Harbo 2019, Eq. 1)."""
        rates: Floats = np.array([[event.rate] for event in self.events])
        return rates * self.consequences[..., channel]

    def by_group(self) -> list[Floats]:
        """Each group's fatalities per hour, by event and sample."""
        channels = range(self.consequences.shape[-1])
        return [self.per_hour(channel) for channel in channels[GROUPS_KILLED]]

    def mean(self, values: Floats, *, idle: bool = True) -> Floats:
        """The time-weighted mean along the last axis, with or without the idle time."""
        weights = self.samples.duration * (idle | ~self.samples.idle)
        return np.asarray((values * weights).sum(axis=-1) / weights.sum())

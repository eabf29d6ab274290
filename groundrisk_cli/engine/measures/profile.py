"""The calculation: from a prepared case to every event's exposure at every path sample."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from groundrisk_cli.engine.convolution.falls import Descents
from groundrisk_cli.engine.convolution.peaks import sharpen_peaks
from groundrisk_cli.engine.flyaway.lattice_sums import FlyawayGround, flyaway_exposure
from groundrisk_cli.engine.footprints.terrain_window import Gaps
from groundrisk_cli.engine.measures.consequence import GROUPS_KILLED, scaled
from groundrisk_cli.engine.parallel.threads import Workers
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.stage_cache import Memory, exposure_keys
from groundrisk_cli.flight.phases import applies
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.spec.events import Event

if TYPE_CHECKING:
    from groundrisk_cli.engine.maps.tally import Tally

Progress = Callable[[float], None]  # takes the share that is done
_DESCENTS_SHARE = 0.9


@dataclass(frozen=True)
class Profile:
    events: tuple[Event, ...]
    samples: Segments  # placed at their middles
    unscaled: Floats  # by event, sample and `Exposure`: with everyone in the open, and fixed lethal areas of 1 m2
    widest_bin: float  # m
    gaps: Gaps
    applies: Flags  # by event and sample. In other phases of flight the exposure is 0

    @cached_property
    def exposure(self) -> Floats:
        return np.stack([scaled(each, event) for each, event in zip(self.unscaled, self.events, strict=True)])

    def per_hour(self, channel: int) -> Floats:
        """By event and sample (la Cour-Harbo 2019, Eq. 1)."""
        scale: Floats = np.array([[event.rate] for event in self.events])
        return scale * self.exposure[..., channel]

    def by_group(self) -> list[Floats]:
        """Each group's fatalities per hour, by event and sample."""
        return [self.per_hour(channel) for channel in range(self.exposure.shape[-1])[GROUPS_KILLED]]

    def mean(self, values: Floats, *, idle: bool = True) -> Floats:
        """The time-weighted mean along the last axis, with or without the idle time."""
        weights = self.samples.duration * (idle | ~self.samples.idle)
        return np.asarray((values * weights).sum(axis=-1) / weights.sum())


def calculate(
    case: Case,
    threads: int | None,
    progress: Progress = lambda share: None,
    tally: "Tally | None" = None,
    memory: Memory | None = None,
) -> Profile:
    """With a `memory`, an event that nothing has changed for is not worked out again."""
    mission, sampling = case.mission, case.sampling
    done, total = 0, int(sampling.counts.sum())

    def advance(samples: int) -> None:
        nonlocal done
        done += samples
        progress(_DESCENTS_SHARE * done / total)

    falling = [event for event in mission.events if event.model != "flyaway"]
    with Workers(threads) as workers:
        descents = Descents(case, falling, workers)
        if mission.resolution.cell_size:
            descents.fit_bins(mission.resolution.cell_size, sampling.stretches)
        samples = sampling.samples()
        parts = [*vars(sampling.stretches).values(), sampling.counts, sampling.draws]
        keys = dict(zip(mission.events, exposure_keys(mission, parts), strict=True)) if memory and not tally else {}
        kept = {event: found for event, key in keys.items() if memory and (found := memory.exposures.recall(key))}
        known = [index for index, event in enumerate(falling) if event in kept]
        fresh = dict(
            zip(falling, descents.exposure(sampling.stretches, sampling.counts, advance, tally, known), strict=True)
        )
        if away := [event for event in mission.events if event.model == "flyaway" and event not in kept]:
            means = _under_a_flyaway(case, samples.at(0.5), workers)
            fresh |= {event: flyaway_exposure(mission, event, means) for event in away}
        for event in keys.keys() - kept.keys():
            assert memory
            memory.exposures.keep(keys[event], (fresh[event].copy(), deepcopy(descents.gaps)), fresh[event].nbytes)
        for event, (_, gaps) in kept.items():
            descents.gaps.take_in(gaps if event.model != "flyaway" else Gaps())
        exposure = np.stack([kept[event][0] if event in kept else fresh[event] for event in mission.events])
        exposure *= _in_phase(case, samples)[..., None]
        falls = np.array([event.model != "flyaway" for event in mission.events])
        samples, exposure = sharpen_peaks(samples, exposure, falls, descents)
    if not np.isfinite(exposure).all():
        raise ArithmeticError("the result is not finite")
    progress(1.0)
    return Profile(
        mission.events, samples.at(0.5), exposure, descents.widest_bin, descents.gaps, _in_phase(case, samples)
    )


def _in_phase(case: Case, samples: Segments) -> Flags:
    return np.stack([applies(event, samples, case.mission.aircraft) for event in case.mission.events])


def _under_a_flyaway(case: Case, middles: Segments, workers: Workers) -> Floats:
    """The people are those of the moment of failure."""
    period, height = case.ground.period_at(middles.time), case.flight.mean_height
    return np.concatenate(
        [
            FlyawayGround(case.mission, case.ground.periods[each], height, workers).means(middles[period == each])
            for each in np.unique(period)
        ]
    )

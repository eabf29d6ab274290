"""The engine's front door: from a prepared case to every event's consequences at every path sample.

Stages 1 and 2, `preparation` and `sampling`, have made the `Case`. `calculate` runs stages 3 and 4, `footprints` and
`convolution`, as often as `refinement` asks, and `flyaway` in their place for a flyaway. Stage 5, `measures`, reads the
`Profile` that it gives.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from groundrisk_cli.engine.convolution.falls import FallConvolution
from groundrisk_cli.engine.convolution.peaks import sharpen_peaks
from groundrisk_cli.engine.flyaway.consequences import flyaway_result
from groundrisk_cli.engine.flyaway.lattice_sums import means_along_flight
from groundrisk_cli.engine.measures.coverage import refuse_outside
from groundrisk_cli.engine.measures.event_result import EventResult
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.parallel.progress import Progress, ignore_progress, part_of
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.refinement.plan import PinnedDraws
from groundrisk_cli.engine.refinement.rounds import refined_falls
from groundrisk_cli.engine.stage_cache import CachedEvents, StageCache
from groundrisk_cli.flight.phases import event_applies
from groundrisk_cli.spec.events import Event

if TYPE_CHECKING:  # a run with no maps does not import them
    from groundrisk_cli.engine.maps.risk_maps import RiskMaps

_FALLS_SHARE = 0.95  # of the progress that is shown; the rest is for flyaways and peaks
_WITHOUT_MAPS_SHARE = 1 / 3  # of the progress that is shown, if maps follow


def calculate(
    case: Case,
    threads: int | None,
    progress: Progress = ignore_progress,
    cache: StageCache | None = None,
    pinned: PinnedDraws | None = None,
    *,
    with_peaks: bool = True,
) -> Profile:
    """Every event's consequences at every path sample.

    With a `cache`, an event whose inputs have not changed is not worked out again. `pinned` draws are not refined.
    Without `with_peaks`, only the means over the flight are exact.
    """
    mission = case.mission
    cached = CachedEvents(cache, mission, case.sampling, pinned.key if pinned else None)
    falls = [event for event in mission.falls if event not in cached.results]
    flyaways = [event for event in mission.flyaways if event not in cached.results]
    with Threads(threads) as pool:
        convolution = FallConvolution(case, case.tiling, pool)
        # A flyaway spends its time in reading files, so the falls are worked out meanwhile.
        flyaway_results: Callable[[], dict[Event, EventResult]] = partial(_flyaway_results, case, flyaways, pool)
        if falls:
            flyaway_results = pool.aside(partial(_flyaway_results, case, flyaways, Threads(1)))
        plans = pinned.plans if pinned else {}
        results = refined_falls(case, convolution, falls, plans, part_of(progress, 0, _FALLS_SHARE))
        results |= flyaway_results()
        cached.keep(results)
        profile = _profile(case, results | cached.results)
        if with_peaks:
            profile = sharpen_peaks(case, profile, convolution)
    if not np.isfinite(profile.unscaled).all():
        raise ArithmeticError("the result is not finite")
    progress(1.0)
    return profile


def _flyaway_results(case: Case, events: Sequence[Event], pool: Threads) -> dict[Event, EventResult]:
    if not events:
        return {}
    middles = case.tiling.middles
    ground = means_along_flight(case, middles, pool)
    return {event: flyaway_result(case, event, middles, ground) for event in events}


def _profile(case: Case, by_event: Mapping[Event, EventResult]) -> Profile:
    events = case.mission.events
    middles = case.tiling.middles
    results = tuple(by_event[event] for event in events)
    applies = np.stack([event_applies(event, middles, case.mission.aircraft) for event in events])
    unscaled = np.stack([result.consequences for result in results])
    deviations = np.stack([result.deviations for result in results])
    unscaled[~applies] = 0
    deviations[~applies] = 0
    return Profile(events, middles, unscaled, deviations, applies, results)


def calculate_with_maps(
    case: Case,
    threads: int | None,
    progress: Progress = ignore_progress,
    *,
    maps: bool = False,
    cache: StageCache | None = None,
    pinned: PinnedDraws | None = None,
) -> tuple[Profile, "RiskMaps | None"]:
    """The profile, and the maps if they are asked for or a limit needs them. It enforces `outside: error`."""
    needs_maps = maps or case.mission.limits.need_maps
    first_part = _WITHOUT_MAPS_SHARE if needs_maps else 1.0
    profile = calculate(case, threads, part_of(progress, 0, first_part), cache, pinned)
    refuse_outside(case, profile)
    if not needs_maps:
        return profile, None
    from groundrisk_cli.engine.maps.risk_maps import risk_maps

    with Threads(threads) as pool:
        return profile, risk_maps(case, profile, pool, part_of(progress, first_part, 1))

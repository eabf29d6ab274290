"""The engine's front door: from a prepared case to every event's consequences at every path sample.

Stages 1 and 2, `preparation` and `sampling`, have made the `Case`. `calculate` runs stages 3 and 4, `footprints` and
`convolution`, and `flyaway` in their place for a flyaway. Stage 5, `measures`, reads the `Profile` that it gives.
"""

from collections.abc import Container
from typing import TYPE_CHECKING

import numpy as np

from groundrisk_cli.diagnostics.errors import located
from groundrisk_cli.engine.convolution.falls import FallConvolution
from groundrisk_cli.engine.convolution.peaks import sharpen_peaks
from groundrisk_cli.engine.flyaway.consequences import flyaway_consequences
from groundrisk_cli.engine.flyaway.lattice_sums import means_along_flight
from groundrisk_cli.engine.measures.coverage import refuse_outside
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.parallel.progress import Progress, ignore_progress
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.stage_cache import CachedEvents, StageCache
from groundrisk_cli.flight.phases import event_applies
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.spec.events import Event

if TYPE_CHECKING:  # a run with no maps does not import them
    from groundrisk_cli.engine.maps.risk_maps import RiskMaps
    from groundrisk_cli.engine.maps.tally import Tally

_FALLS_SHARE = 0.9  # of the progress that is shown; the rest is for flyaways and peaks


def calculate(
    case: Case,
    threads: int | None,
    progress: Progress = ignore_progress,
    tally: "Tally | None" = None,
    cache: StageCache | None = None,
) -> Profile:
    """Every event's consequences at every path sample.

    A `tally` is given each impact, for the maps. With a `cache`, an event whose inputs have not changed is not worked
    out again.
    """
    mission = case.mission
    with Threads(threads) as pool:
        convolution = FallConvolution(case, mission.falls, pool)
        if mission.resolution.cell_size:
            convolution.fit_bins(mission.resolution.cell_size, case.sampling.stretches)
        samples = case.sampling.samples()
        cached = CachedEvents(None if tally else cache, mission, case.sampling)  # the cache holds no impacts to tally

        # Stages 3 and 4, for each event that the cache does not hold.
        by_event = _fall_consequences(case, convolution, cached.consequences, progress, tally)
        by_event |= _flyaway_consequences(case, samples, cached.consequences, pool)

        cached.keep(by_event, convolution.gaps)
        cached.restore_gaps(convolution.gaps)
        by_event |= cached.consequences

        consequences = np.stack([by_event[event] for event in mission.events])
        consequences *= _in_phase(case, samples)[..., None]
        is_fall = np.array([not event.flies_away for event in mission.events])
        samples, consequences = sharpen_peaks(samples, consequences, is_fall, convolution)
    if not np.isfinite(consequences).all():
        raise ArithmeticError("the result is not finite")
    progress(1.0)
    return Profile(
        events=mission.events,
        samples=samples.at(0.5),
        unscaled=consequences,
        widest_bin=convolution.widest_bin,
        gaps=convolution.gaps,
        applies=_in_phase(case, samples),
    )


def _fall_consequences(
    case: Case, convolution: FallConvolution, skipped: Container[Event], progress: Progress, tally: "Tally | None"
) -> dict[Event, Floats]:
    """Of the events that come straight down, by path sample and `Consequence`."""
    sampling = case.sampling
    events = case.mission.falls
    sample_count = int(sampling.counts.sum())
    samples_done = 0

    def advance(samples: int) -> None:
        nonlocal samples_done
        samples_done += samples
        progress(_FALLS_SHARE * samples_done / sample_count)

    skipped_indices = [index for index, event in enumerate(events) if event in skipped]
    consequences = convolution.consequences(sampling.stretches, sampling.counts, advance, tally, skipped_indices)
    return {event: values for event, values in zip(events, consequences, strict=True) if event not in skipped}


def _flyaway_consequences(
    case: Case, samples: Segments, skipped: Container[Event], pool: Threads
) -> dict[Event, Floats]:
    """Of the events that fly away, by path sample and `Consequence`."""
    events = [event for event in case.mission.flyaways if event not in skipped]
    if not events:
        return {}
    layer_means = means_along_flight(case, samples.at(0.5), pool).means
    return {event: flyaway_consequences(case.mission, event, layer_means) for event in events}


def _in_phase(case: Case, samples: Segments) -> Flags:
    """By event and path sample: whether the event can happen in that phase of flight."""
    return np.stack([event_applies(event, samples, case.mission.aircraft) for event in case.mission.events])


def calculate_with_maps(
    case: Case,
    threads: int | None,
    progress: Progress = ignore_progress,
    *,
    maps: bool = False,
    cache: StageCache | None = None,
) -> tuple[Profile, "RiskMaps | None"]:
    """The profile, and the maps if they are asked for or a limit needs them. It enforces `outside: error`."""
    risk_maps = None
    if maps or case.mission.limits.need_maps:
        from groundrisk_cli.engine.maps.risk_maps import map_frame

        profile, risk_maps = calculate_on_frame(case, map_frame(case), threads, progress)
    else:
        profile = calculate(case, threads, progress, cache=cache)
    refuse_outside(case, profile)
    return profile, risk_maps


def calculate_on_frame(
    case: Case, frame: Frame, threads: int | None, progress: Progress = ignore_progress
) -> tuple[Profile, "RiskMaps"]:
    """The profile, and the maps in the cells of `frame`, which several missions can share."""
    from groundrisk_cli.engine.maps.risk_maps import new_tally, risk_maps

    tally = new_tally(case, frame)
    with located(case.mission.where("resolution.map_cell_size")):
        profile = calculate(case, threads, progress, tally)
    return profile, risk_maps(case, profile, tally, frame)

"""The engine's front door: from a prepared case to every event's consequences at every path sample."""

from copy import deepcopy
from typing import TYPE_CHECKING

import numpy as np

from groundrisk_cli.diagnostics.errors import located
from groundrisk_cli.engine.convolution.falls import FallConvolution
from groundrisk_cli.engine.convolution.peaks import sharpen_peaks
from groundrisk_cli.engine.flyaway.lattice_sums import FlyawayGround, flyaway_consequences
from groundrisk_cli.engine.footprints.terrain_window import TerrainGaps
from groundrisk_cli.engine.measures.coverage import refuse_outside
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.parallel.progress import Progress
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.stage_cache import StageCache, consequence_keys
from groundrisk_cli.flight.phases import applies
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.physics.arrays import Flags, Floats

if TYPE_CHECKING:
    from groundrisk_cli.engine.maps.tally import Tally
_DESCENTS_SHARE = 0.9


def calculate(
    case: Case,
    threads: int | None,
    progress: Progress = lambda share: None,
    tally: "Tally | None" = None,
    memory: StageCache | None = None,
) -> Profile:
    """With a `memory`, an event that nothing has changed for is not worked out again."""
    mission, sampling = case.mission, case.sampling
    done, total = 0, int(sampling.counts.sum())

    def advance(samples: int) -> None:
        nonlocal done
        done += samples
        progress(_DESCENTS_SHARE * done / total)

    falling = mission.falls
    with Threads(threads) as workers:
        descents = FallConvolution(case, falling, workers)
        if mission.resolution.cell_size:
            descents.fit_bins(mission.resolution.cell_size, sampling.stretches)
        samples = sampling.samples()
        parts = [*vars(sampling.stretches).values(), sampling.counts, sampling.draws]
        keys = dict(zip(mission.events, consequence_keys(mission, parts), strict=True)) if memory and not tally else {}
        kept = {event: found for event, key in keys.items() if memory and (found := memory.consequences.recall(key))}
        known = [index for index, event in enumerate(falling) if event in kept]
        fresh = dict(
            zip(falling, descents.consequences(sampling.stretches, sampling.counts, advance, tally, known), strict=True)
        )
        if away := [event for event in mission.flyaways if event not in kept]:
            means = _under_a_flyaway(case, samples.at(0.5), workers)
            fresh |= {event: flyaway_consequences(mission, event, means) for event in away}
        for event in keys.keys() - kept.keys():
            assert memory
            memory.consequences.keep(keys[event], (fresh[event].copy(), deepcopy(descents.gaps)), fresh[event].nbytes)
        for event, (_, gaps) in kept.items():
            descents.gaps.take_in(TerrainGaps() if event.flies_away else gaps)
        consequences = np.stack([kept[event][0] if event in kept else fresh[event] for event in mission.events])
        consequences *= _in_phase(case, samples)[..., None]
        falls = np.array([not event.flies_away for event in mission.events])
        samples, consequences = sharpen_peaks(samples, consequences, falls, descents)
    if not np.isfinite(consequences).all():
        raise ArithmeticError("the result is not finite")
    progress(1.0)
    return Profile(
        mission.events, samples.at(0.5), consequences, descents.widest_bin, descents.gaps, _in_phase(case, samples)
    )


def _in_phase(case: Case, samples: Segments) -> Flags:
    return np.stack([applies(event, samples, case.mission.aircraft) for event in case.mission.events])


def _under_a_flyaway(case: Case, middles: Segments, workers: Threads) -> Floats:
    """The people are those of the moment of failure."""
    period, height = case.ground.period_at(middles.time), case.flight.mean_height
    return np.concatenate(
        [
            FlyawayGround(case.mission, case.ground.periods[each], height, workers).means(middles[period == each])
            for each in np.unique(period)
        ]
    )


if TYPE_CHECKING:
    from groundrisk_cli.engine.maps.risk_maps import RiskMaps


def calculate_with_maps(
    case: Case,
    threads: int | None,
    progress: Progress = lambda share: None,
    *,
    maps: bool = False,
    memory: StageCache | None = None,
) -> tuple[Profile, "RiskMaps | None"]:
    """With the maps, if they are asked for or a limit needs them."""
    risk_maps = None
    if maps or case.mission.limits.need_maps:
        from groundrisk_cli.engine.maps.risk_maps import frame_of

        profile, risk_maps = calculate_on_frame(case, frame_of(case), threads, progress)
    else:
        profile = calculate(case, threads, progress, memory=memory)
    refuse_outside(case, profile)
    return profile, risk_maps


def calculate_on_frame(
    case: Case, frame: Frame, threads: int | None, progress: Progress = lambda share: None
) -> tuple[Profile, "RiskMaps"]:
    from groundrisk_cli.engine.maps.risk_maps import new_tally, risk_maps

    tally = new_tally(case, frame)
    with located(case.mission.where("resolution.map_cell_size")):
        profile = calculate(case, threads, progress, tally)
    return profile, risk_maps(case, profile, tally, frame)

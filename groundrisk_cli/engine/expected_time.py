"""Roughly how long a calculation will take. Only the falls count, since nothing else can take long."""

import numpy as np

from groundrisk_cli.engine.parallel.threads import available_threads
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.refinement.work import work
from groundrisk_cli.engine.sampling.stretches import FIRST_DRAWS
from groundrisk_cli.physics.earth import Disc

# The whole time on a busy machine, over the `work` of the kernels on a quiet one. A needless notice does little harm.
_ALL_OVER_KERNELS = 7
_PASSES_WITH_MAPS = 3  # times the work of the collective risk
# The search for the highest individual risk takes so many looks, each at about so much ground.
_LOOKS = 6
_LOOK_SIDE = 64.0  # m
_AN_IMPACT_OF_A_LOOK = 150e-9  # s


def expected_seconds(case: Case, threads: int | None, *, maps: bool) -> float:
    """On so many threads, with or without `maps`."""
    stretches = np.arange(len(case.sampling.counts))
    first_round = work(case.tiling, stretches, np.full(len(stretches), case.sampling.draws)).sum()
    an_outcome = _ALL_OVER_KERNELS * first_round
    if maps or case.mission.limits.need_maps:
        search = _LOOKS * _most_places_in_a_look(case) * FIRST_DRAWS * _AN_IMPACT_OF_A_LOOK
        an_outcome = _PASSES_WITH_MAPS * an_outcome + search
    outcomes = sum(builder.outcome_count for builder in case.builders.values())
    return float(an_outcome * outcomes / min(threads or available_threads(), available_threads()))


def _most_places_in_a_look(case: Case) -> int:
    """The path samples over the ground that is flown over most often, as in a long loiter."""
    tiling = case.tiling
    middles = tiling.middles
    east, north = Disc(middles.lon[0], middles.lat[0], 0).to_map(middles.lon, middles.lat)
    _, square = np.unique(np.round((east + 1j * north) / _LOOK_SIDE), return_inverse=True)
    return int(np.bincount(square, np.repeat(tiling.places / tiling.counts, tiling.counts)).max())

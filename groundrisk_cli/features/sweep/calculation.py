"""One run of the engine, and the figures of every case that differs from it only in scale."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.checks.assessment import check_assessment
from groundrisk_cli.diagnostics.diagnostic import Diagnostic, from_entries
from groundrisk_cli.diagnostics.errors import Problems, Where, input_error
from groundrisk_cli.engine.calculation import calculate, calculate_with_maps
from groundrisk_cli.engine.measures.consequence import fixed_area
from groundrisk_cli.engine.measures.coverage import SHARE_DECIMALS, crosses_emptied_ground
from groundrisk_cli.engine.measures.idle_time import could_be_diluted
from groundrisk_cli.engine.measures.numerical_error import NumericalErrors
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.measures.rescaling import Rescaled, rescaled
from groundrisk_cli.engine.preparation.case import Case, prepare
from groundrisk_cli.engine.refinement.plan import PinnedDraws
from groundrisk_cli.engine.stage_cache import SCALING_KEYS, StageCache, digest
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.descents.table import MODELS
from groundrisk_cli.spec.limits import FIGURES, LIMITS
from groundrisk_cli.spec.loader import read_mission
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.units import SECONDS_PER_HOUR
from groundrisk_cli.summaries.assumptions import case_assumptions
from groundrisk_cli.summaries.parts import MapFigures
from groundrisk_cli.summaries.risk_maps import map_figures
from groundrisk_cli.summaries.verdicts import (
    Doubts,
    JudgedFigures,
    errors_by_limit,
    highest_limit_use,
    limit_verdicts,
    population_doubt,
)

if TYPE_CHECKING:  # a sweep with no limit on them does not import the maps
    from groundrisk_cli.engine.maps.risk_maps import RiskMaps

COLUMNS = (
    *FIGURES,
    "fatalities_per_year",
    "individual_risk_per_flight",
    "screening_share",
    "distance_m",
    "duration_s",
    "numerical_error",
)
VERDICTS = ("", "met", "inconclusive", "exceeded")  # from no limit to the worst
Verdicts = NDArray[np.int8]  # (case, limit in LIMITS): an index into VERDICTS

# Raised when a release corrects results, so that an unfinished sweep is not completed with other numbers.
_RESULTS_REVISION = 2
_STAGE_CACHE = StageCache()  # of this process


@dataclass(frozen=True)
class Figures:
    """What one calculation gives for its cases."""

    values: Floats  # (case, figure in COLUMNS); NaN where the mission has no such figure
    events: list[str]  # their names
    by_event: Floats  # (case, event): fatalities per flight hour
    verdicts: Verdicts
    warnings: list[Diagnostic]  # which all of its cases share
    assumptions: list[str]


class ScaledKey(NamedTuple):
    """A key of the mission that only scales one event's result, such as `events.glide.rate`."""

    event: str
    key: str  # one of SCALING


def inputs_digest(mission: Mission) -> str:
    """Changes with the contents of any file that the mission reads."""
    return digest(mission.input_files)


@dataclass(frozen=True)
class Calculation:
    """A job for a worker: the cases that one run of the engine can give."""

    path: Path  # of the mission
    overrides: tuple[str, ...]  # each as "key=value"
    inputs: str  # the digest of the files, as they were when the sweep was planned
    scaled: tuple[ScaledKey, ...]  # the keys in which its cases differ
    scales: Floats  # (case, scaled key): the key's value
    pinned_to: tuple[str, ...] | None = None  # the overrides of a nearby case, whose draws it takes as they are

    @property
    def key(self) -> str:
        """What the store keeps its figures under. If this changes, no unfinished sweep resumes."""
        return digest(_RESULTS_REVISION, self.overrides, self.inputs, self.scaled, self.scales, self.pinned_to)

    def __call__(self, threads: int) -> Figures:
        """Runs the engine once, and scales its result for each case."""
        problems = Problems()
        mission = read_mission(self.path, self.overrides, problems, MODELS)
        problems.raise_any()
        if inputs_digest(mission) != self.inputs:
            message = "or a file that it names has changed since the sweep began, or differs on a worker. Run it again."
            raise input_error(Where(str(self.path)), message)
        case = prepare(mission, problems, _STAGE_CACHE)
        pinned = None
        if self.pinned_to not in (None, self.overrides):
            pinned = _draws_of(self.path, self.pinned_to, self.inputs, threads)
        profile, maps = calculate_with_maps(case, threads, cache=_STAGE_CACHE, pinned=pinned)
        risk = rescaled(profile, *self._factors(mission))
        return _figures(case, profile, risk, maps)

    def _factors(self, mission: Mission) -> Floats:
        """(key in SCALING_KEYS, case, event): the mission's own values, but for those that are varied."""
        names = [event.name for event in mission.events]
        stated = np.array([(event.rate, event.exposed, fixed_area(event)) for event in mission.events])
        factors = np.tile(stated.T[:, None], (1, len(self.scales), 1))
        for (event, key), values in zip(self.scaled, self.scales.T, strict=True):
            factors[SCALING_KEYS.index(key), :, names.index(event)] = values
        return factors


@lru_cache(maxsize=1)
def _draws_of(path: Path, overrides: tuple[str, ...], inputs: str, threads: int) -> PinnedDraws:
    """Those that the mission gets with the overrides. `inputs` is the digest of its files."""
    problems = Problems()
    case = prepare(read_mission(path, overrides, problems, MODELS), problems, _STAGE_CACHE)
    return PinnedDraws(digest(str(path), overrides, inputs), calculate(case, threads, cache=_STAGE_CACHE).plans)


def _figures(case: Case, profile: Profile, risk: Rescaled, maps: "RiskMaps | None") -> Figures:
    mission = case.mission
    from_maps = map_figures(maps, mission.flights_per_year)
    values = _values(case, risk, from_maps)
    # The share on `builtin` that casts doubt on a verdict. Idle time must not hide it.
    builtin_share = values[:, COLUMNS.index("screening_share")]
    without_idle = np.zeros(len(values))
    if could_be_diluted(case):
        without_idle = risk.without_idle
        builtin_share = np.maximum(builtin_share, _share_on_builtin(case, risk.screened_without_idle, without_idle))
    verdicts, limit_use = _verdicts(case, profile, values, from_maps, without_idle, builtin_share, risk.errors)
    error = float(risk.errors.total.max())
    warnings = check_assessment(
        case, profile, maps=maps, limit_use=limit_use, error=error, rescaled_share=float(builtin_share.max())
    )
    if mission.limits.sail:
        from groundrisk_cli.features.sora.compute import assess_sora

        sora = assess_sora(mission, case.flight, case.terrain).summary
        sail_verdict = sora["limits"][0]
        verdicts[:, LIMITS.index("sail")] = VERDICTS.index(sail_verdict["status"])
        warnings += from_entries(sora["warnings"])
    events = [event.name for event in mission.events]
    return Figures(values, events, risk.by_event, verdicts, warnings, case_assumptions(case))


def _values(case: Case, risk: Rescaled, from_maps: MapFigures) -> Floats:
    """(case, figure in COLUMNS)."""
    per_hour = risk.by_event.sum(axis=1)
    per_flight = per_hour * case.flight.duration / SECONDS_PER_HOUR
    individual = from_maps.get("individual_risk")
    by_name: dict[str, Floats | float] = {
        "fatalities_per_hour": per_hour,
        "fatalities_per_flight": per_flight,
        "peak_fatalities_per_hour": risk.peak,
        "fatalities_per_year": per_flight * (case.mission.flights_per_year or np.nan),
        "individual_risk_per_flight": individual["max_per_flight"] if individual else np.nan,
        "screening_share": _share_on_builtin(case, risk.screened, per_hour),
        "distance_m": case.flight.distance,
        "duration_s": case.flight.duration,
        "numerical_error": risk.errors.total,
    }
    return np.column_stack(np.broadcast_arrays(*(by_name[name] for name in COLUMNS)))


def _share_on_builtin(case: Case, on_builtin: Floats, total: Floats) -> Floats:
    """By case. Where there is no risk at all, it is 1 if `builtin` is the only population, and else 0."""
    shares = np.full(len(total), float(case.ground.is_all_builtin))
    np.divide(on_builtin, total, out=shares, where=total > 0)
    return shares.round(SHARE_DECIMALS).clip(0, 1)


def _verdicts(
    case: Case,
    profile: Profile,
    values: Floats,
    from_maps: MapFigures,
    without_idle: Floats,
    builtin_share: Floats,
    errors: NumericalErrors,
) -> tuple[Verdicts, float]:
    """Those on every limit but the SAIL, and the highest use of a limit in any case.

    `without_idle` is per flight hour, and 0 where idle time cannot lower the risk.
    """
    limits = case.mission.limits
    verdicts = np.zeros((len(values), len(LIMITS)), np.int8)
    limit_use = 0.0
    if not limits.are_set:
        return verdicts, limit_use
    crosses_emptied = crosses_emptied_ground(case, profile)
    for row in range(len(values)):
        by_name = dict(zip(COLUMNS, values[row].tolist(), strict=True))
        figures: JudgedFigures = {
            "fatalities_per_hour": by_name["fatalities_per_hour"],
            "fatalities_per_flight": by_name["fatalities_per_flight"],
            "peak_fatalities_per_hour": by_name["peak_fatalities_per_hour"],
            "fatalities_per_year": by_name["fatalities_per_year"],
            **from_maps,
        }
        doubt = population_doubt(limits, float(builtin_share[row]), crosses_emptied)
        doubts = Doubts(errors_by_limit(errors, row, from_maps), doubt, profile.may_miss_a_crowd)
        judged = limit_verdicts(limits, figures, doubts, float(without_idle[row]))
        limit_use = max(limit_use, highest_limit_use(judged))
        for verdict in judged:
            verdicts[row, LIMITS.index(verdict["name"])] = VERDICTS.index(verdict["status"])
    return verdicts, limit_use

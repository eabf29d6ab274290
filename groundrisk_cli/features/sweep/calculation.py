"""One run of the engine, and the figures of every case that differs from it only in scale."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.checks.assessment import check_assessment
from groundrisk_cli.diagnostics.diagnostic import Diagnostic, from_entries
from groundrisk_cli.diagnostics.errors import Problems, Where, input_error
from groundrisk_cli.engine.calculation import calculate_with_maps
from groundrisk_cli.engine.measures.consequence import fixed_area
from groundrisk_cli.engine.measures.coverage import crosses_emptied_ground
from groundrisk_cli.engine.measures.idle_time import could_be_diluted
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.measures.rescaling import rescaled
from groundrisk_cli.engine.preparation.case import Case, prepare
from groundrisk_cli.engine.stage_cache import SCALING, StageCache, digest
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.descents.table import MODELS
from groundrisk_cli.spec.limits import FIGURES, LIMITS
from groundrisk_cli.spec.loader import read_mission
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.summaries.assumptions import case_assumptions
from groundrisk_cli.summaries.parts import Summary
from groundrisk_cli.summaries.risk_maps import map_figures
from groundrisk_cli.summaries.verdicts import judged

COLUMNS = (*FIGURES, "fatalities_per_year", "individual_risk_per_flight", "screening_share", "distance_m", "duration_s")
VERDICTS = ("", "met", "inconclusive", "exceeded")  # from no limit to the worst
# Raised when a release corrects results, so that an unfinished sweep is not completed with other numbers.
_RESULTS_REVISION = 1
_MEMORY = StageCache()  # of this process


@dataclass(frozen=True)
class Figures:
    """Arrays start with the case."""

    values: Floats  # by COLUMNS; NaN where the mission has no such figure
    events: list[str]
    by_event: Floats  # fatalities per flight hour
    verdicts: NDArray[np.int8]  # by LIMITS: a place in VERDICTS
    warnings: list[Diagnostic]
    assumptions: list[str]


def inputs_of(mission: Mission) -> str:
    return digest(mission.input_files)


@dataclass(frozen=True)
class Calculation:
    path: Path
    overrides: tuple[str, ...]
    inputs: str  # the digest of the files, as they were when the sweep was planned
    scaled: tuple[tuple[str, str], ...]  # events, each with one of its keys
    scales: Floats  # (case, scaled)

    @property
    def key(self) -> str:
        return digest(_RESULTS_REVISION, self.overrides, self.inputs, self.scaled, self.scales)

    def __call__(self, threads: int) -> Figures:
        problems = Problems()
        mission = read_mission(self.path, self.overrides, problems, MODELS)
        problems.raise_any()
        if inputs_of(mission) != self.inputs:
            message = "or a file that it names has changed since the sweep began, or differs on a worker. Run it again."
            raise input_error(Where(str(self.path)), message)
        case = prepare(mission, problems, _MEMORY)
        profile, maps = calculate_with_maps(case, threads, memory=_MEMORY)
        of_maps = map_figures(maps, mission.flights_per_year)
        return self._figures(case, profile, of_maps)

    def _figures(self, case: Case, profile: Profile, of_maps: Summary) -> Figures:
        mission, flight, count = case.mission, case.flight, len(self.scales)
        names = [event.name for event in mission.events]
        factors = np.tile(
            np.array([(e.rate, e.exposed, fixed_area(e)) for e in mission.events]).T[:, None], (1, count, 1)
        )
        for (event, key), values in zip(self.scaled, self.scales.T, strict=True):
            factors[SCALING.index(key), :, names.index(event)] = values
        found = rescaled(profile, *factors)
        total = found.by_event.sum(axis=1)
        per_flight, on_builtin = total * flight.duration / 3600, float(case.ground.is_all_builtin)
        screened, busy_screened = (
            np.divide(part, whole, out=np.full(count, on_builtin), where=whole > 0).round(12).clip(0, 1)
            for part, whole in ((found.screened, total), (found.screened_without_idle, found.without_idle))
        )
        individual = of_maps.get("individual_risk", {}).get("max_per_flight", np.nan)
        columns = total, per_flight, found.peak, per_flight * (mission.flights_per_year or np.nan), individual, screened
        values = np.column_stack(np.broadcast_arrays(*columns, flight.distance, flight.duration))
        verdicts, is_diluted = np.zeros((count, len(LIMITS)), np.int8), could_be_diluted(case)
        doubted = np.maximum(screened, busy_screened * is_diluted)
        if mission.limits.are_set:
            crosses, busy = crosses_emptied_ground(case, profile), found.without_idle * is_diluted
            for index in range(count):
                figures = dict(zip(COLUMNS, values[index].tolist(), strict=True)) | of_maps
                for each in judged(mission.limits, figures, float(busy[index]), float(doubted[index]), crosses):
                    verdicts[index, LIMITS.index(each["name"])] = VERDICTS.index(each["status"])
        warnings = check_assessment(case, profile, has_maps=bool(of_maps), rescaled_share=float(doubted.max()))
        if mission.limits.sail:
            from groundrisk_cli.features.sora.compute import assess_sora

            sora = assess_sora(mission, flight, case.terrain).summary
            verdicts[:, LIMITS.index("sail")] = VERDICTS.index(sora["limits"][0]["status"])
            warnings += from_entries(sora["warnings"])
        return Figures(values, names, found.by_event, verdicts, warnings, case_assumptions(case))

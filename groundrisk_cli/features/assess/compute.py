"""Assesses a mission: the engine's figures, with SORA's classes and the comparison with a baseline where asked for."""

from typing import TYPE_CHECKING, NamedTuple

from groundrisk_cli.diagnostics.errors import Problems
from groundrisk_cli.engine.calculation import calculate_with_maps
from groundrisk_cli.engine.parallel.progress import Progress
from groundrisk_cli.engine.preparation.case import Case, prepare
from groundrisk_cli.features.assess.baseline import Baseline
from groundrisk_cli.features.assess.legs import leg_rows
from groundrisk_cli.features.assess.result import Assessment
from groundrisk_cli.features.assess.sora_part import sora_part
from groundrisk_cli.features.assess.summary import summarise
from groundrisk_cli.features.assess.time_series import time_series
from groundrisk_cli.spec.mission import Mission

if TYPE_CHECKING:
    from groundrisk_cli.features.sora.result import SoraResult


class AssessmentAndSora(NamedTuple):
    """An assessment, and what the report's SORA maps are drawn from. That holds open files, so it is kept apart."""

    assessment: Assessment
    sora: "SoraResult | None"  # None if the mission has no `sora` section, or that could not be assessed


def assess(mission: Mission, *, threads: int | None = None, maps: bool = False) -> Assessment:
    """Assesses a mission from `load_mission`. Writes and prints nothing: warnings are in `summary["warnings"]`.

    With `maps`, the summary also holds `individual_risk` and `societal_risk`.
    """
    if not isinstance(mission, Mission):
        raise TypeError("assess takes a Mission: call assess(load_mission(path))")
    return assess_case(prepare(mission, Problems()), threads, maps=maps)


def assess_case(case: Case, threads: int | None, *, maps: bool = False) -> Assessment:
    """The assessment of a mission whose route is flown and whose data is open."""
    return assess_with_sora(case, threads, maps=maps).assessment


def assess_with_sora(
    case: Case,
    threads: int | None,
    progress: Progress = lambda share: None,
    *,
    maps: bool,
    baseline: Baseline | None = None,
) -> AssessmentAndSora:
    """The assessment of a case, held against a `baseline` if there is one, with SORA's own result beside it."""
    sora = sora_part(case)
    profile, risk_maps = calculate_with_maps(case, threads, progress, maps=maps)
    summary = summarise(case, profile, risk_maps, sora, baseline)
    assessment = Assessment(
        summary=summary,
        dataset=time_series(case, profile, summary),
        legs=leg_rows(case, profile),
        maps=risk_maps,
        profile=profile,
    )
    return AssessmentAndSora(assessment, sora.result)

"""An assessment with all that the mission asks of it: the engine's, and SORA's where it has a `sora` section."""

from typing import TYPE_CHECKING

from groundrisk_cli.diagnostics.catalogue.sora import sora_not_assessed
from groundrisk_cli.diagnostics.diagnostic import as_entries, from_entries
from groundrisk_cli.diagnostics.errors import InputError, Problems
from groundrisk_cli.engine.calculation import calculate_with_maps
from groundrisk_cli.engine.parallel.progress import Progress
from groundrisk_cli.engine.preparation.case import Case, prepare
from groundrisk_cli.features.assess.result import Assessment
from groundrisk_cli.features.assess.seal import seal
from groundrisk_cli.features.assess.summary import by_leg, summarise
from groundrisk_cli.features.assess.time_series import remarks, time_series
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.summaries.risk_maps import map_figures

if TYPE_CHECKING:
    from groundrisk_cli.features.sora.compute import SoraResult


def assess(mission: Mission, *, threads: int | None = None, maps: bool = False) -> Assessment:
    """Assesses a mission from `load_mission`. Writes and prints nothing: warnings are in `summary["warnings"]`.

    With `maps`, the summary also holds `individual_risk` and `societal_risk`.
    """
    if not isinstance(mission, Mission):
        raise TypeError("assess takes a Mission: call assess(load_mission(path))")
    return assess_with_sora(prepare(mission, Problems()), threads, maps=maps)[0]


def assess_with_sora(
    case: Case, threads: int | None, progress: Progress = lambda share: None, *, maps: bool
) -> tuple[Assessment, "SoraResult | None"]:
    mission, sora, warnings = case.mission, None, []
    if mission.sora:
        from groundrisk_cli.features.sora.compute import assess_sora

        try:
            sora = assess_sora(mission, case.flight, case.terrain)
        except InputError as error:
            if mission.limits.sail:
                raise
            warnings = [sora_not_assessed(each) for each in error.problems]
    result = assess_case(case, threads, progress, maps=maps)
    if sora:
        result.summary["sora"] = sora.summary
        result.summary["limits"] += sora.summary["limits"]
        result.summary["assumptions"] += [each for each in sora.summary["assumptions"] if each.startswith("sora.")]
        # Both read the same route and people, so they can raise the same warning.
        warnings = from_entries(each for each in sora.summary["warnings"] if each not in result.summary["warnings"])
    result.summary["warnings"] = as_entries([*from_entries(result.summary["warnings"]), *warnings])
    result.dataset.attrs |= remarks(result.summary) | {"summary_seal": seal(result.summary)}
    return result, sora


if TYPE_CHECKING:
    pass


def assess_case(
    case: Case, threads: int | None, progress: Progress = lambda share: None, *, maps: bool = False
) -> Assessment:
    profile, found = calculate_with_maps(case, threads, progress, maps=maps)
    figures = map_figures(found, case.mission.flights_per_year)
    summary = summarise(case, profile, figures)
    return Assessment(summary, time_series(case, profile, summary), by_leg(case, profile), found, profile=profile)

"""All the checks of a case and of its assessment, in the order in which they are shown."""

from groundrisk_cli.checks.against_other_data import check_against_other_data
from groundrisk_cli.checks.events import check_events
from groundrisk_cli.checks.inputs import check_inputs
from groundrisk_cli.checks.population import check_source
from groundrisk_cli.checks.profile import check_map_cells, check_profile
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case


def check_case(case: Case) -> list[Diagnostic]:
    """What can be said before any risk is worked out."""
    diagnostics = [*case.flight.plan.diagnostics, *case.ground.diagnostics]
    for totals in case.population_totals:
        diagnostics += check_source(totals, case.descents)
    diagnostics += check_inputs(case.mission, case.sampling)
    diagnostics += check_events(case.mission, case.flight)
    return list(dict.fromkeys(diagnostics))


def check_assessment(
    case: Case, profile: Profile, *, has_maps: bool, limit_use: float, rescaled_share: float = 0.0
) -> list[Diagnostic]:
    """Those of the result, and then those of the case.

    `limit_use` is what `highest_limit_use` gives. In a sweep, `rescaled_share` is the highest share of the risk that
    rests on `builtin`, among the cases that share this profile.
    """
    diagnostics = [*check_profile(case, profile, limit_use, rescaled_share), *check_against_other_data(case, profile)]
    diagnostics += check_case(case)
    if has_maps:
        diagnostics += check_map_cells(case)
    return diagnostics

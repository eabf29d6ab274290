"""All the checks of a case and of its assessment, in the order in which they are shown."""

from typing import TYPE_CHECKING

from groundrisk_cli.checks.against_other_data import check_against_other_data
from groundrisk_cli.checks.events import check_events
from groundrisk_cli.checks.inputs import check_inputs
from groundrisk_cli.checks.population import check_source
from groundrisk_cli.checks.profile import check_profile
from groundrisk_cli.checks.resolution import check_maps, check_numerical_error
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case

if TYPE_CHECKING:  # a run with no maps does not import them
    from groundrisk_cli.engine.maps.risk_maps import RiskMaps


def check_case(case: Case) -> list[Diagnostic]:
    """What can be said before any risk is worked out."""
    diagnostics = [*case.flight.plan.diagnostics, *case.ground.diagnostics]
    for totals in case.population_totals:
        diagnostics += check_source(totals, case.descents)
    diagnostics += check_inputs(case.mission, case.sampling, case.ground.has_protection)
    diagnostics += check_events(case.mission, case.flight)
    return list(dict.fromkeys(diagnostics))


def check_assessment(
    case: Case,
    profile: Profile,
    *,
    maps: "RiskMaps | None",
    limit_use: float,
    error: float,
    rescaled_share: float = 0.0,
) -> list[Diagnostic]:
    """Those of the result, and then those of the case.

    `limit_use` is what `highest_limit_use` gives, and `error` is the numerical error of the total. In a sweep, that
    and `rescaled_share`, the share of the risk that rests on `builtin`, are the highest of the cases of this profile.
    """
    diagnostics = [*check_profile(case, profile, limit_use, rescaled_share), *check_against_other_data(case, profile)]
    diagnostics += check_numerical_error(case, profile, error)
    diagnostics += check_case(case)
    if maps:
        diagnostics += check_maps(maps)
    return diagnostics

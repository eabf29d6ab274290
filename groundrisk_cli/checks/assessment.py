"""All the checks of an assessment, in the order in which they are shown."""

from dataclasses import asdict

from groundrisk_cli.checks.against_other_data import cross_checks
from groundrisk_cli.checks.profile import map_cautions, result_cautions
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case


def warnings_of(case: Case, profile: Profile, *, has_maps: bool) -> list[dict[str, str]]:
    of_result = *result_cautions(case, profile), *cross_checks(case, profile)
    return [asdict(each) for each in (*of_result, *case.cautions, *(map_cautions(case) if has_maps else ()))]

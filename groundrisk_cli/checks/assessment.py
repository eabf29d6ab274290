"""All the checks of an assessment, in the order in which they are shown."""

from dataclasses import asdict

from groundrisk_cli.checks.against_other_data import check_against_other_data
from groundrisk_cli.checks.profile import check_map_cells, check_profile
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case


def check_assessment(case: Case, profile: Profile, *, has_maps: bool) -> list[dict[str, str]]:
    of_result = *check_profile(case, profile), *check_against_other_data(case, profile)
    return [asdict(each) for each in (*of_result, *case.diagnostics, *(check_map_cells(case) if has_maps else ()))]

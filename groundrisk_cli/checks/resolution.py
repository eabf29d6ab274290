"""Checks of how exactly a result was worked out."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from groundrisk_cli.diagnostics.catalogue.resolution import (
    crowd_may_be_missed,
    error_not_reached,
    peak_between_map_cells,
)
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.refinement.error import INDIVIDUAL_TOLERANCE, TOLERANCE

if TYPE_CHECKING:  # a run with no maps does not import them
    from groundrisk_cli.engine.maps.risk_maps import RiskMaps

_SHOWN = 0.5  # of the highest individual risk: a map whose highest cell has less hides its peak
_NOTABLE_ERROR = 0.1  # of the highest individual risk


def check_numerical_error(case: Case, profile: Profile, error: float) -> Iterator[Diagnostic]:
    """`error` is that of the total."""
    is_stated = not case.sampling.is_refined
    if profile.may_miss_a_crowd:
        yield crowd_may_be_missed(is_stated)
    elif error > TOLERANCE:
        yield error_not_reached("the total", error, TOLERANCE, is_stated)


def check_individual_error(error: float) -> Iterator[Diagnostic]:
    """`error` is that of the highest individual risk."""
    if error > _NOTABLE_ERROR:
        yield error_not_reached("the individual risk", error, INDIVIDUAL_TOLERANCE, is_stated=False)


def check_maps(maps: "RiskMaps") -> Iterator[Diagnostic]:
    """Whether the highest individual risk is exact, and whether the map shows it."""
    maxima = maps.maxima
    yield from check_individual_error(maxima.uncontrolled.error)
    highest = max(maxima.uncontrolled.value, maxima.controlled.value if maxima.controlled else 0)
    if maps.surface.highest < _SHOWN * highest:
        yield peak_between_map_cells(maps.surface.frame.cell, maps.surface.highest / highest)

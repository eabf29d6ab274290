"""What the sum of several missions gives."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NotRequired, TypedDict

from groundrisk_cli.diagnostics.diagnostic import DiagnosticEntry
from groundrisk_cli.summaries.parts import IndividualRisk, SocietalPoint, Verdict

if TYPE_CHECKING:
    from groundrisk_cli.engine.maps.surface import RiskSurface


class OperationSummary(TypedDict):
    """operation.json, but for its `files`. A figure per flight is for one flight of each mission."""

    format: int  # the version of the file's format
    missions: list[str]  # the paths of their files
    fatalities_per_flight: float
    numerical_error: float  # of the fatalities: half the width of a 95% interval, as a share
    individual_risk: IndividualRisk
    societal_risk: list[SocietalPoint]
    screening: bool  # whether any mission's result is for screening only
    limits: list[Verdict]  # one for each limit per year that any mission sets
    warnings: list[DiagnosticEntry]
    version: str  # the release of groundrisk that made it
    fatalities_per_year: NotRequired[float]  # like all figures per year, only if every mission has `flights_per_year`


@dataclass(frozen=True)
class OperationResult:
    """The summary of an operation, with its maps of individual risk."""

    summary: OperationSummary
    per_flight: "RiskSurface"  # of one flight of each mission
    per_year: "RiskSurface | None"  # None unless every mission has `flights_per_year`

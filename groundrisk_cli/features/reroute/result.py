"""What `reroute` gives."""

from dataclasses import dataclass
from typing import TypedDict

from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.features.assess.result import AssessSummary
from groundrisk_cli.features.reroute.fences import Fences
from groundrisk_cli.features.reroute.new_route import NewRoute
from groundrisk_cli.summaries.parts import VersionedResult


class TradeOffRow(TypedDict):
    """The best route that was found within one detour."""

    max_detour: float  # the share by which it may be longer than the original
    distance_m: float | None  # None where no route within that detour keeps out of the no-fly zones
    fatalities_per_flight: float | None


class RerouteSummary(VersionedResult):
    """reroute.json."""

    rerouted: bool  # False where the original is kept
    max_detour: float  # the share by which the new route may be longer than the original
    waypoints: int  # of the route that is handed back
    before: AssessSummary  # of the original
    after: AssessSummary  # of the route that is handed back
    trade_off: list[TradeOffRow]  # from the smallest detour to the largest


@dataclass(frozen=True)
class RerouteResult:
    """The route that is handed back, beside the original."""

    summary: RerouteSummary
    before: Case
    after: Case
    route: NewRoute | None  # None where the original stands, and is more than a list of waypoints
    fences: Fences

"""What an assessment gives. Each TypedDict is the JSON, or the row of a table, that users get, key for key."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypedDict

import xarray as xr

from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.summaries.parts import (
    BaselineComparison,
    FlightFacts,
    MapFigures,
    Surroundings,
    Verdict,
    VersionedResult,
)

if TYPE_CHECKING:
    from groundrisk_cli.engine.maps.risk_maps import RiskMaps
    from groundrisk_cli.features.sora.result import SoraSummary


class RiskFigures(TypedDict):
    """The expected deaths of a flight, or of one of its events or legs."""

    fatalities_per_hour: float  # per flight hour, as a mean over the time
    fatalities_per_flight: float
    peak_fatalities_per_hour: float  # at the worst moment


class YearlyFigures(TypedDict, total=False):
    """A summary has both if the mission gives `flights_per_year`. Otherwise it has neither."""

    flights_per_year: float
    fatalities_per_year: float


class EventRisk(RiskFigures):
    """The risk from one failure event."""

    model: str  # the name of its descent model
    rate_per_hour: float  # failures per flight hour
    strikes_per_hour: float  # people struck per flight hour, whether they die or not
    coverage: float  # the share of its impacts that fall inside the population data
    numerical_error: float  # half the width of a 95% interval, as a share of its risk


class GroupRisk(TypedDict):
    """The risk to the people of one class of land cover, or of one zone."""

    fatalities_per_hour: float
    fatalities_per_flight: float
    share: float  # of the flight's risk
    events: dict[str, float]  # fatalities per flight hour, by event


class PrimitiveRisk(TypedDict):
    """The risk of one primitive of a route that is made of them."""

    primitive: int  # its number, from 1
    kind: str  # such as "straight" or "turning"
    duration_s: float
    fatalities_per_hour: float  # as a mean over the primitive's own time
    fatalities_per_flight: float
    share: float  # of the flight's risk


class LegRow(RiskFigures):
    """A row of legs.csv. After these keys it has one for each event: `fatalities_per_hour_<event>`."""

    leg: int  # its number, from 1
    kind: str  # such as "flight", "wait" or "loiter"
    from_waypoint: int  # from 1; home is 0
    to_waypoint: int
    from_m: float  # over the ground since take-off
    to_m: float
    distance_m: float
    duration_s: float
    share: float  # of the flight's risk


class Hotspot(TypedDict):
    """One of the worst stretches of the route."""

    from_m: float  # over the ground since take-off
    to_m: float
    from_s: float  # since take-off
    to_s: float
    lat: float  # degrees, of its worst moment
    lon: float
    near: str | None  # the nearest town, if there is one
    share: float  # of the flight's risk
    peak_fatalities_per_hour: float


class ResolutionUsed(TypedDict):
    """How finely the risk was worked out."""

    draws: int  # impacts in the footprint that has most
    cell_size: float  # m, up to which finer data is averaged under the widest footprint
    spacing: float  # m between path samples


class OptionalParts(TypedDict, total=False):
    """The parts of a summary that must be asked for."""

    sora: "SoraSummary"  # if the mission has a `sora` section that could be assessed
    baseline: BaselineComparison  # with --baseline


class AssessSummary(VersionedResult, FlightFacts, Surroundings, RiskFigures, YearlyFigures, MapFigures, OptionalParts):
    """The figures and verdicts of one mission."""

    numerical_error: float  # half the width of a 95% interval, as a share of the fatalities per hour and per flight
    idle_s: float  # spent in waits, loiters and repeats
    fatalities_per_hour_without_idle: float | None  # None if there is too little idle time, or nothing else
    events: dict[str, EventRisk]  # by name
    classes: dict[str, GroupRisk]  # of land cover, by name
    zones: dict[str, GroupRisk]  # by name
    primitives: list[PrimitiveRisk]  # empty for a route of waypoints
    screening: bool  # whether over half of the risk rests on the builtin population
    screening_share: float  # the share of the risk that does
    events_not_assessed: list[str]  # failures that the aircraft could suffer, and the mission leaves out
    limits: list[Verdict]  # one for each limit that the mission sets
    hotspots: list[Hotspot]  # worst first
    mission: str  # the path of its file
    population: str  # describes the data
    resolution: ResolutionUsed
    credits: list[str]  # of the data that groundrisk supplied
    command: str  # repeats the run


class WrittenSummary(AssessSummary):
    """summary.json, which `assess --json` prints too."""

    files: list[str]  # the names of all that the run wrote


@dataclass(frozen=True)
class Assessment:
    """The contents of `summary.json`, `risk.nc` and `legs.csv`."""

    summary: AssessSummary
    dataset: xr.Dataset  # the time series
    legs: list[LegRow]
    maps: "RiskMaps | None" = field(default=None, repr=False)  # internal
    profile: Profile = field(repr=False, kw_only=True)  # internal

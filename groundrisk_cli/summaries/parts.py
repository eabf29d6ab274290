"""The types of the parts that several results share. Each is the JSON that users get, key for key."""

from typing import Literal, NotRequired, TypedDict

from groundrisk_cli.diagnostics.diagnostic import DiagnosticEntry

Basis = Literal["per_flight", "per_year"]
FigureName = Literal[
    "fatalities_per_hour",
    "fatalities_per_flight",
    "peak_fatalities_per_hour",
    "fatalities_per_year",
    "individual_risk_per_flight",
    "individual_risk_per_year",
]
Status = Literal["met", "inconclusive", "exceeded"]

# This form allows the key "from".
WindSummary = TypedDict(
    "WindSummary",
    {
        "description": str,  # the wind and the largest drift, in words
        "mean_speed": float,  # m/s
        "from": float | None,  # degrees from true north; None if no direction prevails
        "drift_m": dict[str, float],  # by event: how far the wind carries it on average
    },
)


class Result(TypedDict):
    """What the result of every command on a mission holds."""

    format: int  # the version of the file's format
    name: str  # of the mission
    warnings: list[DiagnosticEntry]  # warnings, then notes
    assumptions: list[str]  # each default that was taken, as "key: value"


class VersionedResult(Result):
    """A result that is written to a file."""

    version: str  # the release of groundrisk that made it


class FlightFacts(TypedDict):
    """What was flown."""

    aircraft: str  # its name
    distance_m: float  # over the ground
    duration_s: float


class Surroundings(TypedDict):
    """Where it was flown. A result that counts people adds `population`, which describes their data."""

    wind: WindSummary
    terrain: str | None  # describes its file; None for flat ground


class FigureVerdict(TypedDict):
    """A figure against its limit."""

    name: FigureName
    limit: float  # in the figure's unit
    value: float
    status: Status
    reason: NotRequired[str]  # why it is inconclusive
    without_idle: NotRequired[bool]  # there only if `value` leaves out the idle time, which would lower it


class SocietalVerdict(TypedDict):
    """The F-N curve against the line F = limit / N^slope."""

    name: Literal["societal_risk"]
    limit: float  # crashes per `basis`
    value: float  # the highest F x N^slope
    status: Status
    reason: NotRequired[str]  # why it is inconclusive
    basis: Basis
    slope: float
    from_deaths: int  # the least N for which the line holds
    deaths: int  # the N at which `value` is reached


class SailVerdict(TypedDict):
    """SORA's SAIL against its limit."""

    name: Literal["sail"]
    limit: str  # a Roman numeral
    value: str | None  # None where the operation has no SAIL
    status: Status
    reason: NotRequired[str]  # why it is exceeded whatever the SAIL


Verdict = FigureVerdict | SocietalVerdict | SailVerdict


class BaselineFigure(TypedDict):
    """A figure against that of an earlier result."""

    name: str  # of the figure
    baseline: float
    value: float
    change: float | None  # value / baseline - 1; None if the baseline is 0
    status: Status


class BaselineComparison(TypedDict):
    """What `--baseline` adds to a summary."""

    file: str
    tolerance: float  # the share by which a figure may rise
    figures: list[BaselineFigure]


class EventExposure(TypedDict):
    """Who bears one event's risk."""

    mean_per_flight: float | None  # its deaths over `people_exposed`; None if nobody is exposed
    mean_per_year: NotRequired[float | None]
    people_exposed: float  # on the least ground that holds 99% of its impacts


class HighestRisk(TypedDict):
    """The probability that an unprotected person is killed, who stays at the point where that is highest."""

    max_per_flight: float
    lat: float  # degrees
    lon: float
    numerical_error: float  # half the width of a 95% interval, as a share of the figure
    max_per_year: NotRequired[float]  # with `flights_per_year`


class IndividualRisk(HighestRisk):
    """The highest on ground that is not controlled."""

    cell_size_m: float  # of the maps. The highest risk does not depend on it
    controlled: NotRequired[HighestRisk]  # on controlled ground, if there is any
    events: NotRequired[dict[str, EventExposure]]  # not for a whole operation


class SocietalPoint(TypedDict):
    """A point of the F-N curve."""

    deaths: int  # N
    per_flight: float  # F: the crashes that kill N or more
    numerical_error: float  # half the width of a 95% interval, as a share of F
    per_year: NotRequired[float]  # with `flights_per_year`


class MapFigures(TypedDict, total=False):
    """With --maps, or a limit that needs them, a summary has both. Otherwise it has neither."""

    individual_risk: IndividualRisk
    societal_risk: list[SocietalPoint]

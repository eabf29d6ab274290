"""The result of `sora`. Every `assess` imports this file, so it must import nothing heavy."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NotRequired, TypedDict

from groundrisk_cli.features.sora.terms import Category, ContainmentLevel, InputValue, MitigationKey
from groundrisk_cli.summaries.parts import FlightFacts, SailVerdict, Surroundings, VersionedResult

if TYPE_CHECKING:
    from groundrisk_cli.features.sora.volumes import Volumes
    from groundrisk_cli.ground.sources import Ground


class SoraClasses(TypedDict):
    """The classes of an operation. Each is None outside SORA."""

    igrc: int | None  # the intrinsic ground risk class
    final_grc: int | None  # the ground risk class after the mitigations
    sail: str | None  # a Roman numeral; also None with no air risk class, and in the certified category


class DensityPeak(TypedDict):
    """The place in the footprint that has the most people. There is none if all of it is controlled ground."""

    density_per_km2: float
    lat: float | None  # degrees
    lon: float | None
    near: str | None  # the nearest town, if one is near


class DenseStretch(TypedDict):
    """A stretch of the route whose footprint reaches a given density."""

    from_m: float  # since take-off
    to_m: float
    density_per_km2: float  # the highest beside it
    lat: float  # degrees, of that highest density
    lon: float


class NamedDenseStretch(DenseStretch):
    """A stretch that sets the intrinsic class."""

    near: str | None  # the nearest town, if one is near


class ClaimedMitigation(TypedDict):
    """A mitigation that the operator claims."""

    level: str  # of robustness: low, medium or high
    credit: int  # the classes that it takes off


class Assembly(TypedDict):
    """A crowd, or several that touch."""

    name: str  # the names of its zones
    people: float


class Containment(TypedDict):
    """The containment that the adjacent area asks for. S.4.8."""

    containment: ContainmentLevel | None  # None where there is no SAIL to look it up by
    containment_table: int | None  # the number of the regulation's table; None if none was used
    adjacent_density_per_km2: float | None  # the mean; None where the adjacent area is not assessed
    assemblies: list[Assembly]  # within 1 km of the operational volume, the largest first


class CriticalArea(TypedDict):
    """The ground on which a crash strikes people. Annex F."""

    area_m2: float  # by `model`
    model: Literal["jarus", "high_impact_angle"]  # the one that applies
    jarus_m2: float
    high_impact_angle_m2: float | None  # None unless a rotorcraft falls steeply
    impact_angle: float | None  # degrees below the horizontal; None for a wing
    column: int | None  # that the area would allow, from 1; None if it is too large for any


class TolerableFailureRates(TypedDict):
    """The failures per flight hour that just meet SORA's target. Each is None where there is nobody."""

    at_peak: float | None  # at the highest density
    at_mean: float | None  # at the footprint's mean density


class BufferEscapes(TypedDict):
    """One event's impacts against the ground risk buffer. Both are None if it applies nowhere on the flight."""

    outside_share: float | None  # of the impacts, that lands outside the buffer
    buffer_for_99_m: float | None  # the buffer that would hold 99% of them


class ChangeOutcome(SoraClasses):
    """The classes and the containment that one change would give."""

    containment: NotRequired[ContainmentLevel | None]  # a stored result of format 1 may lack it


class ClaimChange(ChangeOutcome):
    """To claim a mitigation, or a lower air risk class."""

    kind: MitigationKey | Literal["arc"]
    value: str  # the mitigation's level, or the air risk class


class DetourChange(ChangeOutcome):
    """To move the route away from its densest ground."""

    kind: Literal["detour"]
    value: float  # people per km2, under which the footprint must stay
    length_m: float  # of the route that must move
    stretches: int  # how many make up that length
    at_an_end: bool  # whether the take-off or the landing must move too


class ColumnChange(ChangeOutcome):
    """To claim a lower column of the intrinsic class's table, by the critical area."""

    kind: Literal["column"]
    value: int  # the column, from 1


SoraChange = ClaimChange | DetourChange | ColumnChange


class SoraSummary(VersionedResult, FlightFacts, Surroundings, SoraClasses, Containment):
    """sora.json, and `sora` in the summary of an assessment."""

    edition: str  # of the regulation
    category: Category
    arc: str | None  # the air risk class, from a to d, as the mission gives it
    sail_by_arc: dict[str, str | None]  # the SAIL that each air risk class would give
    contingency_width_m: float
    contingency_height_m: float  # the top of the contingency volume, above the ground
    buffer_m: float  # the width of the ground risk buffer
    adjacent_distance_m: float  # from the operational volume to the adjacent area's outer edge
    footprint_area_m2: float  # of the operational volume and the buffer
    window_m: float  # the side of the square over which densities are smoothed
    data_cell_m: float  # the side of a cell of the coarsest population data
    max_density_per_km2: float  # that of `peak`, which sets the row
    peak: DensityPeak  # smoothed
    raw_peak: DensityPeak  # of a single cell
    footprint_density_per_km2: float  # the mean
    row: int | None  # of the intrinsic class's table, from 1; None for controlled ground
    column: int | None  # of that table, from 1; None if the aircraft is too large or too fast for it
    light_rule: bool  # whether the aircraft is so light and slow that the density does not count
    stretches: list[NamedDenseStretch]  # the densest of those that set the row, in the order flown
    mitigations: dict[str, ClaimedMitigation]  # by their key in the mission
    critical_area: CriticalArea
    tolerable_failure_rate: TolerableFailureRates
    failure_rate: float  # per flight hour: the sum of the mission's events
    events: dict[str, BufferEscapes]  # by name
    changes: list[SoraChange]  # of each kind, the least that lowers the result
    limits: list[SailVerdict]  # one if the mission limits the SAIL, and otherwise none
    inputs: dict[str, InputValue]  # each value that was used, by its key and in the unit that a mission gives it
    flight_geography: str | None  # the name of its file; None for a corridor around the route
    population: str  # describes the data
    credits: list[str]  # for the data


@dataclass(frozen=True)
class SoraResult:
    """The summary, with what its maps are drawn from."""

    summary: SoraSummary
    volumes: "Volumes"
    ground: "Ground"

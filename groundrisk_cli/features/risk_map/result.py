"""What `map` gives."""

from dataclasses import dataclass
from typing import TypedDict

from groundrisk_cli.engine.field.grid import FieldGrid
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.physics.arrays import Singles
from groundrisk_cli.summaries.parts import Surroundings, VersionedResult


class BandFigures(TypedDict):
    """The figures of one band of the map, over the cells that have a value."""

    median: float  # fatalities per flight hour
    peak: float  # fatalities per flight hour
    lat: float  # degrees, of the peak
    lon: float
    share_over_limit: float | None  # of the cells; None if no limit is set


class MapResolution(TypedDict):
    """How finely the map was worked out."""

    draws: int  # simulated failures for each footprint


class MapSummary(VersionedResult, Surroundings):
    """map.json. Its `terrain` is always None, since the map takes the ground as flat."""

    aircraft: str  # its name
    height_m: float  # above the ground
    speed: float  # m/s
    headings: list[float]  # degrees from true north
    cell_size_m: float
    rows: int
    columns: int
    limit_per_hour: float | None  # fatalities: the mission's limit on the mean, or else that on the peak
    bands: dict[str, BandFigures]  # "mean" and "worst" over the headings, or "heading" if one was asked for
    unknown_share: float  # of the cells: those with no value, for want of population data
    population: str  # describes its data
    resolution: MapResolution
    credits: list[str]  # for the data that was used


@dataclass(frozen=True)
class RiskMap:
    """The risk of flying over the middle of each cell of a region."""

    summary: MapSummary
    grid: FieldGrid
    bands: dict[str, Singles]  # (row, col) in fatalities per flight hour; NaN where the people are not known
    case: Case

"""The result of `footprint`."""

from dataclasses import dataclass
from typing import TypedDict

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from groundrisk_cli.summaries.parts import Surroundings, VersionedResult

REGIONS = (50, 95, 99)  # % of the impacts that each region holds


class ImpactSpread(TypedDict):
    """The mean and three percentiles of a figure over all impacts, in that figure's unit."""

    mean: float
    p5: float
    p50: float
    p95: float


class FitQuality(TypedDict):
    """How a curve meets the density of the distance."""

    scale: float  # the free factor on the curve; C in la Cour-Harbo 2020
    error: float  # the largest gap between the two cumulative distributions
    rms_error: float  # of the density, over its peak


class LognormalFit(FitQuality):
    """La Cour-Harbo 2020, Eq. 27."""

    mu: float  # the mean of ln(distance in m)
    sigma: float  # its standard deviation


class SkewNormalFit(FitQuality):
    """La Cour-Harbo 2020, Eq. 28."""

    xi: float  # the location, m
    omega: float  # the width, m
    alpha: float  # the skew


class DistanceFits(TypedDict):
    """Both are None where every impact is equally far."""

    lognormal: LognormalFit | None
    skew_normal: SkewNormalFit | None


class FootprintResolution(TypedDict):
    """How finely a footprint was worked out."""

    draws: int  # for each way in which the event can end
    cell_size: float  # m


class FootprintSummary(VersionedResult, Surroundings):
    """footprint.json. A spread is None where the event's model does not give that figure."""

    aircraft: str  # its name
    event: str  # its name
    model: str  # the event's descent model
    time_s: float  # of the failure, since take-off
    lat: float  # degrees, at the failure
    lon: float
    height_m: float  # above the ground
    heading: float  # of the track, in degrees from true north
    speed: float  # m/s
    mean_distance_m: float  # from the failure to the impact, over the ground
    mean_east_m: float  # of the failure
    mean_north_m: float
    region_areas_m2: dict[str, float]  # by the percentage of the impacts that a region holds
    distance_m: ImpactSpread | None
    impact_speed: ImpactSpread | None  # m/s
    impact_angle: ImpactSpread | None  # degrees below the horizontal
    impact_energy_j: ImpactSpread | None
    lethal_area_m2: ImpactSpread | None
    fatality_probability: ImpactSpread | None  # of a person who is struck
    fits: DistanceFits
    resolution: FootprintResolution


@dataclass(frozen=True)
class Footprint:
    """The contents of footprint.json and footprint.nc."""

    summary: FootprintSummary
    dataset: xr.Dataset


class SmallFootprint(TypedDict):
    """Enough of a footprint for one picture among several."""

    regions: NDArray[np.int8]  # (row, col) from the south-west: the least of `REGIONS` that holds the cell, or 0
    south: float  # the grid's southern edge, in m north of the failure
    west: float  # its western edge, in m east of the failure
    cell: float  # the side of a cell, m
    heading: float  # of the track, in degrees from true north
    height: float  # m above the ground
    mean_distance: float  # m from the failure to the impact
    reach: float  # m within which 99% of the impacts lie

"""The engine's front door: a mission in, an `Assessment` out."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import xarray as xr

from groundrisk_cli.checks.profile import refuse_outside
from groundrisk_cli.diagnostics.errors import located
from groundrisk_cli.engine.measures.profile import Profile, Progress, calculate
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.stage_cache import Memory
from groundrisk_cli.features.assess.summary import by_leg, summarise
from groundrisk_cli.features.assess.time_series import time_series
from groundrisk_cli.ground.charts import Frame

if TYPE_CHECKING:
    from groundrisk_cli.engine.maps.risk_maps import RiskMaps


@dataclass(frozen=True)
class Assessment:
    """The contents of `summary.json`, `risk.nc` and `legs.csv`."""

    summary: dict[str, Any]
    dataset: xr.Dataset
    legs: list[dict[str, Any]]
    maps: "RiskMaps | None" = field(default=None, repr=False)  # internal
    profile: Profile = field(repr=False, kw_only=True)  # internal


def assess_case(
    case: Case, threads: int | None, progress: Progress = lambda share: None, *, maps: bool = False
) -> Assessment:
    profile, found, figures = profiled(case, threads, progress, maps=maps)
    summary = summarise(case, profile, figures)
    return Assessment(summary, time_series(case, profile, summary), by_leg(case, profile), found, profile=profile)


def profiled(
    case: Case,
    threads: int | None,
    progress: Progress = lambda share: None,
    *,
    maps: bool = False,
    memory: Memory | None = None,
) -> tuple[Profile, "RiskMaps | None", dict[str, Any]]:
    """With the maps and their figures, if they are asked for or a limit needs them."""
    found, figures = None, {}
    if maps or case.mission.limits.need_maps:
        from groundrisk_cli.engine.maps.risk_maps import frame_of, map_figures

        profile, found = mapped(case, frame_of(case), threads, progress)
        figures = map_figures(found, case.mission.flights_per_year)
    else:
        profile = calculate(case, threads, progress, memory=memory)
    refuse_outside(case, profile)
    return profile, found, figures


def mapped(
    case: Case, frame: Frame, threads: int | None, progress: Progress = lambda share: None
) -> tuple[Profile, "RiskMaps"]:
    from groundrisk_cli.engine.maps.risk_maps import new_tally, risk_maps

    tally = new_tally(case, frame)
    with located(case.mission.where("resolution.map_cell_size")):
        profile = calculate(case, threads, progress, tally)
    return profile, risk_maps(case, profile, tally, frame)

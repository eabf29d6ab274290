"""The engine's front door: a mission in, an `Assessment` out."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import xarray as xr

from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.summaries.parts import Summary

if TYPE_CHECKING:
    from groundrisk_cli.engine.maps.risk_maps import RiskMaps


@dataclass(frozen=True)
class Assessment:
    """The contents of `summary.json`, `risk.nc` and `legs.csv`."""

    summary: Summary
    dataset: xr.Dataset
    legs: list[dict[str, Any]]
    maps: "RiskMaps | None" = field(default=None, repr=False)  # internal
    profile: Profile = field(repr=False, kw_only=True)  # internal

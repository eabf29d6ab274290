"""The result of `simulate`."""

from dataclasses import dataclass
from typing import TypedDict

from groundrisk_cli.features.simulate.crash import RunStatus
from groundrisk_cli.summaries.parts import FlightFacts, Surroundings, VersionedResult


class CrashRow(TypedDict):
    """A row of crashes.csv. The figures of the impact are None unless the run crashed."""

    run: int  # its number, from 1
    failure_time: float | None  # s since take-off
    height: float | None  # m above the ground, at the failure
    distance: float | None  # m from the failure to the impact, over the ground
    along_track: float | None  # m ahead of the failure
    cross_track: float | None  # m to its right
    impact_speed: float | None  # m/s
    impact_angle: float | None  # degrees below the horizontal
    fall_time: float | None  # s
    trimmed: str  # "true" if the run began in steady flight, and otherwise "false"
    status: RunStatus


class SimulationSummary(VersionedResult, FlightFacts, Surroundings):
    """simulate.json. The distances and the speed are of the runs that crashed."""

    model: str  # the name of the JSBSim model
    seed: int
    runs: int
    crashed: int  # runs that reached the ground
    diverged: int  # runs in which the simulation broke down
    still_flying: int  # runs that never came down
    untrimmed: int  # runs that did not begin in steady flight
    mean_distance_m: float  # from the failure to the impact, over the ground
    max_distance_m: float
    mean_impact_speed: float  # m/s


@dataclass(frozen=True)
class Simulation:
    """The contents of simulate.json and crashes.csv."""

    summary: SimulationSummary
    rows: list[CrashRow]

"""The errors and the diagnostics of the runs as a whole."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from groundrisk_cli.diagnostics.catalogue.crashes import runs_not_trimmed, runs_unfinished
from groundrisk_cli.diagnostics.catalogue.route_files import flight_model_of_other_vehicle
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.features.simulate.crash import Crash
from groundrisk_cli.spec.mission import Mission

_OTHER_VEHICLE_FROM = 2.0  # times heavier or lighter than the aircraft: such a model is of another vehicle


@dataclass(frozen=True)
class RunCounts:
    """How many runs ended in each way."""

    total: int
    crashed: int
    diverged: int
    still_flying: int
    untrimmed: int  # that did not begin in steady flight, however they ended


def count_runs(crashes: Sequence[Crash]) -> RunCounts:
    """From the end of each run."""
    statuses = [crash.status for crash in crashes]
    return RunCounts(
        total=len(crashes),
        crashed=statuses.count("crashed"),
        diverged=statuses.count("diverged"),
        still_flying=statuses.count("still_flying"),
        untrimmed=sum(not crash.is_trimmed for crash in crashes),
    )


def refuse_if_none_crashed(mission: Mission, model_name: str, counts: RunCounts) -> None:
    """Raises an input error if there is no impact to make a table of."""
    if not counts.crashed:
        fact = f"none of the {counts.total} runs of {model_name} came down: {counts.diverged} diverged"
        raise input_error(mission.where("aircraft.jsbsim"), f"{fact}. Check the model.")


def check_runs(mission: Mission, model_name: str, model_mass: float, counts: RunCounts) -> Iterator[Diagnostic]:
    """Why the crashes of a model, whose mass is in kg, may not be those of the mission's aircraft."""
    if counts.crashed < counts.total:
        yield runs_unfinished(counts.total, counts.diverged, counts.still_flying)
    if counts.untrimmed:
        yield runs_not_trimmed(model_name, counts.untrimmed, counts.total)
    mass = mission.aircraft.mass
    if not mass / _OTHER_VEHICLE_FROM < model_mass < mass * _OTHER_VEHICLE_FROM:
        yield flight_model_of_other_vehicle(model_name, model_mass, mass)

"""One crash in JSBSim. Worker processes import this file, so it imports nothing heavy but JSBSim itself.

The aircraft flies north in the air of its failure height. The caller adds that air's own motion.
"""

import math
import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from jsbsim import FGFDMExec

RunStatus = Literal["crashed", "diverged", "still_flying"]

_FOOT = 0.3048  # m
_POUND = 0.45359237  # kg
_STANDARD_OUTPUT = 1  # as a file descriptor
_STANDARD_ERROR = 2
_LONGEST_MESSAGE = 300  # characters of an error of JSBSim's

_FULL_TRIM = 1  # JSBSim's number for a trim in straight flight
_TURNING_TRIM = 5  # and for one in a steady turn
_ALL_ENGINES = -1  # as JSBSim's number of an engine
_STEEPEST_PATH = 89  # degrees, up or down, at which a run starts
_GROUND_CLEARANCE = 300.0  # m from the ground down to JSBSim's own, so that no wheel or ground effect comes into it

_MOST_STEPS = 240  # of the simulation, between two looks at the aircraft
_MOST_STEPS_IN_SHEAR = 12  # the same, where each look must also update the wind
_SPEED_GAIN = 20  # m/s that the aircraft may gain between two looks
_LOWEST_WIND = 1.8  # m, below which the wind falls no further, as in physics/wind.py
_TINY_SINK = 1e-9  # m/s, in the place of a sink rate of 0

_FASTEST = 1000.0  # m/s: past this a run has diverged
_DEEPEST = -50  # m above the ground: the same
_HIGHEST = 1e5  # m above the ground: the same
_SLOWEST_SINK = 0.1  # m/s: a run that takes longer than this would, and the extra time below, never comes down
_EXTRA_TIME = 300.0  # s


@dataclass(frozen=True)
class JsbsimModel:
    """Where JSBSim finds an aircraft."""

    file: str  # without .xml, and relative to `folder`
    folder: str  # of the files that the aircraft names
    engines: str  # the folder of JSBSim's engines
    systems: str  # the folder of its systems


@dataclass(frozen=True)
class FailureStart:
    """The state in which the engine stops."""

    height: float  # m above the ground
    ground: float  # m above sea level
    airspeed: float  # horizontal, m/s
    climb: float  # m/s, positive up
    bank: float  # degrees to the right
    wind: complex  # m/s along the nose + i to its right, at that height
    shear: float  # the exponent of the wind's power law


@dataclass(frozen=True)
class Crash:
    """The end of a run, relative to the air of the failure's height. Its figures are NaN unless it crashed."""

    status: RunStatus
    is_trimmed: bool  # whether it began in steady flight
    time: float = math.nan  # s since the failure
    place: complex = complex(math.nan, math.nan)  # m along the nose + i to its right
    velocity: complex = complex(math.nan, math.nan)  # m/s, in the same directions
    sink: float = math.nan  # m/s, positive down


def silence() -> None:
    """Discards all that this process prints. JSBSim prints to standard output, which is for results."""
    os.environ["JSBSIM_DEBUG"] = "0"
    for stream in (_STANDARD_OUTPUT, _STANDARD_ERROR):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    # It also prints paths through Python, and fails on one that the code page of Windows cannot hold.
    sys.stdout = sys.stderr = Path(os.devnull).open("w", encoding="utf-8", errors="replace")  # noqa: SIM115


def mass_or_fault(model: JsbsimModel) -> float | str:
    """The model's mass in kg; or else why it does not load."""
    try:
        simulator = _load(model)
        simulator.run_ic()
        return float(simulator["inertia/weight-lbs"]) * _POUND
    except Exception as error:  # JSBSim raises many kinds
        on_one_line = " ".join(str(error).split())
        return on_one_line[:_LONGEST_MESSAGE] or type(error).__name__


def fly_failure(model: JsbsimModel, start: FailureStart) -> Crash:
    """Stops the engines in that state, and flies on with frozen controls."""
    import jsbsim

    simulator = _load(model)
    is_trimmed = False
    try:
        is_trimmed = _trim(simulator, start)
        _stop_engines(simulator)
        return _fly_to_the_ground(simulator, start, is_trimmed)
    except jsbsim.BaseError:
        return Crash("diverged", is_trimmed)


def _load(model: JsbsimModel) -> "FGFDMExec":
    import jsbsim

    simulator = jsbsim.FGFDMExec(None)
    simulator.set_debug_level(0)
    if not simulator.load_model_with_paths(model.file, model.folder, model.engines, model.systems, False):
        raise ValueError("it is no aircraft, or a file that it names is missing")
    # No wheel ever touches, and the wheels take a fifth of the time.
    simulator["simulation/models/FGGroundReactions/enabled"] = 0
    return simulator


def _trim(simulator: "FGFDMExec", start: FailureStart) -> bool:
    """Puts the aircraft in steady flight, or as near to that as it can be put. Gives whether the flight is steady."""
    import jsbsim

    path_angle = math.degrees(math.atan2(start.climb, start.airspeed))
    simulator["ic/terrain-elevation-ft"] = (start.ground - _GROUND_CLEARANCE) / _FOOT
    simulator["ic/h-sl-ft"] = (start.ground + start.height) / _FOOT
    simulator["ic/vt-fps"] = math.hypot(start.airspeed, start.climb) / _FOOT
    simulator["ic/gamma-deg"] = max(min(path_angle, _STEEPEST_PATH), -_STEEPEST_PATH)
    simulator["ic/phi-deg"] = start.bank
    simulator["ic/psi-true-deg"] = 0
    simulator.run_ic()
    simulator["propulsion/set-running"] = _ALL_ENGINES
    try:
        simulator.do_trim(_TURNING_TRIM if start.bank else _FULL_TRIM)
    except jsbsim.TrimFailureError:
        return False
    return True


def _stop_engines(simulator: "FGFDMExec") -> None:
    simulator["propulsion/magneto_cmd"] = 0
    simulator["propulsion/cutoff_cmd"] = 1
    for engine in range(simulator.get_propulsion().get_num_engines()):
        simulator[f"fcs/throttle-cmd-norm[{engine}]"] = 0
        simulator[f"fcs/mixture-cmd-norm[{engine}]"] = 0
        simulator[f"propulsion/engine[{engine}]/set-running"] = 0


def _fly_to_the_ground(simulator: "FGFDMExec", start: FailureStart, is_trimmed: bool) -> Crash:
    time_step = simulator.get_delta_t()
    run_one_step = simulator.run
    has_shear = bool(start.shear and start.wind)
    most_steps = _MOST_STEPS_IN_SHEAR if has_shear else _MOST_STEPS
    time_limit = _EXTRA_TIME + start.height / _SLOWEST_SINK
    height = start.height
    speed = math.hypot(start.airspeed, start.climb)
    while height > 0:
        # So few steps that not even a dive could pass the ground unseen.
        safe_steps = int(height / (speed + _SPEED_GAIN) / time_step)
        for _ in range(max(min(safe_steps, most_steps), 1)):
            run_one_step()
        height = simulator["position/h-sl-ft"] * _FOOT - start.ground
        speed = simulator["velocities/vt-fps"] * _FOOT
        if not (speed < _FASTEST and _DEEPEST < height < _HIGHEST):  # NaN fails this too
            return Crash("diverged", is_trimmed)
        if simulator.get_sim_time() > time_limit:
            return Crash("still_flying", is_trimmed)
        if has_shear:
            _set_wind(simulator, start, height)
    return _impact(simulator, -height, time_step, is_trimmed)


def _set_wind(simulator: "FGFDMExec", start: FailureStart, height: float) -> None:
    """The wind at `height` [m], relative to the air of the failure's height."""
    share_left = (max(height, _LOWEST_WIND) / max(start.height, _LOWEST_WIND)) ** start.shear
    change = start.wind * (share_left - 1) / _FOOT
    simulator["atmosphere/wind-north-fps"] = change.real
    simulator["atmosphere/wind-east-fps"] = change.imag


def _impact(simulator: "FGFDMExec", depth: float, time_step: float, is_trimmed: bool) -> Crash:
    """The last step ended `depth` metres under the ground. This goes back to where it met the ground."""
    north = simulator["velocities/v-north-fps"] * _FOOT
    east = simulator["velocities/v-east-fps"] * _FOOT
    sink = simulator["velocities/v-down-fps"] * _FOOT
    velocity = complex(north, east)
    # It starts at latitude 0 and longitude 0, where north and east are the z and y of the Earth's frame.
    place = complex(simulator["position/ecef-z-ft"], simulator["position/ecef-y-ft"]) * _FOOT
    time_under_ground = min(depth / max(sink, _TINY_SINK), time_step)
    time = simulator.get_sim_time() - time_under_ground
    return Crash("crashed", is_trimmed, time, place - velocity * time_under_ground, velocity, sink)

"""One crash in JSBSim. Worker processes import this file, so it imports nothing heavy but JSBSim itself.

The aircraft flies north in the air of its failure height. The caller adds that air's own motion.
"""

import math
import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

RunStatus = Literal["crashed", "diverged", "still_flying"]

FOOT = 0.3048
_BELOW = 300.0  # m from the ground down to JSBSim's own, so that no wheel or ground effect comes into it
_FASTEST = 1000.0  # m/s: past this a run has diverged
_SLOWEST_SINK, _GRACE = 0.1, 300.0  # m/s and s, for a run that never comes down
_MOST_STEPS, _STEPS_IN_SHEAR = 240, 12  # between two looks at the aircraft
_FULL_TRIM, _TURNING_TRIM = 1, 5
_LOWEST_WIND = 1.8  # m, as in physics/wind.py


@dataclass(frozen=True)
class Model:
    """Where JSBSim finds an aircraft."""

    file: str  # without .xml, and relative to `folder`
    folder: str
    engines: str
    systems: str


@dataclass(frozen=True)
class FailureStart:
    height: float  # m above the ground
    ground: float  # m above sea level
    airspeed: float  # horizontal, m/s
    climb: float
    bank: float  # degrees
    wind: complex  # m/s along the nose + i to its right, at that height
    shear: float  # the exponent of the wind's power law


@dataclass(frozen=True)
class Crash:
    status: RunStatus
    is_trimmed: bool
    time: float = math.nan  # s
    place: complex = complex(math.nan, math.nan)  # m along the nose + i to its right
    velocity: complex = complex(math.nan, math.nan)
    sink: float = math.nan


def silence() -> None:
    """JSBSim prints to standard output, which is for results."""
    os.environ["JSBSIM_DEBUG"] = "0"
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    # It also prints paths through Python, and fails on one that the code page of Windows cannot hold.
    sys.stdout = sys.stderr = Path(os.devnull).open("w", encoding="utf-8", errors="replace")  # noqa: SIM115


def loaded(model: Model) -> Any:
    import jsbsim

    fdm = jsbsim.FGFDMExec(None)
    fdm.set_debug_level(0)
    if not fdm.load_model_with_paths(model.file, model.folder, model.engines, model.systems, False):
        raise ValueError("it is no aircraft, or a file that it names is missing")
    fdm["simulation/models/FGGroundReactions/enabled"] = 0  # no wheel ever touches, and they take a fifth of the time
    return fdm


def mass_of(model: Model) -> float | str:
    """In kg; or else why the model does not load."""
    try:
        fdm = loaded(model)
        fdm.run_ic()
        return float(fdm["inertia/weight-lbs"]) * 0.45359237
    except Exception as error:  # JSBSim raises many kinds
        return " ".join(str(error).split())[:300] or type(error).__name__


def trimmed(fdm: Any, start: FailureStart) -> bool:
    """Puts the aircraft in steady flight, or as near to that state as it can be put."""
    import jsbsim

    conditions = {
        "terrain-elevation-ft": (start.ground - _BELOW) / FOOT,
        "h-sl-ft": (start.ground + start.height) / FOOT,
        "vt-fps": math.hypot(start.airspeed, start.climb) / FOOT,
        "gamma-deg": max(min(math.degrees(math.atan2(start.climb, start.airspeed)), 89), -89),
        "phi-deg": start.bank,
        "psi-true-deg": 0,
    }
    for name, value in conditions.items():
        fdm[f"ic/{name}"] = value
    fdm.run_ic()
    fdm["propulsion/set-running"] = -1
    try:
        fdm.do_trim(_TURNING_TRIM if start.bank else _FULL_TRIM)
    except jsbsim.TrimFailureError:
        return False
    return True


def stop_engines(fdm: Any) -> None:
    fdm["propulsion/magneto_cmd"], fdm["propulsion/cutoff_cmd"] = 0, 1
    for engine in range(fdm.get_propulsion().get_num_engines()):
        for name in ("fcs/throttle-cmd-norm[{}]", "fcs/mixture-cmd-norm[{}]", "propulsion/engine[{}]/set-running"):
            fdm[name.format(engine)] = 0


def crash(model: Model, start: FailureStart) -> Crash:
    import jsbsim

    fdm, is_trimmed = loaded(model), False
    try:
        is_trimmed = trimmed(fdm, start)
        stop_engines(fdm)  # and no control is touched again
        return _to_the_ground(fdm, start, is_trimmed)
    except jsbsim.BaseError:
        return Crash("diverged", is_trimmed)


def _to_the_ground(fdm: Any, start: FailureStart, is_trimmed: bool) -> Crash:
    step, run, height, speed = fdm.get_delta_t(), fdm.run, start.height, math.hypot(start.airspeed, start.climb)
    has_shear, longest = bool(start.shear and start.wind), _GRACE + start.height / _SLOWEST_SINK
    while height > 0:
        # So few steps that not even a dive could pass the ground unseen.
        steps = int(height / (speed + 20) / step)
        for _ in range(max(min(steps, _STEPS_IN_SHEAR if has_shear else _MOST_STEPS), 1)):
            run()
        height, speed = fdm["position/h-sl-ft"] * FOOT - start.ground, fdm["velocities/vt-fps"] * FOOT
        if not (speed < _FASTEST and -50 < height < 1e5):  # NaN fails this too
            return Crash("diverged", is_trimmed)
        if fdm.get_sim_time() > longest:
            return Crash("still_flying", is_trimmed)
        if has_shear:
            left = (max(height, _LOWEST_WIND) / max(start.height, _LOWEST_WIND)) ** start.shear
            change = start.wind * (left - 1) / FOOT
            fdm["atmosphere/wind-north-fps"], fdm["atmosphere/wind-east-fps"] = change.real, change.imag
    north, east, sink = (fdm[f"velocities/v-{way}-fps"] * FOOT for way in ("north", "east", "down"))
    # It starts at latitude 0 and longitude 0, where north and east are the z and y of the Earth's frame.
    place, late = (
        complex(fdm["position/ecef-z-ft"], fdm["position/ecef-y-ft"]) * FOOT,
        min(-height / max(sink, 1e-9), step),
    )
    velocity = complex(north, east)
    return Crash("crashed", is_trimmed, fdm.get_sim_time() - late, place - velocity * late, velocity, sink)

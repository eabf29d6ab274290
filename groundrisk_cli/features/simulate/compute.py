"""Draws states along a flight, has each flown to the ground, and gives the table of crashes."""

import math
import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from groundrisk_cli.diagnostics.catalogue.crashes import runs_not_trimmed, runs_unfinished
from groundrisk_cli.diagnostics.catalogue.route_files import flight_model_of_other_vehicle
from groundrisk_cli.diagnostics.diagnostic import Diagnostic, as_entries
from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.engine.parallel.processes import process_pool
from groundrisk_cli.engine.parallel.progress import Progress
from groundrisk_cli.engine.parallel.threads import available_threads
from groundrisk_cli.engine.sampling.states import planned_states
from groundrisk_cli.features.simulate.crash import Crash, FailureStart, crash, mass_of, silence
from groundrisk_cli.features.simulate.flight_model import DEFAULT, model_file, offline_copy
from groundrisk_cli.features.simulate.result import Simulation
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.failure_state import FailureStates
from groundrisk_cli.spec.formats import STUDY_FORMAT
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.summaries.assumptions import flight_assumptions
from groundrisk_cli.summaries.parts import Summary
from groundrisk_cli.summaries.wind import describe_wind
from groundrisk_cli.version import __version__

_DRAWS = 4096
_LOWEST = 5.0  # m: from lower, distance over height says nothing of other heights
_OTHER_MASS = 2.0  # times


@dataclass(frozen=True)
class _Failure:
    time: float  # s since take-off
    start: FailureStart
    nose: complex  # along the track + i to its right


def simulate(
    mission: Mission,
    flight: Flight,
    terrain: Terrain | None,
    runs: int,
    seed: int,
    threads: int | None,
    progress: Progress,
) -> Simulation:
    file, where = model_file(mission), mission.where("aircraft.jsbsim")
    # Fresh processes, so that JSBSim's output and its faults stay out of this one.
    processes = min(threads or available_threads(), runs)
    with tempfile.TemporaryDirectory() as scratch, process_pool(processes, "spawn", silence) as pool:
        model = offline_copy(file, Path(scratch))
        loading, crashes = pool.submit(mass_of, model), []
        try:
            failures = list(_failures(mission, flight, terrain, runs, np.random.default_rng(seed)))
            if isinstance(mass := loading.result(), str):
                raise input_error(where, f"JSBSim cannot load {file.name}: {mass.rstrip('.')}. Check it with JSBSim.")
            for each in pool.map(partial(crash, model), [failure.start for failure in failures]):
                crashes.append(each)
                progress(len(crashes) / runs)
        except BrokenProcessPool:
            raise input_error(where, f"JSBSim broke down while it flew {file.name}. Check it with JSBSim.") from None
        finally:
            pool.shutdown(cancel_futures=True)
    rows: Summary = [_row(number, *pair) for number, pair in enumerate(zip(failures, crashes, strict=True), 1)]
    down, statuses = [row for row in rows if row["status"] == "crashed"], Counter(each.status for each in crashes)
    if not down:
        raise input_error(
            where,
            f"none of the {runs} runs of {file.stem} came down: {statuses['diverged']} diverged. Check the model.",
        )
    untrimmed = sum(not each.is_trimmed for each in crashes)
    summary: Summary = {
        "format": STUDY_FORMAT,
        "name": mission.name,
        "aircraft": mission.aircraft.name,
        "distance_m": flight.distance,
        "duration_s": flight.duration,
        "model": file.stem,
        "seed": seed,
        "runs": runs,
        "crashed": len(down),
        "diverged": statuses["diverged"],
        "still_flying": statuses["still_flying"],
        "untrimmed": untrimmed,
        "mean_distance_m": float(np.mean([row["distance"] for row in down])),
        "max_distance_m": max(row["distance"] for row in down),
        "mean_impact_speed": float(np.mean([row["impact_speed"] for row in down])),
        "wind": describe_wind(mission.wind, {}),
        "terrain": terrain.description if terrain else None,
        "assumptions": [
            *flight_assumptions(mission, flight, terrain),
            *[f"aircraft.jsbsim: {DEFAULT}, a Cessna 172"] * (mission.aircraft.jsbsim is None),
            f"failures: at any moment above {_LOWEST:g} m, over level ground, in the standard atmosphere",
        ],
        "version": __version__,
    }
    diagnostics = [*_check(summary, mass, mission), *flight.plan.diagnostics]
    return Simulation(summary | {"warnings": as_entries(diagnostics)}, rows)


def _failures(
    mission: Mission, flight: Flight, terrain: Terrain | None, runs: int, random: np.random.Generator
) -> Iterator[_Failure]:
    """One in each equal share of the time aloft, with the wind and errors of a draw picked at random."""
    aloft = _above(flight.segments, _LOWEST)
    if not len(aloft):
        raise input_error(
            mission.where("route"), f"never rises above {_LOWEST:g} m, so there is no fall to fly. Check it."
        )
    ends = np.cumsum(aloft.duration)
    moments = (np.arange(runs) + random.random(runs)) / runs * ends[-1]
    chosen = np.searchsorted(ends, moments)
    states = aloft[chosen].at(1 - (ends[chosen] - moments) / aloft.duration[chosen])
    ground = terrain.elevation(states.lon, states.lat) if terrain else np.nan_to_num(states.altitude - states.height)
    rate = np.radians(states.turn) * states.laps / states.duration
    banks = np.degrees(np.arctan(states.speed * rate / mission.atmosphere.gravity))
    drawn, shear = FailureStates(mission.wind, mission.aircraft.navigation, Draws(_DRAWS)), mission.wind.shear
    for run, draw in enumerate(random.integers(_DRAWS, size=runs)):
        state = drawn.at(planned_states(states[run : run + 1]))
        height, airspeed, sink = (float(values[0, draw]) for values in vars(state.launch).values())
        nose = complex(state.nose_along[0, draw], state.nose_right[0, draw])
        wind = complex(state.wind_along[0, draw], state.wind_right[0, draw]) / nose
        level = max(height, _LOWEST), float(ground[run])
        start = FailureStart(*level, airspeed, -sink, float(banks[run]), wind, shear.exponent if shear else 0.0)
        yield _Failure(float(states.time[run]), start, nose)


def _above(segments: Segments, height: float) -> Segments:
    with np.errstate(divide="ignore", invalid="ignore"):
        crossing = np.nan_to_num((height - segments.height) / segments.rise).clip(0, 1)
    start, end = np.where(segments.rise > 0, crossing, 0), np.where(segments.rise < 0, crossing, 1)
    kept = (end > start) & (np.maximum(segments.height, segments.height + segments.rise) >= height)
    return segments[kept].portion(start[kept], end[kept])


def _row(number: int, failure: _Failure, ending: Crash) -> dict[str, Any]:
    place = (ending.place + failure.start.wind * ending.time) * failure.nose
    speed = abs(ending.velocity + failure.start.wind)
    figures = {
        "failure_time": failure.time,
        "height": failure.start.height,
        "distance": abs(place),
        "along_track": place.real,
        "cross_track": place.imag,
        "impact_speed": math.hypot(speed, ending.sink),
        "impact_angle": abs(math.degrees(math.atan2(ending.sink, speed))),
        "fall_time": ending.time,
    }
    rounded = {key: None if math.isnan(value) else round(value, 3) for key, value in figures.items()}
    return {"run": number, **rounded, "trimmed": str(ending.is_trimmed).lower(), "status": ending.status}


def _check(summary: Summary, mass: float, mission: Mission) -> Iterator[Diagnostic]:
    runs, own = summary["runs"], mission.aircraft.mass
    if summary["crashed"] < runs:
        yield runs_unfinished(runs, summary["diverged"], summary["still_flying"])
    if summary["untrimmed"]:
        yield runs_not_trimmed(summary["model"], summary["untrimmed"], runs)
    if not own / _OTHER_MASS < mass < own * _OTHER_MASS:
        yield flight_model_of_other_vehicle(summary["model"], mass, own)

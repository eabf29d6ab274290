"""Has failures along a flight flown to the ground, and gives the table of crashes."""

import math
import tempfile
from collections.abc import Callable
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from groundrisk_cli.diagnostics.diagnostic import as_entries
from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.engine.parallel.processes import process_pool
from groundrisk_cli.engine.parallel.progress import Progress
from groundrisk_cli.engine.parallel.threads import available_threads
from groundrisk_cli.features.simulate.checks import check_runs, count_runs, refuse_if_none_crashed
from groundrisk_cli.features.simulate.crash import Crash, fly_failure, mass_or_fault, silence
from groundrisk_cli.features.simulate.failures import LOWEST_FAILURE, EngineFailure, draw_failures
from groundrisk_cli.features.simulate.flight_model import DEFAULT_MODEL, model_file, offline_copy
from groundrisk_cli.features.simulate.result import CrashRow, Simulation, SimulationSummary
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.spec.formats import STUDY_FORMAT
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.summaries.assumptions import flight_assumptions
from groundrisk_cli.summaries.wind import describe_wind
from groundrisk_cli.version import __version__

_DECIMALS = 3  # of the table's figures


class _FlownRuns(NamedTuple):
    model_mass: float  # kg
    failures: list[EngineFailure]
    crashes: list[Crash]  # one for each failure


def simulate(
    mission: Mission,
    flight: Flight,
    terrain: Terrain | None,
    runs: int,
    seed: int,
    threads: int | None,
    progress: Progress,
) -> Simulation:
    """Flies that many engine failures in JSBSim. The same seed gives the same table, whatever the threads."""
    file = model_file(mission)
    processes = min(threads or available_threads(), runs)
    make_failures = partial(draw_failures, mission, flight, terrain, runs, seed)
    flown = _fly_runs(file, mission.where("aircraft.jsbsim"), make_failures, processes, progress)
    counts = count_runs(flown.crashes)
    refuse_if_none_crashed(mission, file.stem, counts)
    rows = [
        _crash_row(number, failure, crash)
        for number, (failure, crash) in enumerate(zip(flown.failures, flown.crashes, strict=True), start=1)
    ]
    # Only the runs that crashed have these figures.
    distances = [row["distance"] for row in rows if row["distance"] is not None]
    impact_speeds = [row["impact_speed"] for row in rows if row["impact_speed"] is not None]
    summary: SimulationSummary = {
        "format": STUDY_FORMAT,
        "name": mission.name,
        "aircraft": mission.aircraft.name,
        "distance_m": flight.distance,
        "duration_s": flight.duration,
        "model": file.stem,
        "seed": seed,
        "runs": runs,
        "crashed": counts.crashed,
        "diverged": counts.diverged,
        "still_flying": counts.still_flying,
        "untrimmed": counts.untrimmed,
        "mean_distance_m": float(np.mean(distances)),
        "max_distance_m": max(distances),
        "mean_impact_speed": float(np.mean(impact_speeds)),
        "wind": describe_wind(mission.wind, {}),
        "terrain": terrain.description if terrain else None,
        "assumptions": _assumptions(mission, flight, terrain),
        "version": __version__,
        "warnings": as_entries([*check_runs(mission, file.stem, flown.model_mass, counts), *flight.plan.diagnostics]),
    }
    return Simulation(summary, rows)


def _fly_runs(
    file: Path, where: Where, make_failures: Callable[[], list[EngineFailure]], processes: int, progress: Progress
) -> _FlownRuns:
    """In fresh processes, so that JSBSim's output and its faults stay out of this one."""
    with tempfile.TemporaryDirectory() as scratch, process_pool(processes, "spawn", silence) as pool:
        model = offline_copy(file, Path(scratch))
        loading = pool.submit(mass_or_fault, model)
        try:
            failures = make_failures()  # while the first process starts and loads the model
            mass = loading.result()
            if isinstance(mass, str):
                raise input_error(where, f"JSBSim cannot load {file.name}: {mass.rstrip('.')}. Check it with JSBSim.")
            crashes = []
            for crash in pool.map(partial(fly_failure, model), [failure.start for failure in failures]):
                crashes.append(crash)
                progress(len(crashes) / len(failures))
        except BrokenProcessPool:
            raise input_error(where, f"JSBSim broke down while it flew {file.name}. Check it with JSBSim.") from None
        finally:
            pool.shutdown(cancel_futures=True)
    return _FlownRuns(mass, failures, crashes)


def _crash_row(number: int, failure: EngineFailure, crash: Crash) -> CrashRow:
    """Adds the motion of the air in which the run was flown, and turns the place from the nose to the track."""
    wind = failure.start.wind
    place = (crash.place + wind * crash.time) * failure.nose
    ground_speed = abs(crash.velocity + wind)
    return {
        "run": number,
        "failure_time": _rounded(failure.time),
        "height": _rounded(failure.start.height),
        "distance": _rounded(abs(place)),
        "along_track": _rounded(place.real),
        "cross_track": _rounded(place.imag),
        "impact_speed": _rounded(math.hypot(ground_speed, crash.sink)),
        "impact_angle": _rounded(abs(math.degrees(math.atan2(crash.sink, ground_speed)))),
        "fall_time": _rounded(crash.time),
        "trimmed": "true" if crash.is_trimmed else "false",
        "status": crash.status,
    }


def _rounded(figure: float) -> float | None:
    return None if math.isnan(figure) else round(figure, _DECIMALS)


def _assumptions(mission: Mission, flight: Flight, terrain: Terrain | None) -> list[str]:
    assumptions = list(flight_assumptions(mission, flight, terrain))
    if mission.aircraft.jsbsim is None:
        assumptions.append(f"aircraft.jsbsim: {DEFAULT_MODEL}, a Cessna 172")
    assumptions.append(
        f"failures: at any moment above {LOWEST_FAILURE:g} m, over level ground, in the standard atmosphere"
    )
    return assumptions

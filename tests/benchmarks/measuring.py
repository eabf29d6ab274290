"""What all benchmarks share: the reference mission, and ways to time a job and to weigh a process."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from groundrisk_cli.engine.preparation.case import read_case
from groundrisk_cli.features.assess.compute import assess_case
from tests.support import SHARED

MISSION = SHARED / "reference-mission.yaml"
ROUTE = SHARED / "data/routes/kolding_aalborg_original.csv"  # of that mission
EUROPE = "population.file=data/population/europe_census_1km.tif"  # an override
LONG_ENDURANCE = "aircraft.endurance=40 h"  # an override
COMMAND = str(Path(sys.executable).with_name("groundrisk"))
# The least that any run can take: importing the libraries.
IMPORT_FLOOR = [sys.executable, "-c", "import typer, numpy, numba, xarray, netCDF4, pyproj, yaml, rich, rasterio"]
# A child's peak memory starts at its parent's, so a small process starts it and reports.
_PRINT_PEAK_MEMORY = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


@dataclass(frozen=True)
class Measurement:
    """One row of the table of results. It has one target, or none."""

    name: str
    value: float
    at_most: float | None = None
    at_least: float | None = None
    detail: str = ""

    @property
    def is_missed(self):
        if self.at_most is not None:
            return not self.value <= self.at_most
        if self.at_least is not None:
            return not self.value >= self.at_least
        return False

    @property
    def target(self):
        if self.at_most is not None:
            return f"<= {self.at_most}"
        if self.at_least is not None:
            return f">= {self.at_least}"
        return ""


def time_ratio(name, seconds, base_seconds, **target):
    """A measurement of one time over another, with both as its detail."""
    return Measurement(name, seconds / base_seconds, detail=f"{seconds:.2f} s / {base_seconds:.2f} s", **target)


def fastest(*jobs, rounds=9):
    """The best time [s] of each job. They take turns, so that a busy spell slows them alike."""
    best = [np.inf] * len(jobs)
    for _ in range(rounds):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def fastest_processes(*commands, rounds=9):
    """The best time [s] of each command, as a whole process."""
    return fastest(*(partial(run_process, command) for command in commands), rounds=rounds)


def fastest_assessments(*overrides_by_case, rounds):
    """The best time [s] to read and assess the reference mission in this process, with each list of overrides."""
    return fastest(*(partial(read_and_assess, overrides) for overrides in overrides_by_case), rounds=rounds)


def read_and_assess(overrides=()):
    return assess_case(read_case(MISSION, overrides), None)


def run_process(command, **environment):
    return subprocess.run(command, check=True, capture_output=True, text=True, env=os.environ | environment)


def assess_command(folder, *overrides):
    return [COMMAND, "assess", str(MISSION), "--out", str(folder / "out"), *(f"--set={text}" for text in overrides)]


def peak_megabytes(command):
    peak = int(run_process([sys.executable, "-c", _PRINT_PEAK_MEMORY, *command]).stdout)
    bytes_a_unit = 1 if sys.platform == "darwin" else 1024
    return peak * bytes_a_unit / 1e6


def write_ten_laps(path):
    """Writes the reference route, five times there and back. Gives the overrides that fly it."""
    header, *points = ROUTE.read_text().splitlines()
    path.write_text("\n".join([header, *(points + points[::-1]) * 5]))
    return [f"route.file={path}", LONG_ENDURANCE, EUROPE]

"""Benchmarks on data as fine as an applicant's: people at 100 m, terrain at 30 m, and a year of wind with shear."""

import sys
from functools import partial

from groundrisk_cli.engine.calculation import calculate
from groundrisk_cli.engine.preparation.case import read_case
from tests.benchmarks.measuring import (
    COMMAND,
    Measurement,
    assess_command,
    fastest,
    fastest_processes,
    peak_megabytes,
    run_process,
    time_ratio,
)
from tests.support import SHARED

_ONE_WAY = "[[56.15, 10.13, 0], [56.15, 10.13, 80], [56.16, 10.17, 80], [56.175, 10.19, 80], [56.19, 10.2, 30]]"


def fine_data(folder):
    run_process([sys.executable, SHARED / "field/make_missions.py", folder / "field"])
    city = folder / "field/city.yaml"
    long = folder / "field/long.yaml"
    survey = SHARED / "cases/engine/slow-small-survey/mission.yaml"
    out = ["--out", str(folder / "fine")]
    works = [
        ("A delivery of 13 km in a city", ["assess", city, *out], 1.5),
        ("The same with --report", ["assess", city, *out, "--report"], 2.5),
        ("178 km on fine data", ["assess", long, *out], 3),
        ("A survey of 3 km at changing heights", ["assess", survey, *out], 1.3),
        (
            "reroute of the delivery, one way",
            ["reroute", city, f"--set=route.waypoints={_ONE_WAY}", "--out", folder / "new"],
            8,
        ),
    ]
    commands = [[COMMAND, *arguments] for _, arguments, _ in works]
    for command in commands:
        run_process(command)
    reference, *times = fastest_processes(assess_command(folder), *commands, rounds=5)
    for (name, _, target), seconds in zip(works, times, strict=True):
        yield time_ratio(f"{name} / the reference run", seconds, reference, at_most=target)
    yield Measurement("Peak memory of the 178 km, MB", peak_megabytes([COMMAND, "assess", long, *out]), at_most=700)
    yield _two_threads(long)


def _two_threads(mission):
    """Each run has a case of its own, so that it decodes the files as a new process would."""
    rounds = 5
    cases = [read_case(mission, []) for _ in range(2 * rounds)]

    def run_on(threads):
        calculate(cases.pop(), threads)

    one, two = fastest(partial(run_on, 1), partial(run_on, 2), rounds=rounds)
    return time_ratio("One thread / two, in the whole calculation of the 178 km", one, two, at_least=1.6)

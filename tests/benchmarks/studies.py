"""Benchmarks of the other commands: `simulate`, `sweep`, `sora`, `reroute` and `map`."""

import json
import multiprocessing
import tempfile
from functools import partial

import numpy as np
import pandas as pd
from distributed import LocalCluster

from groundrisk_cli.engine.parallel.threads import available_threads
from tests.benchmarks.measuring import (
    COMMAND,
    MISSION,
    Measurement,
    assess_command,
    fastest,
    fastest_processes,
    peak_megabytes,
    run_process,
    time_ratio,
)
from tests.benchmarks.stepping import STEPS_A_SECOND, bare_stepping
from tests.support import ROOT

_TEN_WIND_SPEEDS = "--vary=wind.speed.mean=1:10:1"
_WINDS = (_TEN_WIND_SPEEDS, "--vary=wind.from.mean=0:324:36")  # 100 cases
_SCALES = ("--vary=events.ballistic.rate=0.0001:0.01:0.0001", "--vary=events.parachute.exposed=0.01:1:0.01")  # 10,000
_TEN_GLIDE_RATES = "--vary=events.glide.rate=0.001:0.01:0.001"


def simulation(folder):
    """Bare stepping is as many steps of the same crash, in as many processes at once, timed around the loop alone."""
    sample = ROOT / "sample_missions/wu-cessna.yaml"
    cores = available_threads()
    command = [COMMAND, "simulate", str(sample), "--out", str(folder / "sim"), "--runs", str(200 * cores)]
    simulated = bare = np.inf
    with multiprocessing.get_context("spawn").Pool(cores) as pool:
        for _ in range(2):
            simulated = min(simulated, *fastest_processes(command, rounds=1))
            steps = STEPS_A_SECOND * pd.read_csv(folder / "sim/crashes.csv")["fall_time"].sum() / cores
            bare = min(bare, np.mean(pool.map(bare_stepping, [steps] * cores)))
    detail = f"{simulated:.1f} s / {bare:.1f} s"
    yield Measurement("simulate / bare JSBSim stepping, per core", simulated / bare, at_most=1.3, detail=detail)


def sweeps(folder):
    def sweep_command(*flags):
        """Each has a new folder, so that it finds no saved cases."""
        return [COMMAND, "sweep", str(MISSION), "--out", tempfile.mkdtemp(dir=folder), *flags]

    def sweep_job(*flags):
        return lambda: run_process(sweep_command(*flags))

    one_run = partial(run_process, assess_command(folder))
    one, winds, scales = fastest(one_run, sweep_job(*_WINDS), sweep_job(*_SCALES), rounds=3)
    yield Measurement("100 wind cases / one run", winds / one, at_most=20, detail=f"{winds:.1f} s / {one:.2f} s")
    yield time_ratio("10,000 cases of rates and exposure / one run", scales, one, at_most=3)

    for name, few_cases, many_cases in (
        ("wind", [_TEN_WIND_SPEEDS], _WINDS),
        ("rate and exposure", _SCALES, [*_SCALES, _TEN_GLIDE_RATES]),
    ):
        few = peak_megabytes(sweep_command(*few_cases))
        many = peak_megabytes(sweep_command(*many_cases))
        detail = f"{many:.0f} MB / {few:.0f} MB"
        yield Measurement(f"Memory of ten times the cases of {name}", many / few, at_most=1.2, detail=detail)

    cluster = partial(LocalCluster, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with cluster(n_workers=1) as single, cluster(n_workers=2) as pair:
        on_one = sweep_job(*_WINDS, "--scheduler", single.scheduler_address)
        on_two = sweep_job(*_WINDS, "--scheduler", pair.scheduler_address)
        one, two = fastest(on_one, on_two, rounds=3)
    detail = f"{one:.1f} s / {two:.1f} s"
    yield Measurement("One Dask worker / two, for the 100 wind cases", one / two, at_least=1.7, detail=detail)


def sora(folder):
    command = _study_command("sora", folder, "--set=sora.arc=b")
    reference, seconds = fastest_processes(assess_command(folder), command)
    yield time_ratio("sora / the reference run", seconds, reference, at_most=2)


def routing(folder):
    reroute_command = _study_command("reroute", folder, "--max-detour=5%")
    map_command = _study_command("map", folder, "--bounds=8.7,55.7,10.32,56.6")
    reference, rerouted, mapped = fastest_processes(assess_command(folder), reroute_command, map_command, rounds=3)
    yield time_ratio("reroute / the reference run", rerouted, reference, at_most=8)
    yield Measurement("Its peak memory, MB", peak_megabytes(reroute_command), at_most=1500)
    grid = json.loads((folder / "map/map.json").read_text())
    detail = f"{mapped:.2f} s, for {grid['columns']:,} x {grid['rows']:,} cells of {grid['cell_size_m']:.0f} m"
    yield Measurement("A map of 100 x 100 km / the reference run", mapped / reference, at_most=5, detail=detail)


def _study_command(name, folder, *flags):
    return [COMMAND, name, str(MISSION), "--out", str(folder / name), *flags]

"""Benchmarks of `assess`: its start-up, long and intricate routes, and its report."""

import json
from functools import partial

import numpy as np

from groundrisk_cli.engine.preparation.case import read_flight
from groundrisk_cli.features.envelope.compute import envelope
from tests.benchmarks.measuring import (
    COMMAND,
    EUROPE,
    IMPORT_FLOOR,
    LONG_ENDURANCE,
    MISSION,
    ROUTE,
    Measurement,
    assess_command,
    fastest,
    fastest_assessments,
    fastest_processes,
    peak_megabytes,
    run_process,
    time_ratio,
    write_ten_laps,
)
from tests.support import GEOD, trims


def whole_process(folder):
    command = assess_command(folder)
    run_process(command)
    floor, warm = fastest_processes(IMPORT_FLOOR, command, rounds=15)
    yield time_ratio("Warm process / import floor", warm, floor, at_most=1.7)
    (cold,) = fastest(partial(run_process, command, NUMBA_CACHE_DIR=str(folder / "cold")), rounds=1)
    yield Measurement("First run / import floor", cold / floor, at_most=20, detail=f"{cold:.1f} s")
    yield Measurement("Peak memory, MB", peak_megabytes(command), at_most=600)
    over_europe = peak_megabytes(assess_command(folder, EUROPE))
    yield Measurement("Peak memory over the European census, MB", over_europe, at_most=600)
    heavy = (_imported_by("--help") | _imported_by("--version")) & {"numba", "xarray"}
    yield Measurement("Of numba and xarray, imported by --help or --version", len(heavy), at_most=0)


def _imported_by(flag):
    lines = run_process([COMMAND, flag], PYTHONPROFILEIMPORTTIME="1").stderr.splitlines()
    return {line.split("|")[-1].strip() for line in lines}


def ten_times_as_long(folder):
    ten_laps = write_ten_laps(folder / "long.csv")
    short, long = fastest_assessments([], ten_laps, rounds=3)
    yield time_ratio("Ten times the route / the route", long, short, at_most=12)
    yield Measurement("Its peak memory, MB", peak_megabytes(assess_command(folder, *ten_laps)), at_most=1000)


def terrain_logs_and_surveys(folder):
    _write_log(folder / "log.csv")
    _write_survey(folder / "survey.csv")
    cases = [
        ("With terrain", "terrain.file=data/terrain/denmark_30s.tif", 4),
        ("A log of 100,000 points", f"route.file={folder / 'log.csv'}", 3),
        ("A survey of 1,000 legs", f"route.file={folder / 'survey.csv'}", 3),
    ]
    overrides_by_case = [[], *([override] for _, override, _ in cases)]
    commands = [assess_command(folder, *overrides) for overrides in overrides_by_case]
    reference_process, *processes = fastest_processes(*commands, rounds=7)
    reference_alone, *alone = fastest_assessments(*overrides_by_case, rounds=5)
    for (name, _, target), process, calculation in zip(cases, processes, alone, strict=True):
        yield _over_the_reference_run(name, process, reference_process, calculation / reference_alone, target)


def _over_the_reference_run(name, seconds, reference_seconds, ratio_alone, target):
    detail = f"{seconds:.2f} s / {reference_seconds:.2f} s; reading and calculation alone, {ratio_alone:.1f}"
    return Measurement(f"{name} / the reference run", seconds / reference_seconds, at_most=target, detail=detail)


def _write_log(path):
    """The reference route at 10 Hz, weaving about its line, with a receiver's jitter."""
    lat, lon, height = np.loadtxt(ROUTE, delimiter=",", skiprows=1).T
    random = np.random.default_rng(1)
    seconds = np.arange(100_000) / 10
    _, _, leg_lengths = GEOD.inv(lon[:-1], lat[:-1], lon[1:], lat[1:])
    along = np.append(0, np.cumsum(leg_lengths))

    def logged(at_waypoints, units_a_metre, weave_metres):
        on_line = np.interp(seconds / seconds[-1], along / along[-1], at_waypoints)
        weave = weave_metres * np.sin(seconds / random.uniform(6, 9))
        jitter = random.normal(0, 0.2, len(seconds))
        return on_line + units_a_metre * (weave + jitter)

    columns = [seconds, logged(lat, 9e-6, 8), logged(lon, 1.6e-5, 8), np.maximum(logged(height, 1, 2), 0)]
    np.savetxt(path, np.column_stack(columns), "%.7f", ",", header="time,lat,lon,height", comments="")


def _write_survey(path):
    """Lines of 150 m, 30 m apart, over Silkeborg."""
    corners = []
    for corner in range(1001):
        line = corner // 2
        side = (corner + 1) // 2 % 2
        corners.append((56.12 + 2.7e-4 * line, 9.55 + 2.4e-3 * side, 80))
    np.savetxt(path, corners, "%.7f", ",", header="lat,lon,height", comments="")


def envelopes_and_turns(folder):
    flown = read_flight(MISSION, [], events=False)
    floor, outline = fastest(partial(run_process, IMPORT_FLOOR), partial(envelope, *flown, 0.99), rounds=5)
    yield time_ratio("The envelope of the route / import floor", outline, floor, at_most=1)
    # Turns of 5 to 14 degrees a second, to either side, that wander over Silkeborg.
    turns = [{"turn_rate": (-1) ** minute * (5 + minute % 10), "duration": 60} for minute in range(60)]
    route = "route=" + json.dumps(trims(*turns, at=(56.16, 9.55)) | {"maintains": "heading"})
    reference, turning = fastest_processes(assess_command(folder), assess_command(folder, route), rounds=7)
    reference_alone, turning_alone = fastest_assessments([], [route], rounds=5)
    yield _over_the_reference_run("An hour of turns", turning, reference, turning_alone / reference_alone, 3)


def a_long_loiter(folder):
    """All of its impacts land in the few metres where the highest individual risk is sought."""
    circling = trims({"speed": 5, "turn_rate": 20, "duration": 14_400}, at=(56.16, 9.55), height=30)
    overrides = [
        "aircraft=delivery-multirotor",
        LONG_ENDURANCE,
        "route=" + json.dumps(circling),
        "wind={speed: {mean: 3, sd: 1}, from: 270}",
        "events={ballistic: {rate: 0.001}, parachute: {rate: 0.001}}",
    ]
    memory = peak_megabytes([*assess_command(folder, *overrides), "--maps"])
    yield Measurement("Peak memory of a loiter of four hours with --maps, MB", memory, at_most=1000)


def reports(folder):
    (folder / "far.csv").write_text("lat,lon,height\n55.5,9.5,100\n48.2,11.5,120\n44.9,-0.4,100\n")
    overrides_by_route = {
        "the route": [],
        "ten laps of it": write_ten_laps(folder / "laps.csv"),
        "1,800 km across Europe": [f"route.file={folder / 'far.csv'}", LONG_ENDURANCE, EUROPE],
    }
    for name, overrides in overrides_by_route.items():
        plain = assess_command(folder, *overrides)
        with_report = [*plain, "--report"]
        memory = peak_megabytes(with_report)
        page_megabytes = (folder / "out/report.html").stat().st_size / 1e6
        plain_seconds, report_seconds = fastest_processes(plain, with_report, rounds=3)
        yield time_ratio(f"--report / the plain run, for {name}", report_seconds, plain_seconds, at_most=3)
        yield Measurement("Its peak memory, MB", memory, at_most=1000)
        yield Measurement("Its page, MB", page_megabytes, at_most=8)

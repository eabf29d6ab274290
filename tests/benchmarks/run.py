"""make bench: speed and memory on the reference mission, each as a ratio measured side by side."""

import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import rasterio
import shapely
from distributed import LocalCluster
from rasterio.transform import from_origin

from groundrisk_cli.engine.calculation import calculate
from groundrisk_cli.engine.convolution.falls import DRAWS_A_TASK
from groundrisk_cli.engine.footprints.tables import FootprintBuilder, Footprints
from groundrisk_cli.engine.measures.consequence import Consequence
from groundrisk_cli.engine.parallel.threads import Threads, available_threads, batches
from groundrisk_cli.engine.preparation.case import read_case, read_flight
from groundrisk_cli.engine.sampling.tiles import lay_tiles
from groundrisk_cli.features.assess.compute import assess_case
from groundrisk_cli.features.envelope.compute import envelope
from groundrisk_cli.physics.descents.ballistic_ode import ode
from groundrisk_cli.physics.descents.table import outcomes_of
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.failure_state import Launch
from groundrisk_cli.physics.lethality import Lethality
from groundrisk_cli.spec.distributions import Normal
from tests.benchmarks.plain import Plain, casex_descent
from tests.benchmarks.stepping import bare_stepping
from tests.support import GEOD, ROOT, SHARED, patchwork, trims, write_features

MISSION = SHARED / "reference-mission.yaml"
COMMAND = str(Path(sys.executable).with_name("groundrisk"))
FLOOR = [sys.executable, "-c", "import typer, numpy, numba, xarray, netCDF4, pyproj, yaml, rich, rasterio"]
EUROPE = "population.file=data/population/europe_census_1km.tif"
SUBSET = 150
# A child's peak memory starts at its parent's, so a small process starts it and reports.
PEAK = "import resource as r, subprocess as s, sys; s.run(sys.argv[1:], check=True, capture_output=True); "
PEAK += "print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)"


def fastest(*jobs, rounds=9):
    """The best time of each job. They take turns, so that a busy spell slows them alike."""
    best = [np.inf] * len(jobs)
    for _ in range(rounds):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def process(arguments, **env):
    return subprocess.run(arguments, check=True, capture_output=True, text=True, env=os.environ | env)


def assess(folder, *overrides):
    return [COMMAND, "assess", str(MISSION), "--out", str(folder / "out"), *(f"--set={text}" for text in overrides)]


def megabytes(arguments):
    return (
        int(process([sys.executable, "-c", PEAK, *arguments]).stdout) * (1 if sys.platform == "darwin" else 1024) / 1e6
    )


def whole_process(folder):
    process(assess(folder))
    floor, warm = fastest(partial(process, FLOOR), partial(process, assess(folder)), rounds=15)
    yield "Warm process / import floor", warm / floor, "<=", 2, f"{warm:.2f} s / {floor:.2f} s"
    (cold,) = fastest(partial(process, assess(folder), NUMBA_CACHE_DIR=str(folder / "cold")), rounds=1)
    yield "First run / import floor", cold / floor, "<=", 20, f"{cold:.1f} s"
    yield "Peak memory, MB", megabytes(assess(folder)), "<=", 600, ""
    yield "Peak memory over the European census, MB", megabytes(assess(folder, EUROPE)), "<=", 600, ""
    lines = [process([COMMAND, flag], PYTHONPROFILEIMPORTTIME="1").stderr for flag in ("--help", "--version")]
    imported = {line.split("|")[-1].strip() for line in "\n".join(lines).splitlines()}
    yield "Of numba and xarray, imported by --help or --version", len(imported & {"numba", "xarray"}), "<=", 0, ""


def against_plain_numpy(folder):
    case = read_case(MISSION, [])
    profile, plain = calculate(case, None), Plain(case)
    chosen = np.linspace(0, len(profile.samples) - 1, SUBSET).astype(int)
    at = profile.samples[chosen]
    states = list(zip(at.lon, at.lat, at.azimuth, at.height, at.rise / at.duration, at.time, strict=True))

    def subset():
        return sum(plain.fatalities_per_hour(*state) for state in states)

    agreement = subset() / profile.per_hour(Consequence.KILLED)[:, chosen].sum()
    assert abs(agreement - 1) < 0.02, f"the two calculations differ: {agreement}"
    ours, theirs = fastest(lambda: assess_case(read_case(MISSION, []), None), subset, rounds=5)
    theirs *= len(profile.samples) / SUBSET
    detail = f"{theirs:.0f} s, scaled from {SUBSET} of {len(profile.samples):,} samples / {ours:.2f} s"
    yield "Plain NumPy and CasEx / the calculation", theirs / ours, ">=", 50, detail


def ballistic_descents(folder):
    count = 16_384
    drag = Draws(count).of(Normal(0.9, 0.2), 0)
    launch = Launch(*(np.full((1, count), value, np.float32) for value in (100, 21, 0)))
    ours, theirs = fastest(
        partial(ode, launch, (1.225 * 0.1 * drag / 32).astype(np.float32), 9.81),
        partial(casex_descent(drag).compute_ballistic_distance, 100, 21, 0),
        rounds=200,
    )
    detail = f"{theirs / count * 1e9:.0f} ns / {ours / count * 1e9:.0f} ns a descent"
    yield "CasEx closed form / exact descent, one thread", theirs / ours, ">=", 4, detail


def two_threads(folder):
    case = read_case(MISSION, [])
    mission, sampling, draws = case.mission, case.sampling, Draws(case.sampling.draws)
    builder, tasks = FootprintBuilder(mission, draws), []
    for tile in lay_tiles(sampling.stretches, sampling.counts, case.ground, 128, 1000):
        for event in mission.events[:3]:
            (outcome,), knots = outcomes_of(mission, event, draws), len(tile.sample_length)
            lethality = Lethality(mission, event, outcome.contact_area)
            shared = tile, outcome, lethality, None, Footprints.blank(knots, 90)
            tasks += [partial(builder.build, *shared, some) for some in batches(knots, DRAWS_A_TASK // sampling.draws)]

    def on(workers, jobs):
        workers.start(lambda job: job(), jobs)()

    def serve(pipe):
        while pipe.recv():
            pipe.send(on(alone, tasks))

    def in_two_processes():
        here.send(True)
        on(alone, tasks)
        here.recv()

    # Two processes share nothing, so their gain is the most that this machine can give.
    alone, (here, there) = Threads(1), multiprocessing.Pipe()
    on(alone, tasks)
    multiprocessing.get_context("fork").Process(target=serve, args=(there,), daemon=True).start()
    with Threads(2) as pair:
        one, two, apart = fastest(*(partial(on, w, 2 * tasks) for w in (alone, pair)), in_two_processes, rounds=60)
    here.send(False)
    detail = f"{one:.3f} s / {two:.3f} s; two processes gain {one / apart:.2f}"
    yield "One thread / two, in the footprint kernels", one / two, ">=", 1.7, detail
    one, two = fastest(*(partial(calculate, case, threads) for threads in (1, 2)))
    yield "One thread / two, in the whole calculation", one / two, "", None, f"{one:.2f} s / {two:.2f} s"


def ten_times_as_long(folder):
    header, *points = (SHARED / "data/routes/kolding_aalborg_original.csv").read_text().splitlines()
    (folder / "long.csv").write_text("\n".join([header, *(points + points[::-1]) * 5]))
    longer = [f"route.file={folder / 'long.csv'}", "aircraft.endurance=40 h", EUROPE]
    short, long = fastest(*(lambda o=o: assess_case(read_case(MISSION, o), None) for o in ([], longer)), rounds=3)
    yield "Ten times the route / the route", long / short, "<=", 12, f"{long:.2f} s / {short:.2f} s"
    yield "Its peak memory, MB", megabytes(assess(folder, *longer)), "<=", 1000, ""


def terrain_logs_and_surveys(folder):
    lat, lon, height = np.loadtxt(SHARED / "data/routes/kolding_aalborg_original.csv", delimiter=",", skiprows=1).T
    # The reference route at 10 Hz, weaving about its line, with a receiver's jitter.
    random, seconds = np.random.default_rng(1), np.arange(100_000) / 10
    along = np.append(0, np.cumsum(GEOD.inv(lon[:-1], lat[:-1], lon[1:], lat[1:])[2]))
    columns = [np.interp(seconds / seconds[-1], along / along[-1], values) for values in (lat, lon, height)]
    for values, metre, weave in zip(columns, (9e-6, 1.6e-5, 1), (8, 8, 2), strict=True):
        values += metre * (weave * np.sin(seconds / random.uniform(6, 9)) + random.normal(0, 0.2, len(seconds)))
    rows = np.column_stack([seconds, *columns[:2], np.maximum(columns[2], 0)])
    np.savetxt(folder / "log.csv", rows, "%.7f", ",", header="time,lat,lon,height", comments="")
    # Lines of 150 m, 30 m apart, over Silkeborg.
    corners = [(56.12 + 2.7e-4 * (n // 2), 9.55 + 2.4e-3 * ((n + 1) // 2 % 2), 80) for n in range(1001)]
    np.savetxt(folder / "survey.csv", corners, "%.7f", ",", header="lat,lon,height", comments="")
    cases = {
        "With terrain": (4, "terrain.file=data/terrain/denmark_30s.tif"),
        "A log of 100,000 points": (3, f"route.file={folder / 'log.csv'}"),
        "A survey of 1,000 legs": (3, f"route.file={folder / 'survey.csv'}"),
    }
    changes = [[], *([change] for _, change in cases.values())]
    flat, *others = fastest(*(partial(process, assess(folder, *change)) for change in changes), rounds=7)
    alone = fastest(*(lambda c=change: assess_case(read_case(MISSION, c), None) for change in changes), rounds=5)
    for (name, (target, _)), other, calculation in zip(cases.items(), others, alone[1:], strict=True):
        detail = f"{other:.2f} s / {flat:.2f} s; reading and calculation alone, {calculation / alone[0]:.1f}"
        yield f"{name} / the reference run", other / flat, "<=", target, detail


def large_populations(folder):
    """Made-up people where the census has them: 2.5 million addresses, and 500,000 hexagons of 200 m."""
    with rasterio.open(SHARED / "data/population/denmark_census_1km.tif") as census:
        people, left, top = census.read(1).clip(0), census.transform.c, census.transform.f
    rows, cols = np.indices(people.shape).reshape(2, -1)
    east, north, random = left + 1000 * cols, top - 1000 * rows, np.random.default_rng(1)
    chance = people.ravel() * (north > 3_500_000) * (east < 4_500_000)
    cell = random.choice(len(chance), 2_500_000, p=chance / chance.sum())
    x, y = east[cell] + random.uniform(0, 1000, len(cell)), north[cell] - random.uniform(0, 1000, len(cell))
    pd.DataFrame({"x": x, "y": y}).to_csv(folder / "addresses.csv", index=False, float_format="%.2f")
    row, col = np.indices((1000, 500)).reshape(2, -1, 1)
    corner = 200 / np.sqrt(3) * np.exp(1j * np.radians(np.arange(7) % 6 * 60 + 30))
    outline = 4_245_000 + 200 * (col + row % 2 / 2) + 1j * (3_600_000 + 100 * np.sqrt(3) * row) + corner
    hexagons = shapely.polygons(np.stack([outline.real, outline.imag], axis=-1))
    write_features(folder / "areas.gpkg", hexagons, "EPSG:3035", population=random.lognormal(0, 1, len(hexagons)))
    (floor,) = fastest(partial(process, FLOOR), rounds=5)
    for name, file, keys, read in (
        ("2.5 million addresses", folder / "addresses.csv", "scale: 2.17, crs: 'EPSG:3035'", pd.read_csv),
        ("500,000 polygons", folder / "areas.gpkg", "units: count", pyogrio.raw.read),
    ):
        command = assess(folder, f"population={{file: '{file}', outside: zero, {keys}}}")
        os.environ["GROUNDRISK_CACHE_DIR"] = str(folder / "warm")
        memory = megabytes(command)  # this run also compiles the kernels
        (plain,) = fastest(partial(read, file), rounds=3)
        (first,) = fastest(lambda c=command: process(c, GROUNDRISK_CACHE_DIR=tempfile.mkdtemp(dir=folder)), rounds=2)
        detail = f"{first:.1f} s / (3 x {plain:.2f} s + 10 x {floor:.2f} s)"
        yield (
            f"{name}: converting run / (3 reads + 10 import floors)",
            first / (3 * plain + 10 * floor),
            "<=",
            1,
            detail,
        )
        yield "Its peak memory, MB", memory, "<=", 2000, ""
        reference, later = fastest(partial(process, assess(folder)), partial(process, command), rounds=7)
        yield "A later run / the reference run", later / reference, "<=", 1.5, f"{later:.2f} s / {reference:.2f} s"
    block = patchwork(500, 500) / 50
    shape = {"tiled": True, "compress": "deflate", "zlevel": 1, "dtype": "float32", "nodata": -200}
    corner = from_origin(3_300_000, 4_700_000, 100, 100)
    with rasterio.open(folder / "large.tif", "w", "GTiff", 20_000, 20_000, 1, "EPSG:3035", corner, **shape) as large:
        for top in range(0, 20_000, 1000):
            large.write(np.tile(block.round(), (2, 40)), 1, window=((top, top + 1000), (0, 20_000)))
    command = assess(folder, f"population.file={folder / 'large.tif'}")
    (seconds,) = fastest(partial(process, command), rounds=1)
    yield "Peak memory over a 20,000 x 20,000 raster of 100 m, MB", megabytes(command), "<=", 1000, f"{seconds:.1f} s"


def reports(folder):
    header, *points = (SHARED / "data/routes/kolding_aalborg_original.csv").read_text().splitlines()
    (folder / "laps.csv").write_text("\n".join([header, *(points + points[::-1]) * 5]))
    (folder / "far.csv").write_text("lat,lon,height\n55.5,9.5,100\n48.2,11.5,120\n44.9,-0.4,100\n")
    longer = ["aircraft.endurance=40 h", EUROPE]
    routes = {"the route": [], "ten laps of it": [f"route.file={folder / 'laps.csv'}", *longer]}
    routes["1,800 km across Europe"] = [f"route.file={folder / 'far.csv'}", *longer]
    for name, changes in routes.items():
        plain = assess(folder, *changes)
        memory, size = megabytes([*plain, "--report"]), (folder / "out/report.html").stat().st_size / 1e6
        without, full = fastest(partial(process, plain), partial(process, [*plain, "--report"]), rounds=3)
        yield f"--report / the plain run, for {name}", full / without, "<=", 3, f"{full:.2f} s / {without:.2f} s"
        yield "Its peak memory, MB", memory, "<=", 1000, ""
        yield "Its page, MB", size, "<=", 8, ""


def envelopes_and_turns(folder):
    flown = read_flight(MISSION, [], events=False)
    floor, outline = fastest(partial(process, FLOOR), partial(envelope, *flown, 0.99), rounds=5)
    yield "The envelope of the route / import floor", outline / floor, "<=", 1, f"{outline:.2f} s / {floor:.2f} s"
    # Turns of 5 to 14 degrees a second, to either side, that wander over Silkeborg.
    turns = [{"turn_rate": (-1) ** n * (5 + n % 10), "duration": 60} for n in range(60)]
    route = "route=" + json.dumps(trims(*turns, at=(56.16, 9.55)) | {"maintains": "heading"})
    usual, turning = fastest(*(partial(process, assess(folder, *change)) for change in ([], [route])), rounds=7)
    alone = fastest(*(lambda c=change: assess_case(read_case(MISSION, c), None) for change in ([], [route])), rounds=5)
    detail = f"{turning:.2f} s / {usual:.2f} s; reading and calculation alone, {alone[1] / alone[0]:.1f}"
    yield "An hour of turns / the reference run", turning / usual, "<=", 3, detail


def simulation(folder):
    """Bare stepping is as many steps of the same crash, in as many processes at once, timed around the loop alone."""
    sample, cores = ROOT / "sample_missions/wu-cessna.yaml", available_threads()
    command = [COMMAND, "simulate", str(sample), "--out", str(folder / "sim"), "--runs", str(200 * cores)]
    whole, bare = np.inf, np.inf
    with multiprocessing.get_context("spawn").Pool(cores) as pool:
        for _ in range(2):
            whole = min(whole, *fastest(partial(process, command), rounds=1))
            steps = 120 * pd.read_csv(folder / "sim/crashes.csv")["fall_time"].sum() / cores
            bare = min(bare, np.mean(pool.map(bare_stepping, [steps] * cores)))
    yield "simulate / bare JSBSim stepping, per core", whole / bare, "<=", 1.3, f"{whole:.1f} s / {bare:.1f} s"


def sweeps(folder):
    def sweep(*flags):
        return [COMMAND, "sweep", str(MISSION), "--out", tempfile.mkdtemp(dir=folder), *flags]

    def timed(*flags):
        return lambda: process(sweep(*flags))

    winds = "--vary=wind.speed.mean=1:10:1", "--vary=wind.from.mean=0:324:36"
    scales = "--vary=events.ballistic.rate=0.0001:0.01:0.0001", "--vary=events.parachute.exposed=0.01:1:0.01"
    jobs = partial(process, assess(folder)), timed(*winds), timed(*scales)
    one, windy, scaled = fastest(*jobs, rounds=3)
    yield "100 wind cases / one run", windy / one, "<=", 20, f"{windy:.1f} s / {one:.2f} s"
    yield "10,000 cases of rates and exposure / one run", scaled / one, "<=", 3, f"{scaled:.2f} s / {one:.2f} s"
    for name, few, more in (
        ("wind", winds[:1], winds),
        ("rate and exposure", scales, (*scales, "--vary=events.glide.rate=0.001:0.01:0.001")),
    ):
        less, most = (megabytes(sweep(*flags)) for flags in (few, more))
        yield f"Memory of ten times the cases of {name}", most / less, "<=", 1.2, f"{most:.0f} MB / {less:.0f} MB"
    cluster = partial(LocalCluster, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with cluster(n_workers=1) as single, cluster(n_workers=2) as pair:
        one, two = fastest(*(timed(*winds, "--scheduler", each.scheduler_address) for each in (single, pair)), rounds=3)
    yield "One Dask worker / two, for the 100 wind cases", one / two, ">=", 1.7, f"{one:.1f} s / {two:.1f} s"


def study(verb, folder, *flags):
    return [COMMAND, verb, str(MISSION), "--out", str(folder / verb), *flags]


def sora(folder):
    plain, whole = fastest(
        partial(process, assess(folder)), partial(process, study("sora", folder, "--set=sora.arc=b"))
    )
    yield "sora / the reference run", whole / plain, "<=", 2, f"{whole:.2f} s / {plain:.2f} s"


def routing(folder):
    safer, square = study("reroute", folder, "--max-detour=5%"), study("map", folder, "--bounds=8.7,55.7,10.32,56.6")
    plain, search, mapped = fastest(*(partial(process, each) for each in (assess(folder), safer, square)), rounds=3)
    yield "reroute / the reference run", search / plain, "<=", 8, f"{search:.2f} s / {plain:.2f} s"
    yield "Its peak memory, MB", megabytes(safer), "<=", 1500, ""
    grid = json.loads((folder / "map/map.json").read_text())
    cells = f"{grid['columns']:,} x {grid['rows']:,} cells of {grid['cell_size_m']:.0f} m"
    yield "A map of 100 x 100 km / the reference run", mapped / plain, "<=", 5, f"{mapped:.2f} s, for {cells}"


BENCHMARKS = (
    whole_process,
    against_plain_numpy,
    ballistic_descents,
    two_threads,
    ten_times_as_long,
    terrain_logs_and_surveys,
    large_populations,
    envelopes_and_turns,
    simulation,
    reports,
    sweeps,
    sora,
    routing,
)


def main():
    if not MISSION.exists():
        sys.exit("The benchmarks need the reference mission and its data in ../shared.")
    missed = 0
    print("| Measure | Found | Target | |\n|---|--:|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for benchmark in (each for each in BENCHMARKS if each.__name__ in sys.argv or len(sys.argv) == 1):
            for name, found, relation, target, detail in benchmark(Path(folder)):
                met = target is None or (found <= target if relation == "<=" else found >= target)
                missed += not met
                goal = "" if target is None else f"{relation} {target}{'' if met else ' MISSED'}"
                print(f"| {name} | {found:.3g} | {goal} | {detail} |", flush=True)
    sys.exit(1 if missed else 0)


if __name__ == "__main__":
    main()

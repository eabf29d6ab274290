"""Benchmarks of the calculation itself, within one process."""

import multiprocessing
from functools import partial

import numpy as np

from groundrisk_cli.engine.calculation import calculate
from groundrisk_cli.engine.footprints.batches import batches_of
from groundrisk_cli.engine.footprints.placement import place
from groundrisk_cli.engine.measures.consequence import Consequence
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.engine.preparation.case import read_case
from groundrisk_cli.engine.refinement.plan import DrawPlan
from groundrisk_cli.physics.descents.ballistic_ode import ode
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.failure_state import Launch
from groundrisk_cli.spec.distributions import Normal
from tests.benchmarks import plain
from tests.benchmarks.measuring import MISSION, Measurement, fastest, read_and_assess, time_ratio

_REFINED_DRAWS = 16_384
_PLAIN_SAMPLES = 150  # path samples that the plain calculation is timed on


def against_plain_numpy(folder):
    case = read_case(MISSION, [])
    profile = calculate(case, None)
    plain_calculation = plain.PlainCalculation(case)
    sample_count = len(profile.samples)
    chosen = np.linspace(0, sample_count - 1, _PLAIN_SAMPLES).astype(int)
    samples = profile.samples[chosen]
    climb = samples.rise / samples.duration
    states = list(zip(samples.lon, samples.lat, samples.azimuth, samples.height, climb, samples.time, strict=True))

    def plain_sum():
        return sum(plain_calculation.fatalities_per_hour(*state) for state in states)

    agreement = plain_sum() / profile.per_hour(Consequence.KILLED)[:, chosen].sum()
    assert abs(agreement - 1) < 0.02, f"the two calculations differ: {agreement}"
    ours, theirs = fastest(read_and_assess, plain_sum, rounds=5)
    theirs *= sample_count / _PLAIN_SAMPLES
    detail = f"{theirs:.0f} s, scaled from {_PLAIN_SAMPLES} of {sample_count:,} samples / {ours:.2f} s"
    yield Measurement("Plain NumPy and CasEx / the calculation", theirs / ours, at_least=50, detail=detail)


def ballistic_descents(folder):
    count = 16_384
    height = 100  # m
    drag = Draws(count).of(Normal(0.9, 0.2), 0)
    launch = Launch(*(np.full((1, count), value, np.float32) for value in (height, plain.CRUISE_SPEED, 0)))
    drag_per_metre = (plain.AIR_DENSITY * plain.FRONTAL_AREA * drag / (2 * plain.MASS)).astype(np.float32)
    ours, theirs = fastest(
        partial(ode, launch, drag_per_metre, plain.GRAVITY),
        partial(plain.casex_descent(drag).compute_ballistic_distance, height, plain.CRUISE_SPEED, 0),
        rounds=200,
    )
    detail = f"{theirs / count * 1e9:.0f} ns / {ours / count * 1e9:.0f} ns a descent"
    yield Measurement("CasEx closed form / exact descent, one thread", theirs / ours, at_least=4, detail=detail)


def two_threads(folder):
    case = read_case(MISSION, [])
    tasks = _footprint_tasks(case)
    one_thread = Threads(1)
    here, there = multiprocessing.Pipe()

    def run_on(pool, jobs):
        pool.run(lambda job: job(), jobs)

    def serve():
        while there.recv():
            run_on(one_thread, tasks)
            there.send(None)

    def in_two_processes():
        here.send(True)
        run_on(one_thread, tasks)
        here.recv()

    run_on(one_thread, tasks)
    multiprocessing.get_context("fork").Process(target=serve, daemon=True).start()
    with Threads(2) as pair:
        # Two processes share nothing, so their gain is the most that this machine can give.
        one, two, apart = fastest(
            partial(run_on, one_thread, 2 * tasks), partial(run_on, pair, 2 * tasks), in_two_processes, rounds=60
        )
    here.send(False)
    detail = f"{one:.3f} s / {two:.3f} s; two processes gain {one / apart:.2f}"
    yield Measurement("One thread / two, in the footprint kernels", one / two, at_least=1.7, detail=detail)
    one, two = fastest(partial(calculate, case, 1), partial(calculate, case, 2))
    yield time_ratio("One thread / two, in the whole calculation", one, two)


def _footprint_tasks(case):
    """Jobs that together build every footprint of the case, with as many draws as a refined one has."""
    stretches = case.sampling.stretches
    batches = list(batches_of(case.tiling, DrawPlan.even(stretches, _REFINED_DRAWS), np.arange(len(stretches))))
    return [partial(_build, builder, batch) for builder in case.builders.values() for batch in batches]


def _build(builder, batch):
    for footprints in builder.build(batch):
        place(footprints, batch.tile.to_chart)

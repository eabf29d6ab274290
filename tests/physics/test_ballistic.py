"""The four ballistic solvers, against reference values, SciPy and CasEx."""

import math

import casex
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from groundrisk_cli.physics.descents.ballistic import SOLVERS
from groundrisk_cli.physics.failure_state import Launch

G = 9.81  # m/s2


def drop(solver, mass, area, drag, height, forward, sink):
    """The `Fall` of one draw. Values are SI, and `drag` is the coefficient."""
    launch = Launch(*(np.full((1, 1), value, np.float32) for value in (height, forward, sink)))
    return SOLVERS[solver](launch, np.array([1.225 * area * drag / 2 / mass], np.float32), G)


def figures(*arguments):
    """The distance, time, forward speed and sink rate of `drop`."""
    fall = drop(*arguments)
    return [part.item() for part in (fall.distance, fall.time, fall.forward, fall.sink)]


def integrated(braking, height, forward, sink):
    """SciPy's solution of dv/dt = g - braking(u, w) v."""

    def ground(_, state):
        _, fallen, _, _ = state
        return fallen - height - 1e-9

    def rates(_, state):
        _, _, u, w = state
        return [u, w, -braking(u, w) * u, G - braking(u, w) * w]

    ground.terminal = True
    ground.direction = 1
    path = solve_ivp(rates, (0, 1e6), [0, 0, forward, sink], "LSODA", events=ground, rtol=1e-9, atol=1e-11)
    distance, _, last_forward, last_sink = path.y[:, -1]
    return [distance, path.t[-1], last_forward, last_sink]


@pytest.mark.parametrize(
    ("case", "ode", "closed_form"),
    [
        ((16, 0.1, 0.9, 100, 21, 0), (83.74, 4.87, 13.06, 36.93), (84.42, 4.78, 13.89, 37.65)),
        ((3.75, 0.1, 0.9, 200, 18, 0), (58.73, 9.76, 0.69, 25.77), (61.76, 9.57, 0.80, 25.80)),
        ((3.75, 0.1, 0.9, 50, 18, -5), (47.43, 4.25, 5.77, 22.25), (48.50, 4.15, 6.48, 22.79)),
        ((3.75, 0.1, 0.9, 100, 25, 20), (51.67, 4.41, 4.60, 24.92), (63.23, 4.17, 9.87, 25.56)),
        ((1.4, 0.02, 0.7, 120, 0, 0), (0, 5.57, 0, 35.12), (0, 5.57, 0, 35.12)),
    ],
)
def test_reference_table(case, ode, closed_form):
    assert figures("ode", *case) == pytest.approx(ode, rel=0.003, abs=0.01)
    assert figures("closed_form", *case) == pytest.approx(closed_form, rel=0.003, abs=0.01)


@settings(max_examples=200)
@given(st.floats(-2, 3), st.floats(0, 5000), st.floats(0, 150), st.floats(-60, 100))
def test_the_ode_matches_scipy_from_foam_to_steel(log_mass, height, forward, sink):
    k = 1.225 * 0.1 / 2 / 10**log_mass
    expected = integrated(lambda u, w: k * math.hypot(u, w), height, forward, sink)
    assert figures("ode", 10**log_mass, 0.1, 1, height, forward, sink) == pytest.approx(expected, rel=0.003, abs=0.01)


@settings(max_examples=100)
@given(st.floats(3, 50), st.floats(0.5, 1.3), st.floats(5, 400), st.floats(10, 30), st.floats(-8, 4))
def test_the_closed_form_matches_casex(mass, drag, height, forward, sink):
    aircraft = casex.AircraftSpecs(casex.AircraftType.FIXED_WING, 2, mass)
    aircraft.set_ballistic_frontal_area(0.1)
    aircraft.set_ballistic_drag_coefficient(drag)
    peer = casex.BallisticDescent2ndOrderDragApproximation()
    peer.set_aircraft(aircraft)
    distance, _, _, time = peer.compute_ballistic_distance(height, forward, sink)
    expected = [float(value) for value in (distance, time, peer.velocity_x, peer.velocity_y)]
    assert figures("closed_form", mass, 0.1, drag, height, forward, sink) == pytest.approx(expected, rel=1e-4, abs=1e-3)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("height", [0, 0.01, 100, 30_000])
@pytest.mark.parametrize(
    ("forward", "sink"), [(0, 0), (0, -6), (0, 3), (2, 20), (5, 80), (300, 0), (20, -90), (0, 25.832)]
)
def test_finite_in_hover_climb_and_dive(solver, height, forward, sink):
    results = figures(solver, 3.75, 0.1, 0.9, height, forward, sink)
    assert np.isfinite(results).all()
    assert min(results) > -0.01


@pytest.mark.parametrize("sink", [-10, 3, 60])
def test_the_closed_form_is_exact_straight_down_even_above_terminal_speed(sink):
    expected = integrated(lambda u, w: 0.0147 * abs(w), 80, 0, sink)
    assert figures("closed_form", 3.75, 0.1, 0.9, 80, 0, sink) == pytest.approx(expected, rel=1e-4)


def test_long_drop_follows_the_papers_formula_and_knows_its_range():
    mass = 3.75
    c = 1.225 * 0.09 / 2
    terminal = math.sqrt(mass * G / c)
    dropped = mass * math.log(2) + c * 200
    expected = [mass / c * math.log(1 + 18 * dropped / (mass * terminal)), dropped * terminal / (mass * G)]
    distance, time, _, _ = figures("long_drop", mass, 0.1, 0.9, 200, 18, 0)
    assert [distance, time] == pytest.approx(expected, rel=1e-5)
    assert not drop("long_drop", mass, 0.1, 0.9, 200, 18, 0).out_of_range.any()
    penguin = (16, 0.1, 0.9, 20, 21, 0)
    overshoot = drop("long_drop", *penguin).distance / drop("ode", *penguin).distance
    assert overshoot.item() == pytest.approx(2, abs=0.15)
    assert drop("long_drop", *penguin).out_of_range.all()


@given(st.floats(0.1, 2000), st.floats(0, 200), st.floats(-20, 40))
def test_high_speed_solves_equation_24(height, forward, sink):
    expected = integrated(lambda u, w: 0.0147 * u, height, forward, sink)
    assert figures("high_speed", 3.75, 0.1, 0.9, height, forward, sink) == pytest.approx(expected, rel=1e-3, abs=1e-3)


def test_high_speed_holds_within_20_degrees_of_level():
    assert not drop("high_speed", 16, 0.1, 0.9, 5, 60, 0).out_of_range.any()
    assert drop("high_speed", 16, 0.1, 0.9, 100, 21, 0).out_of_range.all()

"""Impacts in wind shear and on terrain, draw by draw, also for draws far out in a tail."""

from dataclasses import fields, replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

from groundrisk_cli.physics.descents.ballistic import SOLVERS
from groundrisk_cli.physics.descents.contract import Outcome
from groundrisk_cli.physics.descents.falling import Falling
from groundrisk_cli.physics.descents.parachute import _Deployment
from groundrisk_cli.physics.descents.steady import Steady
from groundrisk_cli.physics.failure_state import FailureState, Launch
from groundrisk_cli.physics.impact import Impacts, impacts
from groundrisk_cli.physics.lethal_area import lethal_width
from groundrisk_cli.physics.terrain import TerrainSurface

G = 9.81
CELL = 30.0  # m
MIDDLE = 100  # the node below the aircraft
SHEAR = SimpleNamespace(exponent=0.3)
EVERYWHERE = [-np.inf, -np.inf, np.inf, np.inf]


def singles(*values):
    return [np.array(value, np.float32) for value in np.broadcast_arrays(*values)]


def state_of(height, airspeed=20, sink=0, wind_along=0, wind_right=0):
    """With the nose along the leg."""
    values = singles(np.atleast_2d(height), airspeed, sink, 1, 0, wind_along, wind_right)
    zero = np.zeros(values[0].shape[1], np.float32)
    return FailureState(Launch(*values[:3]), *values[3:], off_track=zero, moment=zero)


def surface_of(ground, states=1, limits=(EVERYWHERE, EVERYWHERE), weights=()):
    """`ground` gives the elevation [m] at so many metres along the leg, which runs along the rows."""
    along = (np.arange(2 * MIDDLE + 2) - MIDDLE) * CELL
    elevation = np.tile(ground(along), (len(along), 1)).astype(np.float32)
    return TerrainSurface(
        elevation=elevation,
        steepest=np.array([np.abs(np.diff(elevation)).max(), 0], np.float32),
        shortest_step=np.float32(0.5),
        origin=np.tile(np.float32([MIDDLE, MIDDLE, elevation[0, MIDDLE]]), (states, 1)),
        piece=np.zeros((states, 3), np.float32),
        to_nodes=np.tile(np.eye(2, dtype=np.float32) / np.float32(CELL), (states, 1, 1)),
        limits=np.array(limits, np.float32),
        landed_on=np.zeros(elevation.shape, np.uint8),
        past=np.zeros((states, 2)),
        weights=np.array(weights, np.float32),
    )


def hills(along):
    return 40 * np.sin(along / 120)


def outcome_of(descent, shear=None):
    return Outcome(1.0, descent, None, descent.wind_shares(shear))


def parachute_of(canopy, drag, shear=None):
    deployment = _Deployment(canopy, Falling(SOLVERS["ode"], drag, G), shear, may_be_too_low=True)
    return Outcome(1.0, deployment.descent, None, deployment.wind_shares if shear else None)


@pytest.mark.parametrize("exponent", [0, 0.14, 1])
def test_a_canopy_drifts_with_the_power_law(exponent):
    heights = np.array([0.5, 2, 11, 120, 3000])
    canopy = Steady(*singles(0, np.full(5, 4), 0, 0))
    state = state_of(heights, wind_along=3, wind_right=-4)
    landed, _ = impacts(state, outcome_of(canopy, SimpleNamespace(exponent=exponent)), None)
    for draw, height in enumerate(heights):
        at_failure = max(height, 1.8) ** exponent
        drift_time = quad(lambda z: max(z, 1.8) ** exponent, 0, height, limit=200)[0] / at_failure / 4
        last_share = 1.8**exponent / at_failure
        assert landed.right[0, draw] == pytest.approx(-4 * drift_time, rel=1e-4)
        assert landed.velocity_along[0, draw] == pytest.approx(3 * last_share, rel=1e-4)
        assert landed.velocity_right[0, draw] == pytest.approx(-4 * last_share, rel=1e-4)
        assert landed.ground_speed[0, draw] == pytest.approx(5 * last_share, rel=1e-4)


def test_glides_of_very_different_lengths_meet_a_slope():
    """The few long ones go on alone, and must come back to their own places."""
    ratio = np.random.default_rng(1).permutation(np.geomspace(1e-3, 15, 301))
    glide = Steady(*singles(16, 16 / ratio, 0, 0))
    landed, _ = impacts(state_of(np.full(301, 100)), outcome_of(glide), surface_of(lambda along: -0.03 * along))
    assert landed.along[0] == pytest.approx(100 / (1 / ratio - 0.03), rel=1e-3)


def test_each_draw_glides_from_its_own_place_and_heading_on_an_arc():
    length, turn, slope, ratio, height = 50, 0.25, 0.1, 12, 100
    moment = np.linspace(-0.5, 0.5, 9, dtype=np.float32)
    state = replace(state_of(np.full(9, height)), moment=moment)
    # The aircraft keeps its altitude, so the height above the ground under its middle counts for every draw.
    surface = replace(surface_of(lambda along: slope * along), piece=np.float32([[length, 0, turn]]))
    landed, _ = impacts(state, outcome_of(Steady(*singles(np.full(9, 16), 16 / ratio, 0, 0))), surface)
    ahead = length / turn * np.sin(turn * moment)
    expected = (height - slope * ahead) / (1 / ratio + slope * np.cos(turn * moment))
    assert landed.along[0] == pytest.approx(expected, rel=1e-3)


def test_falls_meet_a_steep_slope_where_the_equation_does():
    heights = np.array([1, 5, 30, 100, 400])
    falling = Falling(SOLVERS["ode"], np.full(5, 0.004, np.float32), G)
    landed, _ = impacts(state_of(heights), outcome_of(falling), surface_of(lambda along: -0.6 * along))

    def rates(_, values):
        _, _, u, w = values
        braking = 0.004 * np.hypot(u, w)
        return u, w, -braking * u, G - braking * w

    for draw, height in enumerate(heights):
        path = solve_ivp(rates, (0, 30), (0, 0, 20, 0), events=lambda _, y, h=height: h + 0.6 * y[0] - y[1], rtol=1e-8)
        along, _, forward, sink = path.y_events[0][0]
        assert landed.along[0, draw] == pytest.approx(along, rel=0.01)
        assert landed.ground_speed[0, draw] == pytest.approx(forward, rel=0.01)
        assert landed.sink[0, draw] == pytest.approx(sink, rel=0.01)


def land_wild_draws(model, chosen):
    """Some of 3 states by 400 draws that reach to nothing, and to gales, in shear over hills."""
    random = np.random.default_rng(2)
    height = random.choice([0, 1e-6, 0.3, 5, 19, 21, 80, 900], (3, 400))
    airspeed = random.choice([0, 2, 20, 50], height.shape)
    sink, wind_along, wind_right = random.normal(0, [[[4]], [[15]], [[15]]], (3, *height.shape))
    scale = random.choice([1e-10, 1e-3, 0.3, 1, 3], 400)[chosen[1]]
    state = state_of(*(values[chosen] for values in (height, airspeed, sink, wind_along, wind_right)))
    drag = np.float32(0.01 * scale)
    if model == "glide":
        outcome = outcome_of(Steady(*singles(16, 16 / (12 * scale), 0, 0)), SHEAR)
    elif model == "parachute":
        outcome = parachute_of(Steady(*singles(0, 5 / np.sqrt(scale), 2, 20)), drag, SHEAR)
    else:
        outcome = outcome_of(Falling(SOLVERS[model], drag, G), SHEAR)
    return impacts(state, outcome, surface_of(hills, len(state.nose_along)))[0]


@pytest.mark.parametrize("model", ["glide", "parachute", *SOLVERS])
def test_a_wild_draw_is_finite_and_takes_no_notice_of_the_others(model):
    some = np.s_[1:2, 7::3]
    together = land_wild_draws(model, np.s_[:, :])
    apart = land_wild_draws(model, some)
    for field in fields(Impacts):
        values = getattr(together, field.name)
        assert np.isfinite(values).all(), field.name
        assert getattr(apart, field.name) == pytest.approx(values[some], rel=1e-3, abs=1e-2), field.name
    assert (together.drift_time >= 0).all()


def test_a_fault_in_a_draw_shows_in_that_draw_alone():
    glide = Steady(*singles(16, np.full(3, 2), 0, 0))
    state = state_of(np.full(3, 100), wind_along=[np.nan, np.inf, 0])
    landed, _ = impacts(state, outcome_of(glide), surface_of(np.zeros_like))
    assert not np.isfinite(landed.along[0, :2]).any()
    assert landed.along[0, 2] == pytest.approx(800, rel=1e-4)


def test_what_weights_count_for():
    """The draws land 1.5, 3.5, 5.5 and 7.5 nodes ahead. What was read ends at 3, and the file at 5."""
    limits = [[0, 0, MIDDLE + ahead, 2 * MIDDLE] for ahead in (3, 5)]
    surface = surface_of(np.zeros_like, limits=limits, weights=[0.6, 0.37, 0.01, 0.02])
    glide = Steady(*singles(CELL * np.array([1.5, 3.5, 5.5, 7.5]), 10, 0, 0))
    impacts(state_of(np.full(4, 10)), outcome_of(glide), surface)
    assert surface.past[0] == pytest.approx([0.75, 0.03])
    assert (np.flatnonzero(surface.landed_on[MIDDLE]) - MIDDLE).tolist() == [1, 3, 7]


def test_a_draw_too_low_to_open_does_not_hide_how_far_the_others_drift():
    """Three canopies drift 1.6 km. Falling, they would stay within 300 m."""
    box = [0, 0, MIDDLE + 20, 2 * MIDDLE]
    surface = surface_of(np.zeros_like, limits=[box, box])
    outcome = parachute_of(Steady(*singles(0, np.full(4, 2), 2, 20)), np.full(4, 0.004, np.float32))
    impacts(state_of([5, 340, 340, 340], wind_along=10), outcome, surface)
    assert surface.past[0] == pytest.approx([0.75, 0.75])


@pytest.mark.parametrize(
    ("formula", "span", "expected"),
    [("jarus", 1, 1.6), ("jarus", 3, 3.6 * 0.6**0.5), ("lum", 3, 3.5), ("avanzini", 3, 3.6 * 28**0.5), (2.0, 3, None)],
)
def test_the_width_that_an_impact_sweeps(formula, span, expected):
    mission = SimpleNamespace(aircraft=SimpleNamespace(span=span))
    assert lethal_width(mission, SimpleNamespace(lethal_area=formula, debris_factor=4)) == pytest.approx(expected)

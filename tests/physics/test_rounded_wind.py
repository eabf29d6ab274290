"""The steps to which a wind record was rounded, and the draws that are spread over them."""

import numpy as np
import pytest
from scipy import stats

from groundrisk_cli import load_mission
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.wind import wind_velocity
from groundrisk_cli.spec.wind_files.rounding import direction_step, speed_step
from tests.route_files import table
from tests.support import PLAIN_EVENT

KNOT = 1852 / 3600  # m/s
DIRECTIONS = np.random.default_rng(1).normal(245, 60, 2000) % 360
SPEEDS = 1 + 6 * np.random.default_rng(2).weibull(2, 2000)  # m/s
POINTS = ["N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"]


def rounded(values, step):
    return np.round(values / step) * step


@pytest.fixture
def record(tmp_path):
    """Writes directions and speeds, and gives the mission's `wind`."""

    def write(directions, speeds, units="m/s"):
        rows = zip(np.asarray(directions).tolist(), np.asarray(speeds).tolist(), strict=True)
        (tmp_path / "wind.csv").write_text(table("direction,speed", list(rows)), encoding="utf-8")
        return {"file": str(tmp_path / "wind.csv"), "units": units}

    return write


@pytest.mark.parametrize("step", [1, 10, 22.5, 45])
def test_the_step_of_directions(step):
    assert direction_step(rounded(DIRECTIONS, step)) == step


def test_compass_points_that_are_written_as_whole_degrees():
    assert direction_step(rounded(DIRECTIONS, 22.5).round()) == 22.5


@pytest.mark.parametrize("step", [KNOT, 1, 1 / 3.6, 0.1], ids=["kt", "m/s", "km/h", "tenths"])
def test_the_step_of_speeds_also_once_they_are_written_in_tenths(step):
    assert speed_step(rounded(SPEEDS, step)) == pytest.approx(step)
    assert speed_step(rounded(SPEEDS, step).round(1)) == pytest.approx(step)


def test_unrounded_values_have_no_step():
    assert (direction_step(DIRECTIONS), speed_step(SPEEDS)) == (0, 0)


def test_a_few_chosen_winds_have_no_step():
    assert (direction_step(np.array([90.0, 270])), speed_step(np.array([4.0, 5, 6]))) == (0, 0)


@pytest.mark.parametrize(("directions", "step"), [([200, 230, 250, 280], 10), ([203, 248, 315], 22.5)])
def test_a_short_record_shows_its_step_with_no_two_directions_side_by_side(directions, step):
    assert direction_step(np.array(directions, float)) == step


def test_a_record_with_no_step_is_shown_to_count_as_exact(run, record):
    summary = run(wind=record(DIRECTIONS[:5], SPEEDS[:5]), events={"parachute": PLAIN_EVENT}).summary
    assert "wind.file: shows no rounding, so only the exact winds in it are tried" in summary["assumptions"]


def test_gaps_that_are_filled_with_finer_values_do_not_hide_the_step():
    is_filled = np.arange(len(DIRECTIONS)) % 4 == 0
    assert direction_step(np.where(is_filled, DIRECTIONS.round(), rounded(DIRECTIONS, 10))) == 10


@pytest.mark.parametrize(
    ("directions", "speeds", "units", "steps"),
    [
        (rounded(DIRECTIONS, 10), (SPEEDS / KNOT).round(), "kt", "10 degrees and 0.514 m/s"),
        (np.take(POINTS, (DIRECTIONS / 22.5).round().astype(int), mode="wrap"), SPEEDS, "m/s", "22.5 degrees"),
        (
            np.take(POINTS[::2], (DIRECTIONS / 45).round().astype(int), mode="wrap"),
            SPEEDS.round(),
            "m/s",
            "45 degrees and 1 m/s",
        ),
        (DIRECTIONS, (3.6 * SPEEDS).round(), "km/h", "0.278 m/s"),
        (DIRECTIONS, SPEEDS, "m/s", None),
    ],
    ids=["knots", "16 points", "8 points", "km/h", "unrounded"],
)
def test_the_steps_are_shown_as_an_assumption(run, record, directions, speeds, units, steps):
    summary = run(wind=record(directions, speeds, units), events={"parachute": PLAIN_EVENT}).summary
    shown = [text.partition(",")[0] for text in summary["assumptions"] if "rounded to" in text]
    assert shown == ([f"wind.file: rounded to {steps}"] if steps else [])


def test_a_record_is_read_anew_when_its_file_or_its_keys_change(write_mission, record):
    def speeds(wind):
        return load_mission(write_mission(wind=wind)).wind.record.speed.tolist()

    assert speeds(record([10, 20], [4, 6])) == [4, 6]
    assert speeds(record([10, 20], [4, 7])) == [4, 7]
    assert speeds(record([10, 20], [4, 7]) | {"max_speed": 5}) == [4]


def drawn_winds(mission):
    """Directions and speeds."""
    east, north = wind_velocity(load_mission(mission).wind, Draws(16_384))
    return np.degrees(np.arctan2(-east, -north)) % 360, np.hypot(east, north)


def test_each_observation_is_spread_evenly_over_both_its_steps(write_mission, record):
    """In quarters of a step, the draws are the record's own histogram. North takes in both sides of 0."""
    hours = np.array([[3, 0, 1], [8, 2, 0], [1, 5, 4]])  # from 350, 0 and 10 degrees, by 4, 5 and 6 m/s
    sector, band = np.divmod(np.repeat(np.arange(9), hours.ravel()), 3)
    directions, speeds = drawn_winds(write_mission(wind=record((350 + 10 * sector) % 360, 4 + band)))
    counts, _, _ = np.histogram2d((directions + 15) % 360, speeds, 12, [(0, 30), (3.5, 6.5)])
    assert counts.sum() == len(speeds)
    assert counts / len(speeds) == pytest.approx(np.kron(hours, np.ones((4, 4))) / 16 / hours.sum(), rel=0.1)


def test_a_record_of_eight_points_leaves_no_gap_between_them(write_mission, record):
    directions, _ = drawn_winds(write_mission(wind=record(POINTS[::2], [5] * 8)))
    assert stats.kstest(directions, stats.uniform(0, 360).cdf).statistic < 1e-3


def test_an_unrounded_record_is_drawn_as_it_is(write_mission, record):
    directions, speeds = drawn_winds(write_mission(wind=record(DIRECTIONS[:50], SPEEDS[:50])))
    assert np.unique(directions.round(6)) == pytest.approx(np.sort(DIRECTIONS[:50]))
    assert np.unique(speeds.round(8)) == pytest.approx(np.sort(SPEEDS[:50]))


@pytest.mark.parametrize(
    "as_written",
    [
        lambda true: rounded(rounded(true, 22.5) + 0.01, 10),
        lambda true: rounded(rounded(true, 45) + 0.01, 10),
        lambda true: rounded(true - 15, 30) + 15,
        lambda true: rounded(true - 3, 10) + 3,
    ],
    ids=["16 points in tens", "8 points in tens", "middles of sectors", "with declination"],
)
def test_directions_that_are_offset_or_uneven_leave_no_gap(write_mission, record, as_written):
    even = np.arange(1440) / 4 + 0.1
    directions, _ = drawn_winds(write_mission(wind=record(as_written(even) % 360, [5] * len(even))))
    counts, _ = np.histogram(directions, 180, (0, 360))
    assert counts / counts.mean() == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize("knots", [2, 5])
def test_speeds_in_wide_steps_leave_no_gap(write_mission, record, knots):
    even = 7 + np.arange(1000) / 1000 * 5 * knots  # kt
    written = rounded(even - 7 - knots / 2 + 1e-9, knots) + 7 + knots / 2
    _, speeds = drawn_winds(write_mission(wind=record([270] * len(even), written, "kt")))
    assert stats.kstest(speeds / KNOT, stats.uniform(7, 5 * knots).cdf).statistic < 0.01

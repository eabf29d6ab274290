"""A flyaway's tails and its own error, against the closed form of its density."""

import numpy as np
import pytest
from pyproj import Proj

from groundrisk_cli.engine.flyaway import lattice_sums
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.engine.preparation.case import read_case
from groundrisk_cli.ground.population import Layer
from tests.support import COPTER, OPEN_SEA, PLAIN_EVENT, local_crs, raster_around
from tests.validation.flyaway_sums import cell_points, disc_points, mean_density

RANGE = 12_000  # m
SD = 300  # m
CROWD = 50_000  # people
WIND = {"speed": 4, "from": 270}
DOWNWIND_RIM = RANGE / (1 - 4 / 12)
FIRST_GROUP = len(Layer)


def place(point):
    lon, lat = Proj(local_crs(*OPEN_SEA))(point.real, point.imag, inverse=True)
    return {"lat": lat, "lon": lon}


def aircraft(vertical_share):
    return COPTER | {"endurance": RANGE / 12, "flyaway": {"vertical_share": vertical_share, "vertical_sd": SD}}


@pytest.fixture
def summed(write_mission):
    """The engine's means over the flight and their errors, by layer, and a function that gives the true mean."""

    def run(population, vertical_share, turns=(0, 60j), threads=1):
        path = write_mission(
            aircraft=aircraft(vertical_share),
            route={"waypoints": [place(complex(turn)) | {"height": 80} for turn in turns]},
            wind=WIND,
            population=population,
            events={"flyaway": PLAIN_EVENT},
        )
        case = read_case(path, [])
        samples = case.tiling.middles
        with Threads(threads) as pool:
            means, error = lattice_sums.means_along_flight(case, samples, pool)

        def truth(points, people):
            return mean_density(aircraft(vertical_share), WIND["speed"], samples, OPEN_SEA, points, people)

        return np.average(means, axis=0, weights=samples.duration), error, truth

    return run


def from_file(path, counts, cell):
    file = raster_around(path, counts, *OPEN_SEA, cell, compress="deflate")
    return {"file": file, "units": "count", "outside": "zero"}


@pytest.mark.parametrize(
    ("vertical_share", "distance"),
    [*((0, share * DOWNWIND_RIM) for share in (0.5, 0.97, 0.99, 0.997)), *((1, sds * SD) for sds in (3, 4.5, 5.5))],
)
def test_a_zone_at_the_rim_or_in_the_tail(summed, vertical_share, distance):
    zone = place(complex(distance)) | {"radius": 40, "people": CROWD}
    means, error, truth = summed({"density": 1, "zones": [zone]}, vertical_share)
    points = disc_points(distance, 40)
    expected = truth(points, CROWD / len(points))
    assert expected > 0.01 * means[Layer.PEOPLE]
    assert means[FIRST_GROUP] == pytest.approx(expected, rel=0.03)
    assert error[FIRST_GROUP] < 0.05 * expected


@pytest.mark.parametrize(
    ("vertical_share", "cell", "col"), [(0, 100, 170), (0, 100, 176), (0, 100, 178), (1, 10, 130), (1, 10, 160)]
)
def test_a_dense_cell_at_the_rim_or_in_the_tail(summed, tmp_path, vertical_share, cell, col):
    """It is about 2% of the total, so that the total alone would not call for a finer lattice."""
    crowd = np.zeros((400, 400))
    crowd[200, 200 + col] = CROWD
    _, _, truth = summed({"density": 1}, vertical_share)
    expected = truth(*cell_points(crowd, cell, 6))
    background = 50 * expected
    means, _, _ = summed(from_file(tmp_path / "p.tif", crowd + background * cell**2, cell), vertical_share)
    assert means[Layer.PEOPLE] - background == pytest.approx(expected, rel=0.1)


def test_the_error_covers_the_truth_and_is_not_much_wider(summed, tmp_path):
    random = np.random.default_rng(7)
    misses = []
    for number in range(20):
        vertical_share = (0, 0.2, 1)[number % 3]
        cell = 10 if vertical_share == 1 else 80
        counts = np.zeros((300, 300))
        rows, cols = random.integers(50, 250, (2, 4))
        counts[rows, cols] = 1000
        turns = np.cumsum([0, *(500 * np.exp(2j * np.pi * random.random(2)))])
        means, error, truth = summed(from_file(tmp_path / f"{number}.tif", counts, cell), vertical_share, turns)
        assert error[Layer.PEOPLE] <= 0.005 * means[Layer.PEOPLE]
        misses.append(abs(means[Layer.PEOPLE] - truth(*cell_points(counts, cell, 4))) / error[Layer.PEOPLE])
    assert np.sum(np.array(misses) > 1) <= 2
    assert np.median(misses) > 0.15


def test_refinement_repeats_on_any_threads_and_with_no_work_left_the_error_says_so(summed, tmp_path, monkeypatch):
    counts = np.zeros((400, 400))
    counts[200, 376] = CROWD
    population = from_file(tmp_path / "p.tif", counts, 100)
    one, one_error, truth = summed(population, 0, (0, 900j))
    three, three_error, _ = summed(population, 0, (0, 900j), threads=3)
    assert np.array_equal([one, one_error], [three, three_error])
    monkeypatch.setattr(lattice_sums, "MOST_WORK", 0)
    rough, error, _ = summed(population, 0, (0, 900j))
    expected = truth(*cell_points(counts, 100, 6))
    assert 0.05 * expected < abs(rough[Layer.PEOPLE] - expected) < error[Layer.PEOPLE]

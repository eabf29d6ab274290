"""The F-N curve of a flyaway over a cell that is too small for its draws to find, against Poisson's formula."""

import numpy as np
import pytest
from scipy import stats

from groundrisk_cli import assess, load_mission
from tests.support import COPTER, OPEN_SEA, PLAIN_EVENT, moved, raster_around, trims

CELL = 50  # m
SECONDS = 10  # of the hover
RESIDENTS = 100  # per km2
DENSE_CELLS = {(-20, 30): 500_000, (45, -10): 50_000}  # per km2, by cells to the south and east of the hover
CONE = {"endurance": 500, "flyaway": {"vertical_share": 0, "vertical_sd": 1000}}
BELL = {"flyaway": {"vertical_share": 1, "vertical_sd": 800}}


def cone(distance):
    """Impacts per m2 in still air, with the range that is left half way through the hover."""
    reach = COPTER["cruise_speed"] * (CONE["endurance"] - SECONDS / 2)
    return (reach - distance) / (np.pi * reach**3 / 3)


def bell(distance):
    sd = BELL["flyaway"]["vertical_sd"]
    return np.exp(-((distance / sd) ** 2) / 2) / (2 * np.pi * sd**2)


@pytest.mark.parametrize(
    ("aircraft", "impacts", "units", "exposed"),
    [(CONE, cone, "per_km2", 1), (BELL, bell, "count", 0.5)],
    ids=["cone", "bell"],
)
def test_a_dense_cell_keeps_the_tail_of_the_curve(write_mission, tmp_path, aircraft, impacts, units, exposed):
    people = np.full((301, 301), RESIDENTS, "float32")
    chances = {}
    for (south, east), density in DENSE_CELLS.items():
        people[150 + south, 150 + east] = density
        chances[density] = impacts(CELL * np.hypot(south, east)) * CELL**2
    chances[RESIDENTS] = 1 - sum(chances.values())
    deaths = np.arange(1, 21)
    deadly_km2 = exposed * PLAIN_EVENT["lethal_area"] / 1e6
    at_least = sum(chance * stats.poisson.sf(deaths - 1, density * deadly_km2) for density, chance in chances.items())

    values = people * CELL**2 / 1e6 if units == "count" else people
    mission = write_mission(
        aircraft=COPTER | aircraft,
        route=trims({"speed": 0, "duration": SECONDS}),
        population={"file": raster_around(tmp_path / "people.tif", values, *OPEN_SEA, CELL), "units": units},
        events={"flyaway": PLAIN_EVENT | {"exposed": exposed}},
    )
    curve = [point["per_flight"] for point in assess(load_mission(mission), maps=True).summary["societal_risk"]]
    assert curve[:20] == pytest.approx(PLAIN_EVENT["rate"] * SECONDS / 3600 * at_least, rel=0.02, abs=0)


def test_crowds_on_the_same_ground_are_struck_together(write_mission):
    """Each has one person a square metre. The small one stands within the large one."""
    lat, lon = moved(*OPEN_SEA, 90, 400)
    zones = [{"name": f"r{radius}", "lat": lat, "lon": lon, "radius": radius, "density": 1e6} for radius in (20, 40)]
    mission = write_mission(
        aircraft=COPTER | BELL,
        route=trims({"speed": 0, "duration": SECONDS}),
        population={"density": 0, "zones": zones},
        events={"flyaway": PLAIN_EVENT},
    )
    curve = assess(load_mission(mission), maps=True).summary["societal_risk"]
    deaths = np.arange(1, 51)
    area = PLAIN_EVENT["lethal_area"]
    on_both = 20**2 * stats.poisson.sf(deaths - 1, 2 * area)
    on_one = (40**2 - 20**2) * stats.poisson.sf(deaths - 1, area)
    expected = PLAIN_EVENT["rate"] * SECONDS / 3600 * bell(400) * np.pi * (on_both + on_one)
    assert [point["per_flight"] for point in curve[:50]] == pytest.approx(expected, rel=0.03, abs=0)

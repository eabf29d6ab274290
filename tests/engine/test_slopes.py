"""Glides gather on a slope that faces them, and so on a crowd that stands there. Against formulas for still air."""

import numpy as np
import pytest
import shapely

from tests.support import OPEN_SEA, PENGUIN, PLAIN_EVENT, line, local_crs, moved, raster_around, write_features

RATIO = 12
SPEED = PENGUIN["cruise_speed"]
GLIDER = PENGUIN | {"glide": {"speed": 16, "ratio": RATIO}}
WIDTH = 200  # m of the crowd, across the route
PEOPLE = 1000


@pytest.mark.parametrize(
    ("length", "cell", "rise", "reference"),
    [(4000, 30, 15, "amsl"), (24_000, 30, 15, "amsl"), (24_000, 30, 15, "agl"), (24_000, 500, 50, "amsl")],
)
def test_a_crowd_on_a_bank_that_faces_the_aircraft(run, tmp_path, length, cell, rise, reference):
    """The bank is one cell deep, between the middles of two rows. The crowd has the first 30 m of it."""
    rows = 2 * (15_000 // cell)
    heights = np.where(np.arange(rows) < rows / 2, 100 + rise, 100).astype("float32")
    terrain = raster_around(tmp_path / "dem.tif", np.tile(heights[:, None], (1, 12)), *OPEN_SEA, cell)
    depth = 30
    crowd = shapely.box(-WIDTH / 2, -cell / 2, WIDTH / 2, depth - cell / 2)
    write_features(tmp_path / "crowd.gpkg", [crowd], local_crs(*OPEN_SEA))
    waypoints = line(*moved(*OPEN_SEA, 180, length / 2), 0, length, 180 if reference == "amsl" else 80)
    summary = run(
        aircraft=GLIDER,
        route={"waypoints": waypoints, "height_reference": reference},
        terrain={"file": terrain},
        wind={"speed": 0, "from": 0},
        population={"density": 0, "zones": [{"file": str(tmp_path / "crowd.gpkg"), "people": PEOPLE}]},
        events={"glide": PLAIN_EVENT},
    ).summary
    # The glides from so many metres of the route land on the crowd.
    flown = depth * (1 + RATIO * rise / cell)
    deaths_a_crash = PLAIN_EVENT["lethal_area"] * PEOPLE / crowd.area
    expected = PLAIN_EVENT["rate"] * flown / SPEED / 3600 * deaths_a_crash
    assert summary["fatalities_per_flight"] == pytest.approx(expected, rel=0.015, abs=0)
    assert summary["peak_fatalities_per_hour"] == pytest.approx(PLAIN_EVENT["rate"] * deaths_a_crash, rel=0.03, abs=0)

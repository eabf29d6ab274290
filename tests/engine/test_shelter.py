"""`harm.shelter` belongs to residents. A crowd stands in the open."""

import numpy as np
import pytest
import rasterio

from tests.support import COPTER, OPEN_SEA, PLAIN_EVENT, codes, moved, raster_around, trims

SHELTER = 6
SHELTERED = PLAIN_EVENT | {"harm": {"model": "dalamagkidis", "shelter": SHELTER}}
RATE_AND_AREA = PLAIN_EVENT["rate"] * PLAIN_EVENT["lethal_area"]
RESIDENTS, IN_THE_CROWD = 5000, 100_000  # per km2
BELL_SD = 100  # m
# Whichever way it comes down, this aircraft has far more than the 34 J that kill a person with no shelter.
AIRCRAFT = COPTER | {
    "parachute": {"area": 0.5, "drag_coefficient": 1.2, "delay": 0},
    "flyaway": {"vertical_share": 1, "vertical_sd": BELL_SD},
}
DRAG_AREAS = {"flyaway": 0.06 * 0.8, "parachute": 0.5 * 1.2}  # m2. Both land at their terminal speed
HOVER = trims({"speed": 0, "duration": 60})


def killed_under_shelter(event):
    """The corrected form of Dalamagkidis, with alpha = 100 kJ and beta = 34 J."""
    energy = AIRCRAFT["mass"] ** 2 * 9.81 / (1.225 * DRAG_AREAS[event])
    x = (34 / energy) ** (3 / SHELTER)
    return (1 - x) / (1 - 2 * x + np.sqrt(1e5 / 34) * x)


def crowd(radius):
    return {"name": "crowd", "lat": OPEN_SEA[0], "lon": OPEN_SEA[1], "radius": radius, "density": IN_THE_CROWD}


@pytest.mark.parametrize(("protection", "shelter", "warns"), [(0.5, 2, True), (0, 2, False), (0.5, 0, False)])
def test_shelter_with_the_protection_of_land_cover_is_warned_of(run, tmp_path, protection, shelter, warns):
    file = raster_around(tmp_path / "cover.tif", np.ones((40, 40), "uint8"), *OPEN_SEA, 100)
    classes = {1: {"name": "town", "density": RESIDENTS, "protection": protection}}
    summary = run(
        route=trims({"length": 200}),
        population={"land_cover": {"file": file, "classes": classes}},
        events={"ballistic": PLAIN_EVENT | {"harm": {"model": "dalamagkidis", "shelter": shelter}}},
    ).summary
    assert ("shelter_twice" in codes(summary)) == warns
    assert any("`protection`" in warning["message"] for warning in summary["warnings"]) == warns


def test_a_flyaway_finds_residents_sheltered_and_a_crowd_in_the_open(run):
    population = {"density": RESIDENTS, "zones": [crowd(BELL_SD)]}
    summary = run(aircraft=AIRCRAFT, route=HOVER, population=population, events={"flyaway": SHELTERED}).summary
    to_the_crowd = summary["zones"]["crowd"]["fatalities_per_hour"]
    within_one_sd = 1 - np.exp(-1 / 2)
    assert to_the_crowd == pytest.approx(RATE_AND_AREA * IN_THE_CROWD / 1e6 * within_one_sd, rel=0.01)
    assert summary["fatalities_per_hour"] - to_the_crowd == pytest.approx(
        RATE_AND_AREA * RESIDENTS / 1e6 * killed_under_shelter("flyaway"), rel=0.01
    )


@pytest.mark.parametrize("event", DRAG_AREAS)
def test_the_map_has_residents_sheltered_and_a_crowd_in_the_open(command, write_mission, tmp_path, event):
    """The crowd is wide enough to take every impact from its middle, and none from a corner of the map."""
    population = {"density": RESIDENTS, "zones": [crowd(6 * BELL_SD)]}
    mission = write_mission(aircraft=AIRCRAFT, route=HOVER, population=population, events={event: SHELTERED})
    (south, west), (north, east) = (moved(*OPEN_SEA, azimuth, 1500) for azimuth in (225, 45))
    bounds = f"--bounds={west},{south},{east},{north}"
    done = command("map", mission, bounds, "--cell-size=50", "--heading=0", "--out", ".")
    assert done.returncode == 0, done.stderr
    with rasterio.open(tmp_path / "risk_map.tif") as file:
        values = file.read(1)
    residents = RATE_AND_AREA * RESIDENTS / 1e6 * killed_under_shelter(event)
    assert values[0, 0] == pytest.approx(residents, rel=0.01)
    assert values.max() == pytest.approx(residents + RATE_AND_AREA * IN_THE_CROWD / 1e6, rel=0.01)

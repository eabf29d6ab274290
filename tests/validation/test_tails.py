"""A small dense crowd moves out through the tail of each kind of footprint: 10%, down to 1% of the total."""

from dataclasses import dataclass, field

import numpy as np
import pytest
import shapely

from tests.route_files import table
from tests.support import COPTER, OPEN_SEA, PENGUIN, line, local_crs, moved, trims, write_features, write_raster
from tests.validation.brute_force import GEOD, brute_force
from tests.validation.flat_ground import Leg
from tests.validation.tails import HOVER_SECONDS, Crowd, crowd_risk, even_risk

pytestmark = pytest.mark.slow
RESIDENTS = 10  # per km2
RADIUS, PEOPLE = 15, 700  # one person a square metre
FLAT = local_crs(*OPEN_SEA)

OWN_AREA = {"rate": 0.001}
FIXED_AREA = {"rate": 0.001, "lethal_area": 5, "harm": "certain"}
RADIAL = FIXED_AREA | {"distance": {"mean": 144, "sd": 88}, "reference_height": 125}
WESTERLY = {"speed": {"mean": 5, "sd": 2}, "from": {"mean": 260, "sd": 20}}
ANY_DIRECTION = {"speed": {"mean": 4, "sd": 2}, "from": "uniform"}
CALM = {"speed": 0, "from": 0}
ERRORS = {"speed_sd": 2, "climb_sd": 1.5, "height_sd": 10, "cross_track_sd": 8, "lateral_speed_sd": 2}
ROTOR = COPTER | {"parachute": COPTER["parachute"] | {"failure_probability": 0}}
HELICOPTER = ROTOR | {"kind": "helicopter", "glide": {"speed": 14, "ratio": {"mean": 4, "sd": 0.6}}}
CONE = {"endurance": 400, "flyaway": {"vertical_share": 0.1, "vertical_sd": 300}}
BELL = {"endurance": 90, "flyaway": {"vertical_share": 0.3, "vertical_sd": 1000}}
HOVER, TRACK, HEADING = Leg(100), Leg(100, 500, "track"), Leg(100, 250, "heading")


def year_with_one_gale():
    """Rounded to 10 degrees and 1 m/s. No other hour has more than 7 m/s."""
    random = np.random.default_rng(4)
    hours = np.column_stack([10 * random.integers(0, 36, 8760), random.integers(1, 8, 8760)])
    hours[5000] = 270, 19
    return {"hours": hours, "steps": (10, 1)}


@dataclass(frozen=True)
class Tail:
    """The crowd moves away from a point `ahead` of the start, to each of the distances in metres."""

    name: str
    aircraft: dict
    leg: Leg
    azimuth: float
    distances: tuple
    wind: dict = field(default_factory=CALM.copy)
    event: dict = field(default_factory=FIXED_AREA.copy)
    ahead: float = 0
    given_as: str = "zone"

    def crowd(self, distance):
        centre = self.ahead + distance * np.exp(1j * np.radians(self.azimuth))
        return Crowd(centre, RADIUS, PEOPLE, is_square=self.given_as != "zone")

    def risk(self, crowd, **options):
        return crowd_risk(self.aircraft, self.name, self.event, self.leg, self.wind, crowd, **options)

    def residents_risk(self):
        return even_risk(self.aircraft, self.name, self.event, self.leg, self.wind, RESIDENTS)

    def mission(self, folder):
        primitive = {"length": self.leg.length} if self.leg.length else {"speed": 0, "duration": HOVER_SECONDS}
        route = trims(primitive, height=self.leg.height) | {"maintains": self.leg.maintains}
        wind = self.wind
        if "hours" in wind:
            (folder / "wind.csv").write_text(table("direction,speed", wind["hours"].tolist()), encoding="utf-8")
            wind = {"file": str(folder / "wind.csv"), "units": "m/s"}
        return {"aircraft": self.aircraft, "route": route, "wind": wind, "events": {self.name: self.event}}


# With a cell or a polygon the results give only the total. A fixed area makes the residents' part of it exact.
TAILS = {
    "ballistic-hover": Tail("ballistic", ROTOR, HOVER, 80, (40.3, 45.8), WESTERLY, OWN_AREA),
    "ballistic-leg": Tail("ballistic", PENGUIN, HEADING, 90, (74.1, 83.2), WESTERLY, OWN_AREA, ahead=200),
    "glide-leg": Tail("glide", PENGUIN, TRACK, 5, (1221, 1565), ANY_DIRECTION, OWN_AREA, ahead=1500),
    "parachute-hover": Tail("parachute", ROTOR, HOVER, 200, (219, 261, 291), ANY_DIRECTION, OWN_AREA),
    "parachute-leg": Tail("parachute", PENGUIN, TRACK, 90, (320, 375), WESTERLY, OWN_AREA, ahead=300),
    "parabolic-leg": Tail("parabolic", PENGUIN | {"navigation": ERRORS}, TRACK, 30, (48.3, 60.8), ahead=595),
    "radial-hover": Tail("radial", ROTOR, HOVER, 130, (353, 423), event=RADIAL),
    "radial-leg": Tail("radial", PENGUIN, TRACK, 270, (335, 409), event=RADIAL, ahead=250),
    "envelope-hover": Tail("envelope", HELICOPTER, HOVER, 150, (436, 506)),
    "envelope-leg": Tail("envelope", PENGUIN, TRACK, 60, (1486, 1788), ahead=250),
    "cone-hover": Tail("flyaway", ROTOR | CONE, HOVER, 60, (5050, 7312), WESTERLY),
    "bell-leg": Tail("flyaway", PENGUIN | BELL, TRACK, 250, (1792, 3348), WESTERLY, ahead=250),
    "one-gale-hover": Tail("parachute", ROTOR, HOVER, 90, (439, 472), year_with_one_gale(), OWN_AREA),
    "cell-parachute-hover": Tail("parachute", ROTOR, HOVER, 80, (269, 310), WESTERLY, given_as="cell"),
    "cell-cone-leg": Tail("flyaway", PENGUIN | CONE, TRACK, 300, (1503, 6938), WESTERLY, given_as="cell"),
    "polygon-glide-leg": Tail("glide", PENGUIN, TRACK, 90, (256, 313), WESTERLY, ahead=1600, given_as="polygon"),
    "polygon-bell-hover": Tail("flyaway", ROTOR | BELL, HOVER, 200, (1796, 3347), WESTERLY, given_as="polygon"),
}


def place_of(crowd):
    return moved(*OPEN_SEA, float(np.degrees(np.angle(crowd.centre))), float(abs(crowd.centre)))


def population_with(crowd, given_as, folder):
    east, north, side = crowd.centre.imag, crowd.centre.real, 2 * crowd.radius
    if given_as == "zone":
        lat, lon = place_of(crowd)
        zone = {"name": "crowd", "lat": lat, "lon": lon, "radius": crowd.radius, "people": crowd.people}
        return {"density": RESIDENTS, "zones": [zone]}
    if given_as == "cell":
        cells = np.full((601, 601), RESIDENTS, "float32")
        cells[300, 300] += 1e6 * crowd.people / side**2
        file = write_raster(folder / "people.tif", cells, FLAT, east - 300.5 * side, north + 300.5 * side, side)
        return {"file": file, "units": "per_km2", "outside": RESIDENTS}
    square = shapely.box(east - side / 2, north - side / 2, east + side / 2, north + side / 2)
    district = shapely.box(-4000, -4000, 4000, 4000)
    people = [crowd.people, RESIDENTS * district.area / 1e6]
    write_features(folder / "people.gpkg", [square, district], FLAT, population=people)
    return {"file": str(folder / "people.gpkg"), "units": "count", "outside": RESIDENTS}


@pytest.mark.parametrize(("kind", "distance"), [(kind, far) for kind in TAILS for far in TAILS[kind].distances])
def test_a_crowd_in_the_tail(run, tmp_path, kind, distance):
    tail = TAILS[kind]
    crowd = tail.crowd(distance)
    expected, residents = tail.risk(crowd), tail.residents_risk()
    share = expected / (expected + residents)
    assert 0.01 < share < (0.015 if distance == tail.distances[-1] else 1)

    summary = run(population=population_with(crowd, tail.given_as, tmp_path), **tail.mission(tmp_path)).summary
    total = summary["fatalities_per_hour"]
    found = summary["zones"]["crowd"]["fatalities_per_hour"] if tail.given_as == "zone" else total - residents
    print(f"tail: {kind} at {distance} m, {share:.1%} of the total: {found / expected - 1:+.1%}")
    assert found == pytest.approx(expected, rel=0.1, abs=0)
    assert total - found == pytest.approx(residents, rel=0.02, abs=0)


@pytest.mark.parametrize(
    ("kind", "centre", "radius"),
    [
        ("ballistic-leg", 200 + 50j, 30),
        ("glide-leg", 1900 + 100j, 200),
        ("parachute-leg", 300 + 250j, 120),
        ("parabolic-leg", 600 + 20j, 50),
        ("radial-leg", 250 - 250j, 150),
        ("envelope-leg", 900 + 900j, 400),
        ("cell-cone-leg", 2000 + 4000j, 2000),
        ("bell-leg", -1500j, 900),
    ],
)
def test_the_method_agrees_with_brute_force_where_draws_can_hit(kind, centre, radius):
    tail = TAILS[kind]
    crowd = Crowd(centre, radius, PEOPLE)
    centre_lat, centre_lon = place_of(crowd)

    def density(lon, lat):
        distance = GEOD.inv(lon, lat, np.full(len(lon), centre_lon), np.full(len(lon), centre_lat))[2]
        return (distance < radius) * PEOPLE / (np.pi * radius**2)

    mission = {
        "aircraft": tail.aircraft,
        "route": {"waypoints": line(*OPEN_SEA, 0, tail.leg.length, tail.leg.height), "maintains": tail.leg.maintains},
        "wind": tail.wind,
        "population": {"at": density},
        "events": {tail.name: {"lethal_area": "jarus", "harm": "energy", "exposed": 1} | tail.event},
    }
    assert tail.risk(crowd) == pytest.approx(brute_force(mission, tail.name, bits=16), rel=0.03, abs=0)

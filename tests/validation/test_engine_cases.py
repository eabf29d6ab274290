"""Figures that lie in a tail or at a point, against methods that share no code with the engine: 10%."""

import numpy as np
import pytest
from scipy import special

from groundrisk_cli import assess, load_mission
from tests.route_files import table
from tests.support import COPTER, GEOD, OPEN_SEA, PENGUIN, WIND, line, moved, trims
from tests.validation.brute_force import RHO, Chance, G
from tests.validation.flat_ground import (
    Impacts,
    Leg,
    chord,
    fn_curve,
    impacts_of,
    killed_beside_a_hover,
    lethal_length,
    seconds_of,
)
from tests.validation.tails import Crowd, WideChance, crowd_risk, even_risk

HOUR = 3600
CALM = {"speed": 0, "from": 0}
BREEZE = {"speed": {"mean": 4, "sd": 2}, "from": "uniform"}
DELIVERY = {
    "kind": "multirotor",
    "mass": 25,
    "span": 2,
    "cruise_speed": 15,
    "ballistic": {"frontal_area": 0.3, "drag_coefficient": {"mean": 0.8, "sd": 0.2}},
    "parachute": {"area": 12, "drag_coefficient": {"mean": 1.3, "sd": 0.2}, "delay": 2, "failure_probability": 0.05},
}
PHANTOM = {
    "kind": "multirotor",
    "mass": 1.4,
    "span": 0.6,
    "cruise_speed": 10,
    "ballistic": {"frontal_area": 0.02, "drag_coefficient": {"mean": 0.7, "sd": 0.447}},
    "navigation": {"speed_sd": 1.732, "climb_sd": 1.414},
}


@pytest.fixture
def mapped(write_mission):
    """The summary, with individual and societal risk."""
    return lambda **changes: assess(load_mission(write_mission(**changes)), maps=True).summary


def near(expected):
    return pytest.approx(expected, rel=0.1, abs=0)


def verdicts(summary):
    return [limit["status"] for limit in summary["limits"]]


def highest(summary):
    return summary["individual_risk"]["max_per_flight"]


def metres_to(place, lat, lon):
    return GEOD.inv(place["lon"], place["lat"], lon, lat)[2]


def zone(azimuth, metres, radius, **keys):
    lat, lon = moved(*OPEN_SEA, azimuth, metres)
    return {"name": "crowd", "lat": lat, "lon": lon, "radius": radius, **keys}


def hover(height, seconds, at=OPEN_SEA):
    return {"waypoints": [{"lat": at[0], "lon": at[1], "height": height, "wait": seconds}]}


def beside_a_stadium(east, limits):
    """An hour in a circle of 150 m, at a height of 100 m. The stadium is so many metres east of its centre."""
    circle = {"speed": 21, "turn_rate": float(np.degrees(21 / 150)), "duration": HOUR}
    return {
        "aircraft": PENGUIN,
        "route": trims(circle, at=moved(*OPEN_SEA, 270, 150)) | {"maintains": "heading"},
        "wind": {"speed": {"mean": 5, "sd": 2}, "from": 270},
        "population": {"density": 1, "zones": [zone(90, east, 80, people=40_000)]},
        "events": {"parachute": {"rate": 0.01}},
        "flights_per_year": 50,
        "limits": limits,
    }


def parachutes_into_the_stadium(east, bits=16):
    """The chance that the wind carries each draw in is a difference of two normal tails. Gives it and the impacts."""
    chance, canopy = WideChance(bits, 0), PENGUIN["parachute"]
    nose = np.exp(1j * 21 / 150 * HOUR * chance.uniform())
    opens = -150j * nose + 21 * canopy["delay"] * nose
    sink = np.sqrt(2 * PENGUIN["mass"] * G / (RHO * canopy["area"] * chance.draw(canopy["drag_coefficient"])))
    seconds, half = canopy["delay"] + 100 / sink, chord(opens.real, 80) / 2
    reach, overshoot = (special.ndtr((5 - (east + edge - opens.imag) / seconds) / 2) for edge in (-half, half))
    wind = 5 - 2 * special.ndtri(np.maximum(overshoot + (reach - overshoot) * chance.uniform(), 1e-300))
    chances = chance.weight * (reach - overshoot) / special.ndtr(5 / 2) / chance.count
    return chances, Impacts(PENGUIN, 21 * canopy["delay"] * nose + 1j * wind * seconds, 1j * wind, sink)


@pytest.mark.parametrize(("east", "verdict"), [(590, "exceeded"), (595, "met")])
def test_a_stadium_that_only_a_rare_wind_reaches(run, east, verdict):
    mission = beside_a_stadium(east, {"fatalities_per_hour": 1e-6})
    event = mission["events"]["parachute"]
    chances, impacts = parachutes_into_the_stadium(east)
    stadium = event["rate"] * 40_000 / (np.pi * 80**2) * np.sum(chances * impacts.area(event) * impacts.fatal(event))
    residents = even_risk(PENGUIN, "parachute", event, Leg(100, 1, "heading"), mission["wind"], 1)

    summary = run(**mission).summary
    assert summary["zones"]["crowd"]["fatalities_per_hour"] == near(stadium)
    assert summary["fatalities_per_hour"] == near(stadium + residents)
    assert verdicts(summary) == [verdict]


def test_the_fn_curve_keeps_its_tail(run):
    mission = beside_a_stadium(580, {"societal_risk": {"per_year": 0.001, "slope": 2, "from_deaths": 10}})
    event, deaths = mission["events"]["parachute"], np.arange(10, 101)
    chances, impacts = parachutes_into_the_stadium(580, bits=14)
    expected = event["rate"] * fn_curve(chances, impacts.fatal(event), impacts.area(event), 80, 40_000, deaths)

    summary = run(**mission).summary
    curve = {point["deaths"]: point["per_flight"] for point in summary["societal_risk"]}
    assert [curve.get(n, 0) for n in (10, 30, 50, 70)] == near(expected[[0, 20, 40, 60]].tolist())
    assert summary["limits"][0]["value"] == near(np.max(50 * expected * deaths**2))
    assert verdicts(summary) == ["exceeded"]


def test_no_crash_kills_more_people_than_the_queue_has(mapped):
    leg, wind, event = Leg(60, 3000, "track"), {"speed": 3}, {"rate": 0.001}
    impacts = impacts_of(PENGUIN, "glide", leg, wind)
    # The queue is far from both ends of the leg, so each draw crosses it along a whole chord.
    chances = chord(impacts.offset.imag, 2) / leg.length / len(impacts.offset)
    crashes = event["rate"] * seconds_of(PENGUIN, leg, wind) / HOUR
    expected = crashes * fn_curve(chances, impacts.fatal(event), impacts.area(event), 2, 12, range(1, 13))

    population = {"density": 0, "zones": [zone(0, 2000, 2, people=12)]}
    route = {"waypoints": line(*OPEN_SEA, 0, leg.length, leg.height)}
    summary = mapped(route=route, wind=wind, population=population, events={"glide": event})
    curve = [point["per_flight"] for point in summary["societal_risk"] if point["per_flight"]]
    assert curve == near(expected.tolist())
    assert summary["fatalities_per_flight"] == near(expected.sum())
    assert sum(curve) == pytest.approx(summary["fatalities_per_flight"], rel=0.02, abs=0)


def test_a_crowd_between_two_spokes_of_a_rounded_wind_record(run, tmp_path):
    random, event = np.random.default_rng(1), {"rate": 0.001}
    hours = np.column_stack([random.normal(245, 25, 2000).round(-1), random.normal(7, 2, 2000).clip(0.7).round(1)])
    (tmp_path / "wind.csv").write_text(table("direction,speed", hours.tolist()), encoding="utf-8")
    wind, crowd = {"hours": hours, "steps": (10, 0.1)}, Crowd(250 * np.exp(1j * np.radians(65)), 15, 300)
    # A fall without the parachute ends within 50 m.
    expected = 0.95 * crowd_risk(DELIVERY, "parachute", event, Leg(200), wind, crowd)

    summary = run(
        aircraft=DELIVERY,
        route=hover(200, 600),
        wind={"file": str(tmp_path / "wind.csv"), "units": "m/s"},
        population={"density": 1, "zones": [zone(65, 250, 15, people=300)]},
        events={"parachute": event},
        limits={"fatalities_per_hour": 1e-6},
    ).summary
    assert summary["zones"]["crowd"]["fatalities_per_hour"] == near(expected)
    assert verdicts(summary) == ["exceeded"]


def dalamagkidis(energy, shelter):
    """The corrected form, with alpha = 100 kJ and beta = 34 J."""
    if not shelter:
        return 1.0 * (energy > 34)
    x = (34 / energy) ** (3 / shelter)
    k = np.minimum(1, x)
    return (1 - k) / (1 - 2 * k + np.sqrt(1e5 / 34) * x)


def test_shelter_is_not_credited_to_people_in_the_open(run):
    leg, wind = Leg(60, 1000), {"speed": 4}
    event = {"rate": 1e-4, "harm": {"model": "dalamagkidis", "shelter": 6}}
    impacts = impacts_of(PHANTOM, "ballistic", leg, wind)
    sheltered, unprotected = (dalamagkidis(impacts.energy(), shelter) for shelter in (6, 0))
    per_metre = event["rate"] / HOUR / PHANTOM["cruise_speed"]
    over_the_crowd = chord(impacts.offset.imag, 100) * 20_000 / (np.pi * 100**2)
    crowd = per_metre * np.mean(over_the_crowd * impacts.area(event) * unprotected)
    residents = per_metre * leg.length * 50e-6 * np.mean(impacts.area(event) * sheltered)
    person = per_metre * max(lethal_length(impacts, event, unprotected, east) for east in np.arange(0, 6, 0.2))

    route = {"waypoints": line(*OPEN_SEA, 0, leg.length, leg.height)}
    flight = {"aircraft": PHANTOM, "route": route, "wind": wind, "events": {"ballistic": event}}
    assert run(population={"density": 50}, **flight).summary["fatalities_per_flight"] == near(residents)
    summary = run(
        population={"density": 50, "zones": [zone(0, 500, 100, people=20_000, exposed=1)]},
        limits={"fatalities_per_flight": 1e-7, "individual_risk_per_flight": 1e-11},
        **flight,
    ).summary
    assert summary["fatalities_per_flight"] == near(crowd + residents)
    assert highest(summary) == near(person)
    assert verdicts(summary) == ["exceeded", "exceeded"]


def test_individual_risk_under_a_delivery_hover(run):
    event = {"rate": 1 / 20_000}
    impacts = impacts_of(DELIVERY, "ballistic", Leg(30), BREEZE, bits=14)
    killed = max(killed_beside_a_hover(impacts, event, distance) for distance in np.arange(0, 3, 0.1))
    expected = event["rate"] * 60 / HOUR * killed

    summary = run(
        aircraft=DELIVERY,
        route=hover(30, 60),
        wind=BREEZE,
        population={"density": 500},
        events={"ballistic": event},
        flights_per_year=1000,
        limits={"individual_risk_per_year": 1e-6},
    ).summary
    assert highest(summary) == near(expected)
    assert metres_to(summary["individual_risk"], *OPEN_SEA) < 2
    assert "controlled" not in summary["individual_risk"]
    assert verdicts(summary) == ["exceeded"]


@pytest.mark.parametrize("wind", [CALM, WIND], ids=["calm", "wind"])
def test_individual_risk_under_a_straight_glide(mapped, wind):
    """The leg is so long that its middle is reached with every glide ratio."""
    leg, event = Leg(60, 3000, "track"), {"rate": 0.001}
    impacts = impacts_of(PENGUIN, "glide", leg, wind, bits=14 if wind is CALM else 17)
    places = np.quantile(impacts.offset.imag, np.linspace(0.2, 0.7, 11))
    length = max(lethal_length(impacts, event, impacts.fatal(event), east) for east in places)
    expected = event["rate"] * seconds_of(PENGUIN, leg, wind) / HOUR * length / leg.length

    route = {"waypoints": line(*OPEN_SEA, 0, leg.length, leg.height)}
    assert highest(mapped(route=route, wind=wind, events={"glide": event})) == near(expected)


def test_a_hover_inside_controlled_ground(mapped):
    event, radius = {"rate": 0.001}, 15
    impacts = impacts_of(COPTER, "ballistic", Leg(100), BREEZE)
    crashes = event["rate"] * 60 / HOUR
    inside = crashes * max(killed_beside_a_hover(impacts, event, distance) for distance in np.arange(0, 6, 0.25))
    outside = crashes * killed_beside_a_hover(impacts, event, radius)
    assert inside > 10 * outside

    summary = mapped(
        aircraft=COPTER,
        route=hover(100, 60),
        wind=BREEZE,
        population={"density": 50, "zones": [zone(0, 0, radius, controlled=True)]},
        events={"ballistic": event},
        limits={"individual_risk_per_flight": float(3 * outside)},
    )
    assert highest(summary) == near(outside)
    assert summary["individual_risk"]["controlled"]["max_per_flight"] == near(inside)
    assert metres_to(summary["individual_risk"], *OPEN_SEA) == pytest.approx(radius, abs=1)
    assert verdicts(summary) == ["met"]


@pytest.mark.parametrize("cross_track_sd", [0, 8])
def test_two_legs_add_up_where_they_cross(mapped, cross_track_sd):
    """In calm air each leg strikes the crossing along a chord of the lethal disc."""
    event = {"rate": 0.001, "lethal_area": 20, "harm": "certain"}
    length = np.mean(chord(Chance(14, 0).around(0, cross_track_sd), np.sqrt(20 / np.pi)))
    expected = 2 * event["rate"] / HOUR * length / PENGUIN["cruise_speed"]

    waypoints = [[*moved(*OPEN_SEA, azimuth, 500), 100] for azimuth in (200, 20, 110, 290)]
    aircraft = PENGUIN | {"navigation": {"cross_track_sd": cross_track_sd}}
    summary = mapped(aircraft=aircraft, route={"waypoints": waypoints}, events={"ballistic": event})
    assert highest(summary) == near(expected)
    assert metres_to(summary["individual_risk"], *OPEN_SEA) < 3 + cross_track_sd


def delivery(at, turn):
    """Out for 400 m, a wait, and down."""
    lat, lon = moved(*at, turn, 400)
    waypoints = [[*at, 60], {"lat": lat, "lon": lon, "height": 60, "wait": 30}, [lat, lon, 20]]
    events = {"ballistic": {"rate": 0.001}, "parachute": {"rate": 0.002}}
    return {"aircraft": COPTER, "route": {"waypoints": waypoints}, "events": events}


def dogleg(at, turn):
    corner = moved(*at, turn, 1500)
    waypoints = [[*at, 60], [*corner, 60], [*moved(*corner, turn + 70, 1000), 60]]
    return {"route": {"waypoints": waypoints}, "events": {"ballistic": {"rate": 0.001}, "glide": {"rate": 0.001}}}


@pytest.mark.slow
@pytest.mark.parametrize("flight", [delivery, dogleg])
def test_the_highest_individual_risk_stays_when_a_mission_is_shifted_or_turned(mapped, flight):
    values = []
    for shift, turn in ((0, 0), (53.7, 0), (0, 45), (1234.5, 197)):
        wind = {"speed": {"mean": 4, "sd": 2}, "from": {"mean": 100 + turn, "sd": 20}}
        values.append(highest(mapped(wind=wind, **flight(moved(*OPEN_SEA, 62, shift), turn))))
    assert max(values) < 1.05 * min(values)


def test_the_two_formulas_for_a_point_agree_with_counting_strikes():
    event = {"harm": "certain"}
    impacts = impacts_of(DELIVERY, "parachute", Leg(30), BREEZE, bits=18)
    radius, half = impacts.strip(event)
    assert np.pi * radius**2 + 4 * radius * half == pytest.approx(impacts.area(event))

    def struck(person):
        seen = (person - impacts.offset) * np.exp(-1j * np.angle(impacts.velocity))
        return np.mean(np.abs(seen - seen.real.clip(-half, half)) < radius)

    for distance in (0.5, 6):
        assert killed_beside_a_hover(impacts, event, distance) == pytest.approx(struck(distance), rel=0.03)
    # A person at a random place on a line of 60 m stands for a flight along it.
    people = np.random.default_rng(1).uniform(-30, 30, len(half)) + 3j
    assert lethal_length(impacts, event, 1, 3) == pytest.approx(60 * struck(people), rel=0.05)

"""Missing data is never zero people, unless the mission says so."""

import numpy as np
import pytest

from groundrisk_cli import InputError
from groundrisk_cli.ground.builtin import FLOOR_PER_KM2, Builtin, nearest_town
from groundrisk_cli.ground.lattice import Lattice
from groundrisk_cli.ground.places import TABLE
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.physics.earth import Disc
from tests.support import COPTER, OPEN_SEA, PAPER_EVENTS, PLAIN_EVENT, WIND, by_event, codes, line, moved, raster_around

LONDON = (51.507, -0.128)
LIMITS = {"fatalities_per_hour": 1}


@pytest.fixture
def half_out(run, tmp_path):
    """At ground level, 5 km over 50 people per km2 and then 5 km beyond the data."""

    def summary(values=None, limits=LIMITS, **population):
        values = np.full((10, 10), 50.0) if values is None else values
        file = raster_around(tmp_path / "g.tif", values, *OPEN_SEA, 1000, nodata=-9999)
        route = {"waypoints": line(*OPEN_SEA, 90, 10_000, 0.001)}
        return run(route=route, population={"file": file, "units": "per_km2"} | population, limits=limits).summary

    return summary


@pytest.mark.parametrize(
    ("outside", "density", "status"),
    [("zero", 0, "inconclusive"), (150, 150, "met"), ("builtin", FLOOR_PER_KM2, "met")],
)
def test_ground_beyond_the_data(half_out, outside, density, status):
    summary = half_out(outside=outside)
    assert summary["fatalities_per_hour"] == pytest.approx(1e-6 * (50 + density) / 100, rel=1e-3)
    assert summary["events"]["ballistic"]["coverage"] == pytest.approx(0.5, abs=1e-3)
    assert "outside_data" in codes(summary)
    assert summary["limits"][0]["status"] == status


def test_outside_is_builtin_by_default_and_says_so(half_out):
    summary = half_out()
    assert summary["screening_share"] == pytest.approx(1 / 51, rel=1e-2)
    assert "screening_only" in codes(summary)
    assert "population.outside: builtin" in summary["assumptions"]


def test_outside_error_refuses_and_accept_screening_accepts(half_out):
    with pytest.raises(InputError, match=r"population\.outside: impacts fall on ground .*ballistic 50%"):
        half_out(outside="error")
    assert half_out(outside="zero", limits=LIMITS | {"accept_screening": True})["limits"][0]["status"] == "met"


@pytest.mark.parametrize("missing", [-9999, np.nan])
def test_nodata_is_nobody_with_a_warning_or_else_outside(half_out, missing):
    values = np.hstack([np.full((4, 20), 50.0), np.full((4, 10), missing)])
    silent = half_out(values)
    stated = half_out(values, nodata="zero")
    outside = half_out(values, nodata="outside", outside=150)
    assert silent["fatalities_per_hour"] == stated["fatalities_per_hour"] == pytest.approx(0.5e-6, rel=1e-3)
    assert codes(silent, but="coarse_population") == ["nodata_as_zero", "time_on_ground"]
    assert codes(stated, but="coarse_population") == ["time_on_ground"]
    assert outside["fatalities_per_hour"] == pytest.approx(2e-6, rel=1e-3)
    assert outside["events"]["ballistic"]["coverage"] == pytest.approx(0.5, abs=1e-3)


def test_a_flyaway_over_the_datas_edge(run, tmp_path):
    """In still air at the middle of one edge, half of the impacts are outside."""
    file = raster_around(tmp_path / "g.tif", np.full((200, 100), 50.0), *OPEN_SEA, 1000)
    lat, lon = moved(*OPEN_SEA, 90, 49_999)
    summary = run(
        aircraft=COPTER,
        route={"waypoints": [{"lat": lat, "lon": lon, "height": 50, "wait": 10}]},
        population={"file": file, "units": "count", "outside": 150},
        events={"flyaway": PLAIN_EVENT},
    ).summary
    assert summary["events"]["flyaway"]["coverage"] == pytest.approx(0.5, abs=0.005)
    assert summary["fatalities_per_hour"] == pytest.approx(2e-6, rel=0.01)


def over_london(run, population):
    route = {"waypoints": line(*LONDON, 90, 5000)}
    return run(route=route, wind=WIND, population=population, events=PAPER_EVENTS, limits=LIMITS).summary


def test_zeros_where_there_is_a_city_count_as_outside(run, tmp_path):
    file = raster_around(tmp_path / "g.tif", np.zeros((100, 100), "int32"), *LONDON, 1000)
    summary = over_london(run, {"file": file, "units": "count"})
    assert by_event(summary) == pytest.approx(by_event(over_london(run, "builtin")), rel=0.01)
    assert set(by_event(summary, "coverage").values()) == {0}
    assert summary["screening"]
    assert summary["limits"][0]["status"] == "inconclusive"
    assert "London" in next(w["message"] for w in summary["warnings"] if w["code"] == "data_misses_towns")
    emptied = over_london(run, {"file": file, "units": "count", "outside": "zero"})
    assert (emptied["fatalities_per_hour"], emptied["limits"][0]["status"]) == (0, "inconclusive")


@pytest.mark.parametrize("place", [LONDON, (52.3, -3.7), (57.1, -4.7)], ids=["london", "mid-wales", "highlands"])
def test_the_census_is_known_to_miss_britain(run, shared, place):
    population = {"file": str(shared / "data/population/europe_census_1km.tif")}
    summary = run(route={"waypoints": line(*place, 90, 5000)}, population=population).summary
    assert summary["events"]["ballistic"]["coverage"] == 0
    assert summary["fatalities_per_hour"] > 0
    assert "data_misses_towns" in codes(summary)


def test_empty_country_between_surveyed_towns_stays_empty(run, shared):
    population = {"file": str(shared / "data/population/europe_census_1km.tif")}
    summary = run(route={"waypoints": line(56.2, 11.2, 0, 5000)}, population=population).summary  # the Kattegat
    assert (summary["fatalities_per_hour"], summary["events"]["ballistic"]["coverage"]) == (0, 1)


def test_builtin_is_compact_and_knows_cities_on_every_continent():
    assert TABLE.stat().st_size < 4e6
    cities = {
        "Nairobi": (-1.283, 36.817),
        "Lima": (-12.043, -77.028),
        "Suva": (-18.137, 178.425),
        "Hanoi": (21.025, 105.841),
    }
    for name, (lat, lon) in cities.items():
        assert nearest_town(lon, lat) == name
        assert 1000 < 1e6 * Builtin().density(np.array([lon]), np.array([lat]), 200)[0] < 100_000
    assert nearest_town(*OPEN_SEA[::-1]) is None


@pytest.mark.parametrize("spacing", [1500, 20_000])
def test_builtin_holds_icelands_people_at_any_spacing(spacing):
    """Iceland had 350,000 to 390,000 people from 2018 to 2024."""
    grid = Builtin().spread_over(Lattice(Disc(-19, 65, 380e3), spacing))
    above_floor = ((grid[..., Layer.PEOPLE] - FLOOR_PER_KM2 / 1e6) * grid["area"]).sum()
    assert 330_000 < above_floor < 400_000


@pytest.mark.parametrize(
    ("file", "units", "place", "code"),
    [
        ("europe_census_1km.tif", "count", (55.075, 21.88), "data_misses_towns"),
        ("europe_census_1km.tif", "count", (36.135, -5.353), "data_below_builtin"),
        ("che_pd_2020_1km.tif", "per_km2", (46.19, 6.235), "data_misses_towns"),
        ("europe_census_1km.tif", "count", (59.37, 28.22), "data_below_builtin"),
        ("abw_ppp_2020_UNadj_constrained.tif", "per_km2", (12.52, -70.035), "data_below_builtin"),
        ("abw_ppp_2020_UNadj_constrained.tif", "count", (12.52, -70.035), None),
        ("denmark_census_1km.tif", "count", (56.15, 10.19), None),
    ],
    ids=["sovetsk", "gibraltar", "annemasse", "ivangorod", "wrong-units", "right-units", "aarhus"],
)
def test_towns_just_over_the_datas_border_and_wrong_units(run, shared, file, units, place, code):
    population = {"file": str(shared / "data/population" / file), "units": units}
    raised = set(codes(run(route={"waypoints": line(*place, 80, 700)}, population=population).summary))
    if code:
        assert code in raised
    else:
        assert not raised & {"data_misses_towns", "data_below_builtin"}

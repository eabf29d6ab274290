"""Polygons, address points and zones against the Monte Carlo, which asks shapely where each impact lies: 1%."""

import numpy as np
import pytest
import shapely
from pyproj import Transformer

from tests.route_files import table
from tests.support import (
    GEOD,
    OPEN_SEA,
    PAPER_EVENTS,
    PENGUIN,
    WIND,
    by_event,
    line,
    local_crs,
    moved,
    patchwork,
    raster_around,
    write_features,
)
from tests.validation.brute_force import density_at
from tests.validation.true_risks import true_risk

pytestmark = pytest.mark.slow
FLAT = local_crs(*OPEN_SEA)
TO_FLAT = Transformer.from_crs(4326, FLAT, always_xy=True)
AIRCRAFT = PENGUIN | {"endurance": 400, "flyaway": {"vertical_share": 0.3, "vertical_sd": 1000}}


def in_degrees(shapes):
    return shapely.transform(shapes, lambda x, y: TO_FLAT.transform(x, y, direction="INVERSE"), interleaved=False)


@pytest.fixture
def compare(run, request):
    def check(population, in_the_open, waypoints=None, events=PAPER_EVENTS, seeds=1):
        """`in_the_open(lon, lat, exposed)` gives people per m2."""
        route = {"waypoints": waypoints or line(*moved(*OPEN_SEA, 230, 1500), 50, 2500), "maintains": "track"}
        mission = {"aircraft": AIRCRAFT, "route": route, "wind": WIND, "events": events}
        for name, found in by_event(run(population=population, **mission).summary).items():
            exposed = events[name]["exposed"]
            people = {"at": lambda lon, lat, exposed=exposed: in_the_open(lon, lat, exposed) / exposed}
            expected = true_risk(request, mission | {"population": people}, name, 19, seeds)
            print(f"shapes: {name} {found / expected - 1:+.2%}")
            assert found == pytest.approx(expected, rel=0.01, abs=0), name

    return check


def test_irregular_polygons_with_holes(compare, tmp_path):
    seeds = shapely.multipoints(np.random.default_rng(2).uniform(-4000, 4000, (400, 2)))
    cells = shapely.intersection(
        shapely.get_parts(shapely.voronoi_polygons(seeds)), shapely.box(-4000, -4000, 4000, 4000)
    )
    shapes = shapely.difference(cells, shapely.buffer(shapely.centroid(cells), 60, quad_segs=2))
    people = 100 * patchwork(1, 400)[0].astype(float)
    write_features(tmp_path / "p.gpkg", in_degrees(shapes), "EPSG:4326", population=people)

    def in_the_open(lon, lat, exposed):
        shape, point = shapely.STRtree(shapely.points(*TO_FLAT.transform(lon, lat))).query(shapes, "contains")
        return exposed * np.bincount(point, (people / shapely.area(shapes))[shape], len(lon))

    compare({"file": str(tmp_path / "p.gpkg"), "outside": "zero"}, in_the_open)


def test_address_points(compare, tmp_path):
    """The reference counts the addresses in each square of 25 m, as la Cour-Harbo 2019 does."""
    random = np.random.default_rng(3)
    x, y = (random.uniform(-3000, 3000, (60, 1, 2)) + random.normal(0, 200, (60, 500, 2))).reshape(-1, 2).T
    (tmp_path / "p.csv").write_text(table("x,y", zip(x, y, strict=True)))
    counts = np.histogram2d(x, y, 800, [[-10_000, 10_000]] * 2)[0]

    def in_the_open(lon, lat, exposed):
        col, row = ((axis // 25 + 400).astype(int).clip(0, 799) for axis in TO_FLAT.transform(lon, lat))
        return exposed * 2.17 * counts[col, row] / 625

    compare({"file": str(tmp_path / "p.csv"), "crs": FLAT, "scale": 2.17, "outside": "zero"}, in_the_open)


@pytest.mark.parametrize("base", ["1 km grid", "uniform"])
def test_a_small_crowd_and_controlled_ground(compare, tmp_path, base):
    grid = {
        "file": raster_around(tmp_path / "g.tif", 20 * patchwork(40, 40), *OPEN_SEA, 1000),
        "units": "count",
        "outside": "zero",
    }
    population = grid if base == "1 km grid" else {"density": 500}
    field = shapely.Polygon([(-1500, -1100), (-200, -700), (-100, 100), (-1300, -500)])
    write_features(tmp_path / "field.kml", [in_degrees(field)], "EPSG:4326")
    lat, lon = moved(*OPEN_SEA, 140, 15)
    zones = [
        {"lat": lat, "lon": lon, "radius": 25, "people": 3000},
        {"file": str(tmp_path / "field.kml"), "controlled": True},
    ]

    def in_the_open(x, y, exposed):
        in_crowd = GEOD.inv(x, y, np.full(len(x), lon), np.full(len(x), lat))[2] < 25
        is_free = ~shapely.contains_xy(field, *TO_FLAT.transform(x, y))
        return exposed * density_at(population, x, y) * is_free + in_crowd * 3000 / (np.pi * 25**2)

    # Too few of the reference's flyaways hit 25 m to judge by: test_zones_and_time has the formula for that.
    # Each event is flown from as far back as it lands ahead, so that many of the reference's impacts hit.
    for name, back in (("ballistic", 400), ("glide", 2000), ("parachute", 600)):
        route = line(*moved(*OPEN_SEA, 230, back), 50, 600)
        compare(population | {"zones": zones}, in_the_open, route, {name: PAPER_EVENTS[name]}, seeds=2)

"""A climb, two legs and a landing, written in each format, give one risk."""

import pytest

from tests import route_files as write
from tests.route_files import item
from tests.support import COPTER, OPEN_SEA, PAPER_EVENTS, WIND, by_event, moved, patchwork, raster_around

HOME, TURN = OPEN_SEA, moved(*OPEN_SEA, 60, 600)
END = moved(*TURN, 170, 480)
PATH = [(*HOME, 0), (*HOME, 60), (*TURN, 60), (*END, 40), (*END, 0)]
SECONDS = [60 / 4, 600 / 12, 480 / 12, 40 / 2]
LOG = write.logged(PATH, SECONDS)
ITEMS = [item(22, height=60), item(16, TURN, 60), item(16, END, 40), item(21)]
SURVEY = {
    "type": "ComplexItem",
    "complexItemType": "CorridorScan",
    "TransectStyleComplexItem": {"Items": [write.simple(entry, n) for n, entry in enumerate(ITEMS[1:3], 100)]},
}
ABOVE_SEA = [(lat, lon, height + 300) for lat, lon, height in PATH]
AT_300 = {"home": {"elevation": 300}}
FORMATS = {
    "table": (write.table("lat,lon,height", PATH), {}),
    "table above sea level": (write.table("lat,lon,alt (m AMSL)", ABOVE_SEA), AT_300),
    "plan": (write.qgc(ITEMS, [*HOME, 300], hoverSpeed=12, cruiseSpeed=30), {}),
    "corridor scan": (write.qgc([ITEMS[0], SURVEY, ITEMS[3]], [*HOME, 300]), {}),
    "plan with no take-off": (write.qgc(ITEMS[1:], [*HOME, 300]), {}),
    "wpl 110": (write.wpl(ITEMS, (*HOME, 300)), {}),
    "wpl 120": (write.wpl([item(22, HOME, 60), *ITEMS[1:]]), {}),
    "wpl in three frames": (
        write.wpl([ITEMS[0], item(16, TURN, 360, frame=0), item(16, END, 40, frame=10), item(21, END)], (*HOME, 300)),
        {},
    ),
    "kml": (write.kml(PATH), {}),
    "kmz above sea level": (write.zipped({"doc.kml": write.kml(ABOVE_SEA, "absolute")}), AT_300),
    "kml with an offset": (
        write.kml([(y, x, z - 20) for y, x, z in PATH]).replace(
            "<coord", "<gx:altitudeOffset>20</gx:altitudeOffset><coord"
        ),
        {},
    ),
    "kml track": (write.gx_track(LOG), {}),
    "wpml": (write.wpml(PATH[2:4], 12, (*HOME, 300), "autoLand"), {}),
    "litchi": (write.litchi(PATH), {}),
    "litchi in feet": (write.litchi(PATH, "ft", mode=0, speed=12), {}),
    "gpx route": (write.gpx_route(ABOVE_SEA), AT_300),
    "gpx track": (write.gpx_track(LOG), {"height_reference": "agl"}),
    "geojson": (write.geojson([(lat, lon, h + 40) for lat, lon, h in ABOVE_SEA]), AT_300 | {"geoid_height": 40}),
    "log": (write.table("time,lat,lon,height", LOG), {}),
    "airdata": (write.airdata(LOG), {}),
}


@pytest.fixture(scope="module")
def setting(tmp_path_factory):
    people = raster_around(tmp_path_factory.mktemp("grid") / "g.tif", patchwork(100, 100), *OPEN_SEA, 100)
    events = {name: PAPER_EVENTS[name] for name in ("ballistic", "parachute", "flyaway")}
    return {"aircraft": COPTER, "wind": WIND, "population": {"file": people, "units": "count"}, "events": events}


@pytest.fixture(scope="module")
def inline(run, setting):
    return run(route={"waypoints": [list(point) for point in PATH]}, **setting).summary


@pytest.mark.slow
@pytest.mark.parametrize("name", FORMATS)
def test_the_format_does_not_matter(fly, setting, inline, name):
    content, route = FORMATS[name]
    summary = fly(content, **setting, **route).summary
    assert (summary["distance_m"], summary["duration_s"]) == pytest.approx((1080, sum(SECONDS)), rel=1e-3)
    assert by_event(summary, "fatalities_per_flight") == pytest.approx(
        by_event(inline, "fatalities_per_flight"), rel=3e-3, abs=0
    )

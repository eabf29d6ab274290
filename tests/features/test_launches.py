"""A fixed wing's plan, where its route meets the ground. Commands: 16 waypoint, 21 land, 22 take off."""

import json

import pytest

from groundrisk_cli.features.reroute.checks import check_launches
from groundrisk_cli.features.reroute.launches import find_launches
from groundrisk_cli.features.reroute.new_route import NewRoute
from groundrisk_cli.features.reroute.points import RoutePoint, distance_between
from groundrisk_cli.features.reroute.route_files import route_plan
from groundrisk_cli.physics.earth import WGS84


def east(metres, height, wait=0.0):
    lon, lat, _ = WGS84.fwd(0, 0, 90, metres)
    return RoutePoint(lon, lat, height, wait)


def planned(*points):
    """The launches at a climb of 10%, and the command, metres east and height of each item that has a place."""
    launches = list(find_launches(list(points), 0.1))
    items = json.loads(route_plan(NewRoute(list(points), 20, launches=launches), "fixed_wing", 0))["mission"]["items"]
    places = [(item["command"], *item["params"][4:]) for item in items if item["command"] != 178]
    return launches, [
        (code, round(distance_between(east(0, 0), RoutePoint(lon, lat, 0))), up) for code, lat, lon, up in places
    ]


@pytest.mark.parametrize(
    "start",
    [[east(0, 0)], [east(0, 0.5)], [east(0, 0, wait=30)], [east(0, 0), east(100, 0)]],
    ids=["plain", "from the hand", "after a wait", "after a roll"],
)
def test_any_start_on_the_ground_is_a_take_off(start):
    launches, items = planned(*start, east(1000, 80), east(3000, 0.5))
    assert items == [(22, 1000, 80), (16, 1000, 80), (21, 3000, 0)] and not launches[0].is_too_steep


def test_a_wait_on_the_ground_is_a_landing_and_a_take_off():
    _, items = planned(east(0, 80), east(2000, 0, wait=120), east(3000, 80))
    assert items == [(16, 0, 80), (21, 2000, 0), (22, 3000, 80), (16, 3000, 80)]


def test_a_climb_on_the_spot_is_launched_towards_the_next_place():
    (launch,), items = planned(east(0, 0), east(0, 80), east(2000, 80))
    assert items == [(22, 0, 80), (16, 2000, 80)] and "true course of 090 degrees" in launch.assumption


def test_a_steep_take_off_ends_before_its_waypoint_and_on_the_route():
    """80% of 10% of 500 m is 40 m, which the route has after 200 m."""
    (launch,), items = planned(east(0, 0), east(500, 100))
    assert items == [(22, 200, 40), (16, 500, 100)] and "past" not in next(check_launches([launch])).message


def test_a_take_off_is_not_cut_below_twenty_metres():
    (launch,), items = planned(east(0, 0), east(50, 100))
    assert items[0] == (22, 10, 20) and "150 m past" in next(check_launches([launch])).message

"""From a chain to the waypoints as they are written: with the stops' own heights and waits, and the climbs to them."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from groundrisk_cli.features.reroute.handling import Handling
from groundrisk_cli.features.reroute.search.shaping import EASED, Chain
from groundrisk_cli.features.reroute.stops import Point, Stop
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import WGS84
from groundrisk_cli.spec.aircraft import Aircraft

_SAMPLES, _NEAR_ENOUGH = 20_000, 0.5  # along a section; m of height


def rounded(point: Point) -> Point:
    """To a centimetre of place, a decimetre of height and a tenth of a second."""
    return Point(round(point.lon, 7), round(point.lat, 7), round(point.height, 1), round(point.wait, 1), point.is_kept)


def waypoints_of(chain: Chain, stops: list[Stop], frame: Frame, handling: Handling, aircraft: Aircraft) -> list[Point]:
    hovers = aircraft.kind != "fixed_wing" and aircraft.climb_rate and aircraft.descent_rate
    lon, lat = frame.position(chain.points[:, 0], chain.points[:, 1])
    ranks, found = np.flatnonzero(chain.is_stop), [replace(point, is_kept=True) for point in stops[0].points]
    for (first, last), stop in zip(itertools.pairwise(ranks), stops[1:], strict=True):
        own, wanted = [replace(point, is_kept=True) for point in stop.points], chain.points[first : last + 1, 2]
        if hovers and found[-1].is_on_the_ground:
            found.append(Point(found[-1].lon, found[-1].lat, float(wanted[0])))
        if hovers and own[0].is_on_the_ground:
            own.insert(0, Point(own[0].lon, own[0].lat, float(wanted[-1])))
        ends = found[-1].height, own[0].height
        found += [*_between(lon[first : last + 1], lat[first : last + 1], wanted, ends, handling), *own]
    return [rounded(point) for point in found]


def _between(
    lon: Floats, lat: Floats, wanted: Floats, ends: tuple[float, float], handling: Handling
) -> Iterator[Point]:
    """The corners of one section, and the points at which it gets to its wanted height and leaves it."""
    azimuth, _, lengths = (
        np.array(part) for part in WGS84.inv(*(a.tolist() for a in (lon[:-1], lat[:-1], lon[1:], lat[1:])))
    )
    corners, up, down = np.cumsum([0, *lengths]), EASED * handling.climb, EASED * handling.descent

    def height_at(along: Floats) -> Floats:
        left = corners[-1] - along
        low, high = (
            np.maximum(ends[0] - down * along, ends[1] - up * left),
            np.minimum(ends[0] + up * along, ends[1] + down * left),
        )
        if not -down * corners[-1] <= ends[1] - ends[0] <= up * corners[-1]:
            return np.asarray(np.interp(along, [0, corners[-1]], ends))
        return np.asarray(np.clip(np.interp(along, corners, wanted), low, high))

    along = np.linspace(0, corners[-1], _SAMPLES)
    off = np.abs(height_at(along) - np.interp(along, corners, wanted))
    reached = along[off <= off.min() + 1e-6][[0, -1]]
    places, room = corners.tolist(), max(2 * handling.radius, 10.0)
    for place in reached.tolist():
        # Near a corner it would leave the turn no room, so it moves to where the slope is gentler.
        for moved in (place, place + np.copysign(2 * room, reached.mean() - place)):
            level = np.interp(moved, sorted(places), height_at(np.array(sorted(places))))
            is_clear = 0 < moved < corners[-1] and np.abs(np.array(places) - moved).min() > room
            if is_clear and abs(level - height_at(np.array(moved))) > _NEAR_ENOUGH:
                places.append(moved)
                break
    for place in sorted(places)[1:-1]:
        leg = int(np.searchsorted(corners, place, side="right")) - 1
        x, y, _ = WGS84.fwd(lon[leg], lat[leg], azimuth[leg], place - corners[leg])
        yield Point(float(x), float(y), float(height_at(np.array(place))))

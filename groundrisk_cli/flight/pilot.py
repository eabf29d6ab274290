"""The manoeuvres that a plan's steps stand for. An aircraft that can hover flies them differently from a fixed wing."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from groundrisk_cli.diagnostics.catalogue.flight import plan_has_no_take_off
from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.flight.heights import Datum
from groundrisk_cli.flight.path import Fix
from groundrisk_cli.flight.plan import Plan
from groundrisk_cli.physics.earth import WGS84, travel
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import Waypoint

_SAME_PLACE = 1.0  # m
_ARCS = 4  # of a circle
_MOST_CIRCLES = 8  # laid out; each stands for a share of any more
_WING_RADIUS, _ROTOR_RADIUS = 80.0, 10.0  # m, of a loiter that gives none
GRADIENT = 0.1  # of a fixed wing that states no climb or descent rate
_LEAST_HOP = 15.0  # m, to a waypoint that lies below the take-off
_LAP = 60.0  # s of an endless hover


class Pilot:
    def __init__(self, plan: Plan, mission: Mission, datum: Datum, speed: float) -> None:
        self._plan, self._aircraft, self._datum = plan, mission.aircraft, datum
        self._hovers = mission.aircraft.kind != "fixed_wing"
        self._one_height = mission.route.height
        self.fixes: list[Fix] = []
        self.number, self.speed, self.idle = 0, speed, False
        self.climb_rate: float | None = None
        self.descent_rate: float | None = None
        self.is_grounded = False
        self._climbs_to: Waypoint | None = None  # a fixed wing's take-off height, until it has a way to go

    @property
    def at(self) -> Waypoint:
        return self.fixes[-1].at

    def stand_at(self, place: Waypoint) -> None:
        self.add(self._on_ground(place))
        self.is_grounded = self._one_height is None

    def add(self, at: Waypoint, **how: Any) -> None:
        if len(self.fixes) > 2 * sizes.MAX_WAYPOINTS:
            message = f"flies more than the limit of {2 * sizes.MAX_WAYPOINTS:,} legs. Use fewer repeats, or split it."
            raise input_error(at.where, message)
        rates = {"speed": self.speed, "climb_rate": self.climb_rate, "descent_rate": self.descent_rate}
        how = {"idle": self.idle, **rates, **how}
        self.fixes.append(Fix(at, self.number, **how))

    def completed(self, to: Waypoint) -> Waypoint:
        """With the present position or height, where it has none of its own."""
        if not to.is_placed:
            to = _moved(to, self.at)
        return to if to.height is not None else _moved(self._climbs_to or self.at, to)

    def go(self, to: Waypoint) -> None:
        if self.is_grounded and self._hovers:
            self.approach(to)
        elif self.is_grounded:
            self._climb_out(to)
        else:
            self.add(to)

    def approach(self, to: Waypoint) -> None:
        """Up to the higher of the two heights, across, and down."""
        if not self._hovers or not self.fixes:
            self.go(to)
            return
        start, top = self.at, _moved(to, self.at)
        if self._datum.altitude(top) <= self._datum.altitude(start):
            hops = self.is_grounded and _apart(start, to) >= _SAME_PLACE
            top = replace(start, height=_LEAST_HOP) if hops else start
        self.is_grounded = False
        self._overhead(top)
        if top.reference != to.reference or top.height != to.height:
            self.add(_moved(self._kept_level(top, to), to))
        self.add(to)

    def take_off(self, to: Waypoint) -> None:
        to = self.completed(to)
        if self.is_grounded and self._hovers:
            self.approach(to)
        elif self.is_grounded and _apart(self.at, to) < _SAME_PLACE:
            self._climbs_to = to
            self._plan.assume("the fixed wing climbs out towards its next waypoint")
        else:
            self.is_grounded, self._climbs_to = False, None
            self.add(to)

    def land(self, place: Waypoint) -> None:
        place = self._on_ground(self.completed(place))
        if self.is_grounded and _apart(self.at, place) < _SAME_PLACE:
            return
        if self._hovers:
            self.go(_moved(self.at, place))
        elif _apart(self.at, place) < _SAME_PLACE and self._one_height is None:
            self._spiral_down()
        self.stand_at(place)

    def return_home(self, home: Waypoint, least: float) -> None:
        if self.is_grounded and _apart(self.at, home) < _SAME_PLACE:
            return
        safe = replace(self.at, height=least, reference="takeoff")
        level = self.at
        if self._one_height is None and _apart(self.at, home) >= _SAME_PLACE:
            level = max(self.at, safe, key=self._datum.altitude)
        self._plan.assume(f"the return is flown at the last height, or {least:g} m above home if that is more")
        if self._hovers:
            self.is_grounded = False
            self._overhead(level)
        self.go(_moved(level, home))
        self.land(home)

    def hold(self, seconds: float) -> None:
        """Hovers here. An endless hold flies one lap."""
        if self.is_grounded:
            self._plan.assume("time on the ground is no flight, and is not counted")
        elif seconds:
            self.add(self.at, kind="wait", seconds=_LAP if math.isinf(seconds) else seconds, idle=True)

    def loiter(self, centre: Waypoint, radius: float, *, seconds: float = 0.0, turns: float = 0.0) -> int:
        """Gives the fix at which the loiter itself starts."""
        if self._aircraft.kind in ("multirotor", "helicopter") and not turns:
            self.go(centre)
            start = len(self.fixes)
            self.hold(seconds)
            return start
        radius = self._radius(radius)
        bearing = self._join_circle(centre, radius)
        start, lap = len(self.fixes), 2 * math.pi * abs(radius) / self.speed
        turns = 1.0 if math.isinf(seconds) else turns or seconds / lap
        circles = min(math.ceil(turns), _MOST_CIRCLES)
        how = {
            "kind": "loiter",
            "turn": math.copysign(360 / _ARCS, radius),
            "seconds": lap / _ARCS if seconds else None,
        }
        for lon, lat in _circle(centre, radius, bearing, circles):
            self.add(replace(self.at, lon=lon, lat=lat), laps=turns / circles, idle=True, **how)
        return start

    def loiter_to_height(self, to: Waypoint, radius: float) -> None:
        level = to if self.is_grounded else _moved(self.at, to)
        if self._aircraft.kind in ("multirotor", "helicopter"):
            self.go(level)
            self.add(to)
            return
        radius = self._radius(radius)
        self._spiral(to, radius, self._join_circle(level, radius))

    def _on_ground(self, place: Waypoint) -> Waypoint:
        return replace(place, height=self._one_height or 0.0, reference="agl", wait=0.0)

    def _overhead(self, level: Waypoint) -> None:
        """A climb on the spot belongs to the waypoint that the aircraft is at."""
        self.add(level)
        self.fixes[-1] = replace(self.fixes[-1], number=self.fixes[-2].number)

    def _kept_level(self, level: Waypoint, over: Waypoint) -> Waypoint:
        """A height above the ground is kept as an altitude, on the way to a point that does not follow the ground."""
        if level.reference == "agl" and over.reference != "agl":
            return replace(level, height=self._datum.altitude(level), reference="amsl")
        return level

    def _climb_out(self, to: Waypoint) -> None:
        start, distance, top = self.at, _apart(self.at, to), self._climbs_to
        if distance < _SAME_PLACE and top:
            self._climbs_to = to
            return
        self.is_grounded, self._climbs_to = False, None
        if distance < _SAME_PLACE:
            self.fixes.pop()
            self._plan.warn(plan_has_no_take_off())
        elif (
            0
            < (run := self._run(self._datum.altitude(_moved(top or to, start)) - self._datum.altitude(start)))
            < distance
        ):
            lon, lat, _ = WGS84.fwd(start.lon, start.lat, WGS84.inv(start.lon, start.lat, to.lon, to.lat)[0], run)
            self._overhead(replace(top or to, lon=lon, lat=lat))
        self.add(to)

    def _run(self, rise: float) -> float:
        """The distance in which a fixed wing changes its height by that much."""
        rate = (self.climb_rate or self._aircraft.climb_rate) if rise > 0 else None
        rate = (self.descent_rate or self._aircraft.descent_rate) if rise < 0 else rate
        if rise and not rate:
            self._plan.assume(f"where the plan leaves it open, the aircraft climbs and descends at {GRADIENT:.0%}")
        return abs(rise) / (rate / self.speed if rate else GRADIENT)

    def _radius(self, radius: float) -> float:
        if abs(radius) > 1:  # ArduPilot takes -1 and 1 for its default radius, and that direction
            return radius
        default = _ROTOR_RADIUS if self._aircraft.kind in ("multirotor", "helicopter") else _WING_RADIUS
        self._plan.assume(f"a circle with no radius has one of {default:g} m")
        return math.copysign(default, radius or 1)

    def _join_circle(self, centre: Waypoint, radius: float) -> float:
        """Flies to the nearest point of the circle, and gives its bearing from the centre."""
        start = self.at if self.fixes else centre
        bearing: float = WGS84.inv(centre.lon, centre.lat, start.lon, start.lat)[0]
        lon, lat = _circle(centre, radius, bearing, 1)[-1]
        self.go(replace(centre, lon=lon, lat=lat))
        return bearing

    def _spiral_down(self) -> None:
        """On a circle that passes over the present position."""
        self._plan.assume("the fixed wing circles down to land")
        start, radius = self.at, self._radius(0)
        lon, lat, back = WGS84.fwd(start.lon, start.lat, 0, abs(radius))
        height = max(self._datum.altitude(start) - self._datum.ground_under(start), 0)
        self.add(replace(start, height=height, reference="agl"))
        self._spiral(replace(self._on_ground(start), lon=lon, lat=lat), radius, back)

    def _spiral(self, centre: Waypoint, radius: float, bearing: float) -> None:
        """Whole turns, from the present height to that of `centre`."""
        follows = centre.reference == self.at.reference == "agl"
        first, last = ((point.height or 0.0) if follows else self._datum.altitude(point) for point in (self.at, centre))
        turns = min(max(math.ceil(self._run(last - first) / (2 * math.pi * abs(radius)) - 1e-6), 1), 1000)
        corners, level = (
            _circle(centre, radius, bearing, turns),
            replace(centre, reference="agl" if follows else "amsl"),
        )
        for rank, (lon, lat) in enumerate(corners, 1):
            corner = replace(level, lon=lon, lat=lat, height=first + (last - first) * rank / len(corners))
            self.add(corner, kind="loiter", turn=math.copysign(360 / _ARCS, radius))


def _moved(level: Waypoint, place: Waypoint) -> Waypoint:
    return replace(level, where=place.where, lon=place.lon, lat=place.lat)


def _apart(first: Waypoint, second: Waypoint) -> float:
    return float(WGS84.inv(first.lon, first.lat, second.lon, second.lat)[2])


def _circle(centre: Waypoint, radius: float, bearing: float, turns: int) -> list[tuple[float, float]]:
    """The corners after the one at `bearing`, which is also the last."""
    bearings = bearing + math.copysign(360 / _ARCS, radius) * np.arange(1, turns * _ARCS + 1)
    lon, lat, _ = travel(np.array(centre.lon), np.array(centre.lat), bearings, np.array(abs(radius)))
    return list(zip(lon.tolist(), lat.tolist(), strict=True))

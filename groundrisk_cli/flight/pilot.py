"""Builds the path, fix by fix. An aircraft that can hover takes off and approaches differently from a fixed wing.

The manoeuvres that fly circles are in `circling`, and those that end on the ground in `landing`.
"""

import math
from dataclasses import replace

from groundrisk_cli.diagnostics.catalogue.flight import plan_has_no_take_off
from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.flight.geometry import geodesic, is_same_place, moved_to
from groundrisk_cli.flight.heights import Datum
from groundrisk_cli.flight.path import Fix, Trim
from groundrisk_cli.flight.plan import Plan
from groundrisk_cli.physics.earth import WGS84
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import Waypoint

DEFAULT_CLIMB_GRADIENT = 0.1  # m up or down per metre flown, of a fixed wing that states no climb or descent rate
_LEAST_CLIMB = 15.0  # m, on the way to a waypoint that lies below the take-off
_ENDLESS_HOVER_LAP = 60.0  # s


class Pilot:
    """The path so far, the aircraft's state at its end, and the manoeuvres that extend it."""

    def __init__(self, plan: Plan, mission: Mission, datum: Datum, speed: float) -> None:
        self.plan = plan
        self.aircraft = mission.aircraft
        self.datum = datum
        self.can_hover = mission.aircraft.kind != "fixed_wing"
        self.route_height = mission.route.height  # m. If it is set, the aircraft flies at it from start to end
        self.fixes: list[Fix] = []
        self.is_grounded = False
        self._climbs_to: Waypoint | None = None  # a fixed wing's take-off height, until it has a way to go

        # What the autopilot has set, and each new fix takes over.
        self.number = 0
        self.speed = speed
        self.idle = False
        self.climb_rate: float | None = None
        self.descent_rate: float | None = None

    @property
    def at(self) -> Waypoint:
        """Where the aircraft is now."""
        return self.fixes[-1].at

    def add(
        self,
        at: Waypoint,
        *,
        kind: str = "flight",
        speed: float | None = None,
        turn: float = 0.0,
        continues: bool = False,
        seconds: float | None = None,
        laps: float = 1.0,
        idle: bool | None = None,
    ) -> None:
        """Appends a fix. The arguments are the fields of `Fix`; `speed` and `idle` default to the present ones."""
        most_fixes = 2 * sizes.MAX_WAYPOINTS
        if len(self.fixes) > most_fixes:
            message = f"flies more than the limit of {most_fixes:,} legs. Use fewer repeats, or split it."
            raise input_error(at.where, message)
        fix = Fix(
            at,
            self.number,
            speed=self.speed if speed is None else speed,
            kind=kind,
            turn=turn,
            continues=continues,
            seconds=seconds,
            laps=laps,
            idle=self.idle if idle is None else idle,
            climb_rate=self.climb_rate,
            descent_rate=self.descent_rate,
        )
        self.fixes.append(fix)

    def add_trim(self, at: Waypoint, trim: Trim) -> None:
        """Appends a point of a motion primitive."""
        self.add(
            at,
            kind=trim.kind,
            speed=trim.speed,
            turn=trim.turn,
            continues=trim.continues,
            seconds=trim.seconds,
            idle=trim.idle,
        )

    def add_climb(self, top: Waypoint) -> None:
        """Appends the top of a climb, which belongs to the waypoint that the aircraft is leaving."""
        number = self.fixes[-1].number
        self.add(top)
        self.fixes[-1] = replace(self.fixes[-1], number=number)

    def on_ground(self, place: Waypoint) -> Waypoint:
        """The point on the ground there, or at `route.height` if that is set."""
        return replace(place, height=self.route_height or 0.0, reference="agl", wait=0.0)

    def stand_at(self, place: Waypoint) -> None:
        """Appends a fix on the ground there."""
        self.add(self.on_ground(place))
        self.is_grounded = self.route_height is None

    def completed(self, to: Waypoint) -> Waypoint:
        """The waypoint with the present position or height, where it has none of its own."""
        if not to.is_placed:
            to = moved_to(to, self.at)
        if to.height is None:
            return moved_to(self._climbs_to or self.at, to)
        return to

    def go(self, to: Waypoint) -> None:
        """Flies straight there, after a take-off if the aircraft is on the ground."""
        if not self.is_grounded:
            self.add(to)
        elif self.can_hover:
            self.approach(to)
        else:
            self._climb_out(to)

    def approach(self, to: Waypoint) -> None:
        """Flies up to the higher of the two heights, across, and down."""
        if not self.can_hover or not self.fixes:
            self.go(to)
            return
        top = self._top_of_approach(to)
        self.is_grounded = False
        self.add_climb(top)
        if top.reference != to.reference or top.height != to.height:
            self.add(self._level_above(top, to))
        self.add(to)

    def take_off(self, to: Waypoint) -> None:
        """Leaves the ground. A fixed wing that is given no direction waits for its next waypoint."""
        to = self.completed(to)
        if self.is_grounded and self.can_hover:
            self.approach(to)
        elif self.is_grounded and is_same_place(self.at, to):
            self._climbs_to = to
            self.plan.assume("the fixed wing climbs out towards its next waypoint")
        else:
            self._leave_ground()
            self.add(to)

    def hold(self, seconds: float) -> None:
        """Hovers here. An endless hold flies one lap."""
        if self.is_grounded:
            self.plan.assume("time on the ground is no flight, and is not counted")
        elif seconds:
            lap = _ENDLESS_HOVER_LAP if math.isinf(seconds) else seconds
            self.add(self.at, kind="wait", seconds=lap, idle=True)

    def distance_for_rise(self, rise: float) -> float:
        """The distance [m] in which a fixed wing gains `rise` [m], or loses it if that is negative."""
        rate = None
        if rise > 0:
            rate = self.climb_rate or self.aircraft.climb_rate
        elif rise < 0:
            rate = self.descent_rate or self.aircraft.descent_rate
        if rise and not rate:
            self.plan.assume(
                f"where the plan leaves it open, the aircraft climbs and descends at {DEFAULT_CLIMB_GRADIENT:.0%}"
            )
        gradient = rate / self.speed if rate else DEFAULT_CLIMB_GRADIENT
        return abs(rise) / gradient

    def _leave_ground(self) -> None:
        self.is_grounded = False
        self._climbs_to = None

    def _top_of_approach(self, to: Waypoint) -> Waypoint:
        """The point over the aircraft from which it flies level."""
        start = self.at
        top = moved_to(to, start)
        if self.datum.altitude(top) > self.datum.altitude(start):
            return top
        if self.is_grounded and not is_same_place(start, to):
            return replace(start, height=_LEAST_CLIMB)
        return start

    def _level_above(self, level: Waypoint, place: Waypoint) -> Waypoint:
        """A height above the ground is kept as an altitude, on the way to a place that does not follow the ground."""
        if level.reference == "agl" and place.reference != "agl":
            level = replace(level, height=self.datum.altitude(level), reference="amsl")
        return moved_to(level, place)

    def _climb_out(self, to: Waypoint) -> None:
        """A fixed wing's take-off: it climbs on its way to the waypoint."""
        is_overhead = is_same_place(self.at, to)
        if is_overhead and self._climbs_to:
            self._climbs_to = to
            return
        top = self._climbs_to or to
        self._leave_ground()
        if is_overhead:
            self.fixes.pop()  # it cannot climb on the spot, so the flight starts in the air
            self.plan.warn(plan_has_no_take_off())
        else:
            self._climb_towards(to, top)
        self.add(to)

    def _climb_towards(self, to: Waypoint, top: Waypoint) -> None:
        """Appends the point at which the height of `top` is reached, if that comes before `to`."""
        start = self.at
        way = geodesic(start, to)
        rise = self.datum.altitude(moved_to(top, start)) - self.datum.altitude(start)
        distance = self.distance_for_rise(rise)
        if 0 < distance < way.length:
            lon, lat, _ = WGS84.fwd(start.lon, start.lat, way.azimuth, distance)
            self.add_climb(replace(top, lon=lon, lat=lat))

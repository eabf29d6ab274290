"""A fixed wing's take-offs as ArduPilot flies them: on the course of the launch, until a height is reached."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from groundrisk_cli.diagnostics.catalogue.reroute import launch_too_steep
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.features.reroute.fences import Fences
from groundrisk_cli.features.reroute.search.shaping import EASED
from groundrisk_cli.features.reroute.stops import SAME_PLACE, Point, apart
from groundrisk_cli.physics.earth import WGS84

_LOWEST_TURN = 20.0  # m above the ground: a take-off is not cut shorter than this


@dataclass(frozen=True)
class WingLaunch:
    rank: int  # of the first point in the air
    start: Point
    aim: Point  # the next point that lies elsewhere
    climb_to: Point  # the first point in the air: the aim, or one straight above the start
    gradient: float  # m a metre, at the aircraft's best

    @property
    def course(self) -> float:
        return float(WGS84.inv(self.start.lon, self.start.lat, self.aim.lon, self.aim.lat)[0])

    @property
    def room(self) -> float:
        return apart(self.start, self.aim)

    @property
    def is_too_steep(self) -> bool:
        return self.climb_to.height > self.gradient * self.room

    @property
    def height(self) -> float:
        """At which the take-off ends. One that cannot be reached before the aim would carry the aircraft past it."""
        if not self.is_too_steep:
            return self.climb_to.height
        in_reach = round(EASED * self.gradient * self.room, 1)
        return min(max(in_reach, _LOWEST_TURN), self.climb_to.height)

    @property
    def run(self) -> float:
        """The metres for which the aircraft holds its course."""
        return self.height / self.gradient

    @property
    def top(self) -> Point:
        """Where the route has the take-off's height. ArduPilot ignores the place, but a ground station draws it."""
        if self.height == self.climb_to.height:
            return self.climb_to
        return self.ahead(apart(self.start, self.climb_to) * self.height / self.climb_to.height)

    def ahead(self, distance: float) -> Point:
        lon, lat, _ = WGS84.fwd(self.start.lon, self.start.lat, self.course, distance)
        return Point(round(lon, 7), round(lat, 7), self.height)

    @property
    def name(self) -> str:
        return f"the launch at {self.start.lat:.5f}, {self.start.lon:.5f}"

    @property
    def assumption(self) -> str:
        """No item of a plan can set the course, so the crew must."""
        return (
            f"reroute: {self.name} is on a true course of {round(self.course) % 360:03} degrees. "
            f"ArduPilot holds the course of the launch until the aircraft is {self.height:g} m up"
        )


def launches_of(points: list[Point], gradient: float) -> Iterator[WingLaunch]:
    for rank, (start, climb_to) in enumerate(pairwise(points), 1):
        if start.is_on_the_ground and not climb_to.is_on_the_ground:
            elsewhere = (point for point in points[rank:] if apart(start, point) >= SAME_PLACE)
            yield WingLaunch(rank, start, next(elsewhere, climb_to), climb_to, gradient)


def refuse_overshoot_into(fences: Fences, launch: WingLaunch) -> None:
    if launch.run > launch.room and fences.lie_between(launch.start, launch.ahead(launch.run)):
        raise input_error(
            fences.where,
            f"{launch.name} would carry the aircraft into {fences.name}. It holds its course for {launch.run:,.0f} m "
            f"to climb {launch.height:g} m, and its first waypoint is {launch.room:,.0f} m away. "
            "Launch in another direction, or state aircraft.climb_rate if it climbs faster.",
        )


def steep_launch(launch: WingLaunch) -> Diagnostic:
    overshoot = launch.run - launch.room
    return launch_too_steep(
        launch.name,
        climb=launch.climb_to.height,
        room=launch.room,
        gradient=launch.gradient,
        take_off_height=launch.height,
        overshoot=overshoot,
    )

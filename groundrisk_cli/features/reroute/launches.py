"""A fixed wing's take-offs as ArduPilot flies them: on the course of the launch, until a height is reached."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.features.reroute.fences import Fences
from groundrisk_cli.features.reroute.handling import USED_GRADIENT_SHARE
from groundrisk_cli.features.reroute.points import DEGREE_DECIMALS, SAME_PLACE, RoutePoint, distance_between
from groundrisk_cli.physics.earth import WGS84

_LOWEST_TURN = 20.0  # m above the ground: a take-off is not cut shorter than this


@dataclass(frozen=True)
class WingLaunch:
    """One take-off of a fixed wing."""

    index: int  # of `climb_to` among the route's points
    start: RoutePoint  # on the ground
    aim: RoutePoint  # the next point that lies elsewhere
    climb_to: RoutePoint  # the first point in the air: the aim, or one straight above the start
    gradient: float  # m up for each metre over the ground, at the aircraft's best

    @property
    def course(self) -> float:
        """From the start to the aim, in degrees from true north."""
        azimuth, _, _ = WGS84.inv(self.start.lon, self.start.lat, self.aim.lon, self.aim.lat)
        return float(azimuth)

    @property
    def room(self) -> float:
        """The metres from the start to the aim."""
        return distance_between(self.start, self.aim)

    @property
    def is_too_steep(self) -> bool:
        return self.climb_to.height > self.gradient * self.room

    @property
    def height(self) -> float:
        """At which the take-off ends. One that cannot be reached before the aim would carry the aircraft past it."""
        if not self.is_too_steep:
            return self.climb_to.height
        in_reach = round(USED_GRADIENT_SHARE * self.gradient * self.room, 1)
        return min(max(in_reach, _LOWEST_TURN), self.climb_to.height)

    @property
    def run(self) -> float:
        """The metres for which the aircraft holds its course."""
        return self.height / self.gradient

    @property
    def top(self) -> RoutePoint:
        """Where the route has the take-off's height. ArduPilot ignores the place, but a ground station draws it."""
        if self.height == self.climb_to.height:
            return self.climb_to
        return self.ahead(distance_between(self.start, self.climb_to) * self.height / self.climb_to.height)

    def ahead(self, distance: float) -> RoutePoint:
        """The point that many metres along the course, at the take-off's height."""
        lon, lat, _ = WGS84.fwd(self.start.lon, self.start.lat, self.course, distance)
        return RoutePoint(round(lon, DEGREE_DECIMALS), round(lat, DEGREE_DECIMALS), self.height)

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


def find_launches(points: list[RoutePoint], gradient: float) -> Iterator[WingLaunch]:
    """One for each leg that leaves the ground. `gradient` is the aircraft's best climb, in metres for each metre."""
    for index, (start, climb_to) in enumerate(pairwise(points), 1):
        if start.is_on_the_ground and not climb_to.is_on_the_ground:
            elsewhere = (point for point in points[index:] if distance_between(start, point) >= SAME_PLACE)
            yield WingLaunch(index, start, next(elsewhere, climb_to), climb_to, gradient)


def refuse_overshoot_into(fences: Fences, launch: WingLaunch) -> None:
    """Raises an error if the take-off runs past its aim and into forbidden ground."""
    if launch.run > launch.room and fences.lie_between(launch.start, launch.ahead(launch.run)):
        raise input_error(
            fences.where,
            f"{launch.name} would carry the aircraft into {fences.name}. It holds its course for {launch.run:,.0f} m "
            f"to climb {launch.height:g} m, and its first waypoint is {launch.room:,.0f} m away. "
            "Launch in another direction, or state aircraft.climb_rate if it climbs faster.",
        )

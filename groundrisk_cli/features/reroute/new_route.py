"""The route that `reroute` hands back: waypoints above the ground, at one speed."""

from collections.abc import Sequence
from dataclasses import dataclass

from groundrisk_cli.features.reroute.launches import WingLaunch
from groundrisk_cli.features.reroute.points import RoutePoint
from groundrisk_cli.features.reroute.stops import places_flown
from groundrisk_cli.flight.flight import Flight

_MOST_AS_FLOWN = 1000  # waypoints of an original that is written out


@dataclass(frozen=True)
class NewRoute:
    """All that the route's files are written from."""

    points: list[RoutePoint]
    speed: float  # m/s
    too_tight: Sequence[str] = ()  # the names of the stops at which the turn does not fit
    launches: Sequence[WingLaunch] = ()  # of a fixed wing

    @property
    def table(self) -> str:
        """The text of route.csv."""
        lines = ["lat,lon,height_agl_m,speed,wait"]
        for point in self.points:
            lines.append(f"{point.lat:.7f},{point.lon:.7f},{point.height:.1f},{self.speed:g},{point.wait:.1f}")
        return "\n".join(lines) + "\n"


def route_as_flown(flight: Flight) -> NewRoute | None:
    """The original, if waypoints above the ground at one speed say all of it."""
    fixes = flight.fixes
    if len(fixes) > _MOST_AS_FLOWN:
        return None
    has_only_legs_and_waits = all(fix.kind == "wait" or (fix.seconds is None and not fix.turn) for fix in fixes)
    follows_the_ground = not flight.datum.terrain or all(fix.at.reference == "agl" for fix in fixes)
    speeds = {fix.speed for fix in fixes[1:]}  # no leg leads to the first
    if not (has_only_legs_and_waits and follows_the_ground and len(speeds) == 1):
        return None
    points = [point.rounded() for place in places_flown(flight) for point in place.points]
    return NewRoute(points, speeds.pop())

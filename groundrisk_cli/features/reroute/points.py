"""A point of a route, and the distances between points."""

from dataclasses import dataclass

from groundrisk_cli.flight.path import ON_THE_GROUND
from groundrisk_cli.physics.earth import WGS84
from groundrisk_cli.spec.route import Waypoint

SAME_PLACE = 1.0  # m: points that are closer lie at one place
DEGREE_DECIMALS = 7  # about a centimetre


@dataclass(frozen=True)
class RoutePoint:
    """A waypoint of a route that `reroute` hands back."""

    lon: float  # degrees
    lat: float
    height: float  # m above the ground
    wait: float = 0.0  # s
    is_kept: bool = False  # whether it is a part of a stop

    @property
    def is_on_the_ground(self) -> bool:
        return self.height < ON_THE_GROUND

    def rounded(self) -> "RoutePoint":
        """As it is written: to a centimetre of place, a decimetre of height and a tenth of a second."""
        lon = round(self.lon, DEGREE_DECIMALS)
        lat = round(self.lat, DEGREE_DECIMALS)
        return RoutePoint(lon, lat, round(self.height, 1), round(self.wait, 1), self.is_kept)


def distance_between(first: RoutePoint | Waypoint, second: RoutePoint | Waypoint) -> float:
    """Over the ground [m]."""
    _, _, distance = WGS84.inv(first.lon, first.lat, second.lon, second.lat)
    return float(distance)

"""How high a route is above the sea and the ground, whatever its heights are measured from."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from groundrisk_cli.diagnostics.catalogue.heights import flat_ground, home_assumed, home_differs
from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.flight.plan import Action, Plan
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import Waypoint

# Each height reference, and what its heights are above.
ABOVE = {"agl": "the ground", "amsl": "sea level", "takeoff": "the take-off", "ellipsoid": "the WGS84 ellipsoid"}
_HOME_TOLERANCE = 20.0  # m between the stated elevation of home and the terrain's


class WaypointLevels(NamedTuple):
    """One value a waypoint."""

    altitude: Floats  # m above sea level
    height: Floats  # m above the ground


class Datum:
    """The ground under a route, and the levels that its heights count from. All are metres above sea level."""

    def __init__(self, plan: Plan, mission: Mission, terrain: Terrain | None) -> None:
        """The plan's heights must be settled. What is assumed or doubtful about them is recorded in the plan."""
        route = mission.route
        self.terrain = terrain
        home_elevation = plan.home.height if plan.home else None
        self._flat_ground = home_elevation or 0.0
        ground_at_home = self.ground_under(plan.placed_home or plan.waypoints[0])
        mission_elevation = route.home.elevation if route.home else None
        take_off = ground_at_home if mission_elevation is None else mission_elevation
        # The altitude of a height of 0, for each reference that does not follow the ground.
        self._zero_level = {"amsl": 0.0, "ellipsoid": -(route.geoid_height or 0.0), "takeoff": take_off}

        references = _fixed_references(plan)
        if terrain and "takeoff" in references:
            plan.assume(f"the take-off is {take_off:,.0f} m above sea level")
            _check_take_off(plan, ground_at_home, home_elevation, in_mission=mission_elevation is not None)
        elif not terrain and references:
            _check_flat_ground(plan, mission, references, home_elevation)

    def ground(self, lon: Floats, lat: Floats) -> Floats:
        """The elevation of the ground at those points."""
        if self.terrain:
            return self.terrain.elevation(lon, lat)
        return np.full(len(lon), self._flat_ground)

    def ground_under(self, point: Waypoint) -> float:
        """The elevation of the ground at one waypoint."""
        return float(self.ground(np.array([point.lon]), np.array([point.lat])).item())

    def levels(self, points: Sequence[Waypoint]) -> WaypointLevels:
        """Each point's altitude, and its height above the ground."""
        rows = [(point.lon, point.lat, point.height, self._zero_level.get(point.reference)) for point in points]
        lon, lat, stated_height, zero_level = np.array(rows, float).T
        ground = self.ground(lon, lat)
        follows_ground = np.isnan(zero_level)
        return WaypointLevels(
            altitude=stated_height + np.where(follows_ground, ground, zero_level),
            height=stated_height + np.where(follows_ground, 0, zero_level - ground),
        )

    def altitude(self, point: Waypoint) -> float:
        """The altitude of one waypoint."""
        zero_level = self.ground_under(point) if point.reference == "agl" else self._zero_level[point.reference]
        return zero_level + (point.height or 0.0)


def _fixed_references(plan: Plan) -> set[str]:
    """The references of the plan's heights, but for the one that follows the ground."""
    # A landing ends on the ground, whatever height it states.
    used = {step.at.reference for step in plan.steps if step.at.height is not None and step.action != Action.LAND}
    return used - {"agl"}


def _check_take_off(plan: Plan, ground_at_home: float, home_elevation: float | None, *, in_mission: bool) -> None:
    """Warns if the level of the take-off is a guess, or differs from the terrain."""
    if not (in_mission or plan.is_log or plan.placed_home):
        plan.warn(home_assumed())
    if home_elevation is not None and abs(home_elevation - ground_at_home) > _HOME_TOLERANCE:
        plan.warn(home_differs(home_elevation, ground_at_home, in_mission=in_mission))


def _check_flat_ground(plan: Plan, mission: Mission, references: set[str], home_elevation: float | None) -> None:
    """Warns that the ground is taken as flat, or refuses the route if not even its level is known."""
    if references != {"takeoff"} and home_elevation is None:
        raise input_error(
            mission.where("route"),
            f"has heights above {ABOVE[min(references)]}, and nothing says how high the ground is. Give `terrain`, "
            "or set route.height. For flat ground, route.home.elevation will do.",
            "route.height",
        )
    plan.warn(flat_ground([ABOVE[reference] for reference in sorted(references)], home_elevation))

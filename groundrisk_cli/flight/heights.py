"""What a route's heights are measured from, and so how high it is above the sea and the ground."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from groundrisk_cli.diagnostics.catalogue.heights import (
    flat_ground,
    height_reference_overridden,
    height_taken_as_agl,
    height_taken_as_amsl,
    home_assumed,
    home_differs,
)
from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.flight.plan import CLAMPED, UNNAMED, UNSTATED, Action, Plan, here
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import Waypoint

ABOVE = {"agl": "the ground", "amsl": "sea level", "takeoff": "the take-off", "ellipsoid": "the WGS84 ellipsoid"}
_OTHER_HOME = 20.0  # m between a file's home elevation and the terrain's


def settle_heights(plan: Plan, mission: Mission) -> None:
    """Applies `route.height`, `route.height_reference` and `route.home`. Every reference left is one of `ABOVE`."""
    route = mission.route
    _settle_home(plan, mission)
    if route.height is not None:
        if own := [point for point in plan.waypoints if point.height is not None and point.reference != CLAMPED]:
            top = max(own, key=lambda point: point.height or 0.0)
            above = f" above {ABOVE[top.reference]}" if top.reference in ABOVE else ""
            plan.assume(f"{route.height:g} m replaces the route's own heights, which reach {top.height:,.0f} m{above}")
        settled = [replace(step.at, height=route.height, reference="agl") for step in plan.steps]
    else:
        _refuse_missing(plan)
        stated = {point.reference for point in plan.waypoints if point.height is not None}
        meant = {reference: _meant(reference, plan, mission) for reference in sorted(stated)}
        settled = [_with_reference(step.at, meant.get(step.at.reference, step.at.reference)) for step in plan.steps]
    plan.steps = [step if at is step.at else replace(step, at=at) for step, at in zip(plan.steps, settled, strict=True)]
    if route.geoid_height is None and any(point.reference == "ellipsoid" for point in plan.waypoints):
        raise input_error(
            mission.where("route.geoid_height"),
            "is missing. The route's heights are above the WGS84 ellipsoid, which lies up to 106 m from sea level. "
            "Set it to the height of sea level above the ellipsoid there, and give `terrain`. Or set route.height, "
            "or route.height_reference if the file is wrong.",
            "route.height",
        )


def _refuse_missing(plan: Plan) -> None:
    """In a programme, a step with no height keeps the present one."""
    missing = [point for point in plan.waypoints if point.height is None]
    if missing and (not plan.is_programme or all(step.at.height is None for step in plan.steps)):
        fault = "is clamped to the ground, so it has no height" if missing[0].reference == CLAMPED else "has no height"
        message = f"{fault}. Give each waypoint its `height` above the ground, or set route.height."
        raise input_error(missing[0].where, message, "route.height")


def _with_reference(point: Waypoint, reference: str) -> Waypoint:
    return point if reference == point.reference else replace(point, reference=reference)


def _meant(stated: str, plan: Plan, mission: Mission) -> str:
    given = mission.route.height_reference
    if given:
        if mission.route.file and stated in ABOVE and stated != given and plan.height_source.lower()[:6] != "height":
            plan.warn(height_reference_overridden(ABOVE[stated], ABOVE[given]))
        return given
    if stated == CLAMPED:
        message = "is clamped to the ground, so it has no heights. Set route.height, or route.height_reference to use "
        raise input_error(plan.waypoints[0].where, message + "the numbers that it holds.", "route.height")
    if stated == UNSTATED and not (mission.terrain or (plan.home and plan.home.height is not None)):
        raise input_error(
            mission.where("route.height_reference"),
            "is missing, and the route file does not state the datum of its heights. Set it to agl or takeoff; or give "
            "`terrain` if they are above sea level; or set route.height.",
            "route.height",
        )
    if stated == UNSTATED:
        plan.warn(height_taken_as_amsl())
    if stated == UNNAMED:
        plan.warn(height_taken_as_agl(plan.height_source))
    return {UNSTATED: "amsl", UNNAMED: "agl"}.get(stated, stated)


def _settle_home(plan: Plan, mission: Mission) -> None:
    """Afterwards its height, if it has one, is above sea level."""
    home, given, geoid = plan.home, mission.route.home, mission.route.geoid_height
    if home and home.height is not None and home.reference == "ellipsoid":
        home = replace(home, height=None if geoid is None else home.height - geoid)
    if given:
        if given.lat is not None and given.lon is not None:
            home = Waypoint(mission.where("route.home"), given.lat, given.lon)
        if given.elevation is not None:
            home = replace(home or here(mission.where("route.home")), height=given.elevation)
    plan.home = home


class Datum:
    """The ground under a route, and the levels that its heights count from. All are metres above sea level."""

    def __init__(self, plan: Plan, mission: Mission, terrain: Terrain | None) -> None:
        self.terrain = terrain
        # A landing ends on the ground, whatever height it states.
        used = {s.at.reference for s in plan.steps if s.at.height is not None and s.action != Action.LAND} - {"agl"}
        stated = plan.home.height if plan.home else None
        self._flat = stated or 0.0
        home = plan.home if plan.home and plan.home.is_placed else plan.waypoints[0]
        given = mission.route.home.elevation if mission.route.home else None
        under_home = self.ground_under(home)
        take_off = under_home if given is None else given
        self._zero = {"amsl": 0.0, "ellipsoid": -(mission.route.geoid_height or 0.0), "takeoff": take_off}
        if terrain and "takeoff" in used:
            plan.assume(f"the take-off is {take_off:,.0f} m above sea level")
            _doubt_take_off(plan, under_home, stated, is_given=given is not None)
        elif not terrain and used:
            if used != {"takeoff"} and stated is None:
                raise input_error(
                    mission.where("route"),
                    f"has heights above {ABOVE[min(used)]}, and nothing says how high the ground is. Give `terrain`, "
                    "or set route.height. For flat ground, route.home.elevation will do.",
                    "route.height",
                )
            plan.warn(flat_ground([ABOVE[name] for name in sorted(used)], stated))

    def ground(self, lon: Floats, lat: Floats) -> Floats:
        return self.terrain.elevation(lon, lat) if self.terrain else np.full(len(lon), self._flat)

    def ground_under(self, point: Waypoint) -> float:
        return float(self.ground(np.array([point.lon]), np.array([point.lat]))[0])

    def levels(self, points: Sequence[Waypoint]) -> tuple[Floats, Floats]:
        """Each point's altitude, and its height above the ground."""
        lon, lat, height, zero = np.array(
            [(p.lon, p.lat, p.height, self._zero.get(p.reference)) for p in points], float
        ).T
        ground = self.ground(lon, lat)
        follows = np.isnan(zero)
        return height + np.where(follows, ground, zero), height + np.where(follows, 0, zero - ground)

    def altitude(self, point: Waypoint) -> float:
        zero = self.ground_under(point) if point.reference == "agl" else self._zero[point.reference]
        return zero + (point.height or 0.0)


def _doubt_take_off(plan: Plan, terrain: float, stated: float | None, *, is_given: bool) -> None:
    if not (is_given or plan.is_log or (plan.home and plan.home.is_placed)):
        plan.warn(home_assumed())
    if stated is not None and abs(stated - terrain) > _OTHER_HOME:
        plan.warn(home_differs(stated, terrain, in_mission=is_given))

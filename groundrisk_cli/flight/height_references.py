"""Decides what a route's heights are measured from, where the file leaves doubt or the mission overrides it."""

from dataclasses import replace

from groundrisk_cli.diagnostics.catalogue.heights import (
    height_reference_overridden,
    height_taken_as_agl,
    height_taken_as_amsl,
)
from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.flight.heights import ABOVE
from groundrisk_cli.flight.plan import CLAMPED, UNNAMED, UNSTATED, Plan, Step, here
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import Waypoint


def settle_heights(plan: Plan, mission: Mission) -> None:
    """Applies `route.height`, `route.height_reference` and `route.home`. Every reference left is one of `ABOVE`."""
    route = mission.route
    plan.home = _settled_home(plan.home, mission)
    if route.height is not None:
        _replace_heights(plan, route.height)
    else:
        _refuse_missing_heights(plan)
        _settle_references(plan, mission)
    if route.geoid_height is None and any(point.reference == "ellipsoid" for point in plan.waypoints):
        raise input_error(
            mission.where("route.geoid_height"),
            "is missing. The route's heights are above the WGS84 ellipsoid, which lies up to 106 m from sea level. "
            "Set it to the height of sea level above the ellipsoid there, and give `terrain`. Or set route.height, "
            "or route.height_reference if the file is wrong.",
            "route.height",
        )


def _settled_home(home: Waypoint | None, mission: Mission) -> Waypoint | None:
    """The file's home with `route.home` applied. Its height, if it has one, is above sea level."""
    geoid_height = mission.route.geoid_height
    if home and home.height is not None and home.reference == "ellipsoid":
        elevation = None if geoid_height is None else home.height - geoid_height
        home = replace(home, height=elevation)
    given = mission.route.home
    if not given:
        return home
    where = mission.where("route.home")
    if given.lat is not None and given.lon is not None:
        home = Waypoint(where, given.lat, given.lon)
    if given.elevation is not None:
        home = replace(home or here(where), height=given.elevation)
    return home


def _replace_heights(plan: Plan, height: float) -> None:
    """Puts every step at one `height` [m] above the ground."""
    with_heights = [point for point in plan.waypoints if point.height is not None and point.reference != CLAMPED]
    if with_heights:
        highest = max(with_heights, key=lambda point: point.height or 0.0)
        above = f" above {ABOVE[highest.reference]}" if highest.reference in ABOVE else ""
        plan.assume(f"{height:g} m replaces the route's own heights, which reach {highest.height:,.0f} m{above}")
    plan.steps = [replace(step, at=replace(step.at, height=height, reference="agl")) for step in plan.steps]


def _refuse_missing_heights(plan: Plan) -> None:
    missing = next((point for point in plan.waypoints if point.height is None), None)
    if missing is None:
        return
    if plan.is_programme and any(step.at.height is not None for step in plan.steps):
        return  # a step with no height keeps the present one
    fault = "is clamped to the ground, so it has no height" if missing.reference == CLAMPED else "has no height"
    message = f"{fault}. Give each waypoint its `height` above the ground, or set route.height."
    raise input_error(missing.where, message, "route.height")


def _settle_references(plan: Plan, mission: Mission) -> None:
    stated = {point.reference for point in plan.waypoints if point.height is not None}
    meant = {reference: _reference_meant(reference, plan, mission) for reference in sorted(stated)}
    plan.steps = [_with_reference(step, meant.get(step.at.reference, step.at.reference)) for step in plan.steps]


def _with_reference(step: Step, reference: str) -> Step:
    if reference == step.at.reference:
        return step
    return replace(step, at=replace(step.at, reference=reference))


def _reference_meant(stated: str, plan: Plan, mission: Mission) -> str:
    """The key of `ABOVE` that is used where the route states this reference."""
    given = mission.route.height_reference
    if given:
        # A column that is headed just `height` makes no claim that the mission could contradict.
        file_states_it = stated in ABOVE and not plan.height_source.lower().startswith("height")
        if mission.route.file and file_states_it and stated != given:
            plan.warn(height_reference_overridden(ABOVE[stated], ABOVE[given]))
        return given
    if stated == CLAMPED:
        raise input_error(
            plan.waypoints[0].where,
            "is clamped to the ground, so it has no heights. Set route.height, or route.height_reference to use "
            "the numbers that it holds.",
            "route.height",
        )
    if stated == UNSTATED:
        _require_ground_level(plan, mission)
        plan.warn(height_taken_as_amsl())
        return "amsl"
    if stated == UNNAMED:
        plan.warn(height_taken_as_agl(plan.height_source))
        return "agl"
    return stated


def _require_ground_level(plan: Plan, mission: Mission) -> None:
    """Heights can be taken as above sea level only if something says how high the ground is."""
    has_home_elevation = plan.home is not None and plan.home.height is not None
    if not (mission.terrain or has_home_elevation):
        raise input_error(
            mission.where("route.height_reference"),
            "is missing, and the route file does not state the datum of its heights. Set it to agl or takeoff; or give "
            "`terrain` if they are above sea level; or set route.height.",
            "route.height",
        )

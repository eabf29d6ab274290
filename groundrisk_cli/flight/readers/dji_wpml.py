"""DJI's WPML waylines, with the take-off, transit and finish that they leave implicit."""

from dataclasses import replace

from groundrisk_cli.diagnostics.errors import input_error, located, quoted
from groundrisk_cli.flight.plan import Action, Plan, Step, here
from groundrisk_cli.flight.readers.kml import coordinates
from groundrisk_cli.flight.readers.lines import check_route_count
from groundrisk_cli.flight.readers.markup import number
from groundrisk_cli.flight.readers.mavlink import warn_unmodelled
from groundrisk_cli.spec.coordinates import parse_latitude, parse_longitude
from groundrisk_cli.spec.files.xml_tree import Element
from groundrisk_cli.spec.route import ANY_HEIGHT, ROUTE_SPEED, WAIT, Waypoint, check_waypoint_count
from groundrisk_cli.spec.units import SPEED, Range

_MODES = {"WGS84": "ellipsoid", "relativeToStartPoint": "takeoff", "realTimeFollowSurface": "agl"}
_SPEED = Range(SPEED, 0, ROUTE_SPEED.high)


def is_wpml(root: Element) -> bool:
    return any(document.named("missionConfig") for document in root.named("Document"))


def read_wpml(root: Element, template: Element | None) -> list[Plan]:
    config = next(root.below("missionConfig"), root)
    folders = list(root.below("Folder"))
    check_route_count(folders, root.where)
    if any(folder.named("templateType") for folder in folders) and not any(root.below("executeHeight")):
        raise input_error(root.where, "is a DJI template, without the path that is flown. Give the whole .kmz.")
    home = _home(config) or (_home(next(template.below("missionConfig"), template)) if template else None)
    return [_plan(folder, config, home) for folder in folders if folder.named("Placemark")]


def _value(element: Element, tag: str, allowed: Range, default: float | None = None) -> float:
    found = next(iter(element.named(tag)), None)
    if found is None and default is not None:
        return default
    if found is None:
        raise input_error(element.where, f"has no {tag}. Export the mission again.")
    with located(found.where):
        return allowed.check(number(found.text, found.where))


def _home(config: Element) -> Waypoint | None:
    """Here latitude comes first. The height is above the ellipsoid."""
    for element in config.named("takeOffRefPoint"):
        if element.text.strip():
            lat, lon, height, *_ = (*element.text.split(","), "", "")
            with located(element.where):
                above_ground = _value(config, "takeOffRefPointAGLHeight", ANY_HEIGHT, 0)
                ground = ANY_HEIGHT.parse(height) - above_ground if height.strip() else None
                home = Waypoint(element.where, parse_latitude(lat), parse_longitude(lon), ground, reference="ellipsoid")
            return home if home.lat or home.lon else None
    return None


def _plan(folder: Element, config: Element, home: Waypoint | None) -> Plan:
    mode = folder.text_of("executeHeightMode")
    if mode not in _MODES:
        raise input_error(
            folder.where, f"the height mode {quoted(mode)} is not known. Use one of: {', '.join(_MODES)}."
        )
    marks = folder.named("Placemark")
    with located(folder.where):
        check_waypoint_count(len(marks))
    marks.sort(key=lambda mark: number(mark.text_of("index") or "0", mark.where))
    speed = _value(folder, "autoFlightSpeed", _SPEED, 0)
    points = [_waypoint(mark, _MODES[mode], speed) for mark in marks]
    plan = Plan("DJI WPML", [], f"wayline {folder.text_of('waylineId')}".strip(), is_programme=True, home=home)
    at = here(config.where)
    transit = Step(Action.SPEED, at, _value(config, "globalTransitionalSpeed", _SPEED, 0))
    if home:
        safe_height = _value(config, "takeOffSecurityHeight", ANY_HEIGHT, 0)
        plan.steps += [transit, *([Step(Action.TAKE_OFF, here(at.where, safe_height, "takeoff"))] * (safe_height > 0))]
    slants = config.text_of("flyToWaylineMode") == "pointToPoint"
    plan.steps.append(Step(Action.GO if slants else Action.APPROACH, points[0]))
    plan.steps += [Step(Action.GO, point) for point in points[1:]]
    finish = config.text_of("finishAction")
    if finish == "goHome":
        plan.steps += [transit, Step(Action.RETURN, at, _value(config, "globalRTHHeight", ANY_HEIGHT, 0))]
    elif finish == "autoLand":
        plan.steps.append(Step(Action.LAND, at))
    elif finish == "gotoFirstWaypoint":
        plan.steps.append(Step(Action.REVISIT, replace(points[0], wait=0)))
    elif finish not in ("", "noAction"):
        warn_unmodelled(plan, f"The finish action {quoted(finish)}, which is not known", [config.where])
    if any(mark.text_of("useStraightLine") == "0" for mark in marks):
        plan.assume("curved legs are flown straight")
    return plan


def _waypoint(mark: Element, reference: str, speed: float) -> Waypoint:
    places = [place for point in mark.named("Point") for place in coordinates(point)]
    if len(places) != 1:
        raise input_error(mark.where, "has no single position. Export the mission again.")
    where, (lon, lat, *_) = places[0]
    wait = sum(_value(action, "hoverTime", WAIT, 0) for action in mark.below("actionActuatorFuncParam"))
    height, own_speed = _value(mark, "executeHeight", ANY_HEIGHT), _value(mark, "waypointSpeed", _SPEED, 0)
    with located(where):
        return Waypoint(
            where, parse_latitude(lat), parse_longitude(lon), height, own_speed or speed or None, wait, reference
        )

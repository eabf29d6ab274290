"""DJI's WPML waylines, with the take-off, transit and finish that they leave implicit."""

from dataclasses import replace

from groundrisk_cli.diagnostics.catalogue.route_files import command_not_modelled
from groundrisk_cli.diagnostics.errors import input_error, located, quoted
from groundrisk_cli.flight.plan import Action, Plan, Step, here
from groundrisk_cli.flight.readers.kml import ROOT_TAGS, coordinates, has_dji_mission
from groundrisk_cli.flight.readers.lines import check_route_count
from groundrisk_cli.flight.readers.markup import parse_number, zipped_xml
from groundrisk_cli.flight.readers.route_format import RouteFormat
from groundrisk_cli.spec.coordinates import parse_latitude, parse_longitude
from groundrisk_cli.spec.files.archive import Archive
from groundrisk_cli.spec.files.xml_tree import Element
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import ANY_HEIGHT, ROUTE_SPEED, WAIT, Waypoint, check_waypoint_count
from groundrisk_cli.spec.units import SPEED, Range

_NAME = "DJI WPML"
# By executeHeightMode.
_REFERENCES = {"WGS84": "ellipsoid", "relativeToStartPoint": "takeoff", "realTimeFollowSurface": "agl"}
_SPEED = Range(SPEED, 0, ROUTE_SPEED.high)  # 0 states none


def _is_wpml(root: Element) -> bool:
    return root.tag in ROOT_TAGS and has_dji_mission(root)


def _read_wpml(root: Element, _mission: Mission) -> list[Plan]:
    return _waylines(root, template=None)


def _is_zipped_wpml(archive: Archive) -> bool:
    return bool(archive.ending_in(".wpml"))


def _read_zipped_wpml(archive: Archive, _mission: Mission) -> list[Plan]:
    """The whole .kmz, whose template may hold the take-off point that the waylines lack."""
    templates = archive.ending_in("template.kml")
    template = zipped_xml(archive, templates[0]) if templates else None
    return [plan for name in archive.ending_in(".wpml") for plan in _waylines(zipped_xml(archive, name), template)]


FORMAT = RouteFormat(_NAME, Element, _is_wpml, _read_wpml)
ZIPPED_FORMAT = RouteFormat(_NAME, Archive, _is_zipped_wpml, _read_zipped_wpml)


def _waylines(root: Element, template: Element | None) -> list[Plan]:
    """One plan for each folder that holds waypoints."""
    config = _mission_config(root)
    folders = list(root.below("Folder"))
    check_route_count(folders, root.where)
    if any(folder.named("templateType") for folder in folders) and not any(root.below("executeHeight")):
        raise input_error(root.where, "is a DJI template, without the path that is flown. Give the whole .kmz.")
    home = _home(config)
    if home is None and template:
        home = _home(_mission_config(template))
    return [_plan(folder, config, home) for folder in folders if folder.named("Placemark")]


def _mission_config(root: Element) -> Element:
    return next(root.below("missionConfig"), root)


def _child_number(element: Element, tag: str, allowed: Range, default: float | None = None) -> float:
    """The number in the first child with that tag. With no `default`, it must be there."""
    children = element.named(tag)
    if not children:
        if default is None:
            raise input_error(element.where, f"has no {tag}. Export the mission again.")
        return default
    child = children[0]
    with located(child.where):
        return allowed.check(parse_number(child.text, child.where))


def _home(config: Element) -> Waypoint | None:
    """The ground under the take-off point. Here latitude comes first, and the height is above the ellipsoid."""
    element = next((point for point in config.named("takeOffRefPoint") if point.text.strip()), None)
    if element is None:
        return None
    lat, _, rest = element.text.partition(",")
    lon, _, rest = rest.partition(",")
    height, _, _ = rest.partition(",")
    with located(element.where):
        above_ground = _child_number(config, "takeOffRefPointAGLHeight", ANY_HEIGHT, default=0)
        ground = ANY_HEIGHT.parse(height) - above_ground if height.strip() else None
        home = Waypoint(element.where, parse_latitude(lat), parse_longitude(lon), ground, reference="ellipsoid")
    return home if home.lat or home.lon else None


def _plan(folder: Element, config: Element, home: Waypoint | None) -> Plan:
    first, *others = _waypoints(folder)
    name = f"wayline {folder.child_text('waylineId')}".strip()
    plan = Plan(_NAME, [], name, is_programme=True, home=home)
    transit_speed = _child_number(config, "globalTransitionalSpeed", _SPEED, default=0)
    to_transit_speed = Step(Action.SPEED, here(config.where), transit_speed)
    if home:
        plan.steps.append(to_transit_speed)
        safe_height = _child_number(config, "takeOffSecurityHeight", ANY_HEIGHT, default=0)
        if safe_height > 0:
            plan.steps.append(Step(Action.TAKE_OFF, here(config.where, safe_height, "takeoff")))
    slants = config.child_text("flyToWaylineMode") == "pointToPoint"
    plan.steps.append(Step(Action.GO if slants else Action.APPROACH, first))
    plan.steps += [Step(Action.GO, point) for point in others]
    _add_finish(plan, config, first, to_transit_speed)
    if any(placemark.child_text("useStraightLine") == "0" for placemark in folder.named("Placemark")):
        plan.assume("curved legs are flown straight")
    return plan


def _add_finish(plan: Plan, config: Element, first: Waypoint, to_transit_speed: Step) -> None:
    """Adds what the aircraft does after its last waypoint."""
    finish = config.child_text("finishAction")
    if finish == "goHome":
        return_height = _child_number(config, "globalRTHHeight", ANY_HEIGHT, default=0)
        plan.steps += [to_transit_speed, Step(Action.RETURN, here(config.where), return_height)]
    elif finish == "autoLand":
        plan.steps.append(Step(Action.LAND, here(config.where)))
    elif finish == "gotoFirstWaypoint":
        plan.steps.append(Step(Action.REVISIT, replace(first, wait=0)))
    elif finish not in ("", "noAction"):
        plan.warn(command_not_modelled(f"The finish action {quoted(finish)}, which is not known", [config.where]))


def _waypoints(folder: Element) -> list[Waypoint]:
    """In the order in which they are flown."""
    mode = folder.child_text("executeHeightMode")
    if mode not in _REFERENCES:
        message = f"the height mode {quoted(mode)} is not known. Use one of: {', '.join(_REFERENCES)}."
        raise input_error(folder.where, message)
    placemarks = folder.named("Placemark")
    with located(folder.where):
        check_waypoint_count(len(placemarks))
    placemarks.sort(key=lambda placemark: parse_number(placemark.child_text("index") or "0", placemark.where))
    wayline_speed = _child_number(folder, "autoFlightSpeed", _SPEED, default=0)
    return [_waypoint(placemark, _REFERENCES[mode], wayline_speed) for placemark in placemarks]


def _waypoint(placemark: Element, reference: str, wayline_speed: float) -> Waypoint:
    places = [place for point in placemark.named("Point") for place in coordinates(point)]
    if len(places) != 1:
        raise input_error(placemark.where, "has no single position. Export the mission again.")
    where, (lon, lat, *_) = places[0]
    actions = placemark.below("actionActuatorFuncParam")
    wait = sum(_child_number(action, "hoverTime", WAIT, default=0) for action in actions)
    height = _child_number(placemark, "executeHeight", ANY_HEIGHT)
    speed = _child_number(placemark, "waypointSpeed", _SPEED, default=0) or wayline_speed or None
    with located(where):
        return Waypoint(where, parse_latitude(lat), parse_longitude(lon), height, speed, wait, reference)

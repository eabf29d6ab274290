"""Picks the reader for a route file by its content, and the route if it holds several."""

import re
from collections.abc import Callable
from pathlib import Path

from groundrisk_cli.diagnostics.errors import Where, input_error, located, quoted
from groundrisk_cli.flight.plan import Plan
from groundrisk_cli.flight.readers.dji_wpml import is_wpml, read_wpml
from groundrisk_cli.flight.readers.geojson import GEOJSON_TYPES, read_geojson
from groundrisk_cli.flight.readers.gpx import read_gpx
from groundrisk_cli.flight.readers.kml import read_kml
from groundrisk_cli.flight.readers.mavlink_wpl import is_wpl, read_wpl
from groundrisk_cli.flight.readers.qgc_plan import read_qgc_plan
from groundrisk_cli.flight.readers.tables import read_tables
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.archive import Archive, is_archive
from groundrisk_cli.spec.files.json_tree import parse_json
from groundrisk_cli.spec.files.sheets import is_workbook, text_sheet, workbook_sheets
from groundrisk_cli.spec.files.text import as_text, read_bytes
from groundrisk_cli.spec.files.xml_tree import Element, parse_xml
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import check_waypoint_count

_FOREIGN = (
    "is no route file that can be read. Give a QGroundControl plan, a MAVLink waypoint file, KML, KMZ, DJI WPML, "
    "GPX, GeoJSON, or a table or log as CSV or .xlsx."
)
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_ROUTES_LISTED = 20


def read_route_file(path: Path, mission: Mission) -> Plan:
    where = Where(str(path))
    plans = [plan for plan in _plans(read_bytes(path, sizes.MAX_DATA_BYTES), where, mission) if plan.waypoints]
    if not plans:
        raise input_error(
            where, "holds no waypoints and no line. Polygons and fences are no route, nor is a header alone."
        )
    plan = _selected(plans, path.name, mission)
    with located(where):
        check_waypoint_count(len(plan.waypoints))
    return plan


def _plans(data: bytes, where: Where, mission: Mission) -> list[Plan]:
    if is_archive(data):
        return _from_archive(Archive(data, where), mission)
    if data.startswith(_OLD_WORKBOOK):
        raise input_error(where, "is an old or encrypted Office file. Save it as .xlsx with no password, or as CSV.")
    if b"\0\0\0\0" in data[:1000]:  # more zeros in a row than any encoding of text has
        raise input_error(where, _FOREIGN)
    text = as_text(data, where)
    if not text.strip():
        raise input_error(where, "is empty. Export the route again.")
    # A table's title row may start with a bracket too.
    readers: list[tuple[object, Callable[[str, str, Mission], list[Plan]]]] = [
        (re.match(r"\s*<(\?xml|!|[\w:]+(\s+[\w:]+\s*=|>\s*<))", text), _from_xml),
        (re.match(r'\s*(\{\s*("|\}|$)|\[\s*[\[{])', text), _from_json),
        (is_wpl(text), read_wpl),
    ]
    reader = next((reader for fits, reader in readers if fits), None)
    return reader(text, where.file, mission) if reader else read_tables([text_sheet(text, where.file)], where, mission)


def _from_json(text: str, file: str, mission: Mission) -> list[Plan]:
    root = parse_json(text, file)
    if isinstance(root.value, dict) and (root["fileType"].word() == "Plan" or root["mission"].value):
        return [read_qgc_plan(root, mission)]
    if isinstance(root.value, dict) and root["type"].word() in GEOJSON_TYPES:
        return read_geojson(root, mission)
    raise input_error(root.where, _FOREIGN)


def _from_xml(text: str, file: str, mission: Mission) -> list[Plan]:
    root = parse_xml(text, file)
    if root.tag == "gpx":
        return read_gpx(root)
    if root.tag in ("kml", "Document", "Folder", "Placemark"):
        return read_wpml(root, None) if is_wpml(root) else read_kml(root)
    raise input_error(root.where, _FOREIGN)


def _from_archive(archive: Archive, mission: Mission) -> list[Plan]:
    def text(name: str) -> tuple[str, str]:
        file = f"{archive.where.file} [{name[:100]}]"
        return as_text(archive.read(name), Where(file)), file

    def tree(name: str) -> Element:
        return parse_xml(*text(name))

    if is_workbook(archive):
        return read_tables(workbook_sheets(archive), archive.where, mission)
    if waylines := archive.ending_in(".wpml"):
        template = next(map(tree, archive.ending_in("template.kml")), None)
        return [plan for name in waylines for plan in read_wpml(tree(name), template)]
    if documents := archive.ending_in(".kml"):
        return [plan for name in documents for plan in _from_xml(*text(name), mission)]
    raise input_error(archive.where, _FOREIGN)


def _selected(plans: list[Plan], file: str, mission: Mission) -> Plan:
    wanted = mission.route.select
    if wanted is None and len(plans) == 1:
        return plans[0]
    # A number counts first, so that every route can be chosen whatever the names are.
    found = [plan for number, plan in enumerate(plans, 1) if str(number) == wanted] or [
        plan for plan in plans if wanted and plan.name.casefold() == wanted.casefold()
    ]
    if len(found) == 1:
        if len(plans) > 1:
            found[0].assume(
                f"only {quoted(found[0].name or str(wanted))} is flown, of the {len(plans)} routes in {file}"
            )
        return found[0]
    listed = "; ".join(
        f"{number}: {quoted(plan.name) if plan.name else 'unnamed'}, {len(plan.waypoints):,} points"
        for number, plan in enumerate(plans[:_ROUTES_LISTED], 1)
    )
    fault = f"{quoted(wanted)} is not one route of {file}" if wanted else f"{file} holds {len(plans)} routes"
    more = "; ..." if len(plans) > _ROUTES_LISTED else ""
    message = f"{fault}. Set route.select to a number or a name: {listed}{more}."
    raise input_error(mission.where("route.select"), message, "route.select")

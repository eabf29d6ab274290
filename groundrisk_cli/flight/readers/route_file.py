"""Opens a route file, parses it as what its content shows it to be, and hands that to the formats."""

import re
from pathlib import Path

from groundrisk_cli.diagnostics.errors import InputError, Where, input_error, located
from groundrisk_cli.flight.plan import Plan
from groundrisk_cli.flight.readers.columns import COLUMNS, has_position
from groundrisk_cli.flight.readers.formats import FORMATS
from groundrisk_cli.flight.readers.markup import zipped_xml
from groundrisk_cli.flight.readers.route_format import RouteBytes, RouteText
from groundrisk_cli.flight.readers.selection import selected_plan
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.archive import Archive, is_archive
from groundrisk_cli.spec.files.json_tree import Json, parse_json
from groundrisk_cli.spec.files.sheets import Sheet, is_workbook, text_sheet, workbook_sheets
from groundrisk_cli.spec.files.table import Table, find_table
from groundrisk_cli.spec.files.text import as_text, read_bytes
from groundrisk_cli.spec.files.xml_tree import Element, parse_xml
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import check_waypoint_count

_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"  # how an .xls file, or an encrypted .xlsx file, starts
_NO_TEXT = b"\0\0\0\0"  # more zeros in a row than any encoding of text has
_HEAD_BYTES = 1000  # in which they are looked for

# These look past the first bracket, because a table's title row may start with one too.
_XML_START = re.compile(r"\s*<(\?xml|!|[\w:]+(\s+[\w:]+\s*=|>\s*<))")
_JSON_START = re.compile(r'\s*(\{\s*("|\}|$)|\[\s*[\[{])')


def read_route_file(path: Path, mission: Mission) -> Plan:
    """The file's only route, or the one that `route.select` names. The file's extension plays no part."""
    where = Where(str(path))
    plans = _read_content(read_bytes(path, sizes.MAX_DATA_BYTES), where, mission)
    plans = [plan for plan in plans if plan.waypoints]
    if not plans:
        message = "holds no waypoints and no line. Polygons and fences are no route, nor is a header alone."
        raise input_error(where, message)
    plan = selected_plan(plans, path.name, mission)
    with located(where):
        check_waypoint_count(len(plan.waypoints))
    return plan


def _read_content(data: bytes, where: Where, mission: Mission) -> list[Plan]:
    if is_archive(data):
        return _read_archive(Archive(data, where), mission)
    plans = _try_formats(RouteBytes(data, where), mission)
    if plans is not None:
        return plans
    if data.startswith(_OLD_WORKBOOK):
        raise input_error(where, "is an old or encrypted Office file. Save it as .xlsx with no password, or as CSV.")
    if _NO_TEXT in data[:_HEAD_BYTES]:
        raise _unknown_format(where)
    return _read_text(as_text(data, where), where, mission)


def _read_text(text: str, where: Where, mission: Mission) -> list[Plan]:
    if not text.strip():
        raise input_error(where, "is empty. Export the route again.")
    if _XML_START.match(text):
        return _read_parsed(parse_xml(text, where.file), mission)
    if _JSON_START.match(text):
        return _read_parsed(parse_json(text, where.file), mission)
    plans = _try_formats(RouteText(text, where.file), mission)
    if plans is not None:
        return plans
    return _read_sheets([text_sheet(text, where.file)], where, mission)


def _read_archive(archive: Archive, mission: Mission) -> list[Plan]:
    if is_workbook(archive):
        return _read_sheets(workbook_sheets(archive), archive.where, mission)
    plans = _try_formats(archive, mission)
    if plans is not None:
        return plans
    documents = archive.ending_in(".kml")  # of a KMZ
    if not documents:
        raise _unknown_format(archive.where)
    return [plan for name in documents for plan in _read_parsed(zipped_xml(archive, name), mission)]


def _read_sheets(sheets: list[Sheet], where: Where, mission: Mission) -> list[Plan]:
    """The routes of the sheets that hold a table of positions, each named after its sheet."""
    columns = dict(COLUMNS)
    for route_format in FORMATS:
        columns.update(route_format.columns)
    plans = []
    for sheet in sheets:
        table = find_table(sheet, columns, has_position)
        if table is None:
            continue
        for plan in _read_parsed(table, mission):
            plan.name = sheet.name
            plans.append(plan)
    if not plans:
        raise input_error(
            Where(where.file, line=1),
            "is no table with the columns lat, lon, and no other route format. "
            "A table needs a header row that names them; export WKT and other geometry as GeoJSON or KML.",
        )
    return plans


def _read_parsed(content: Element | Json | Table, mission: Mission) -> list[Plan]:
    plans = _try_formats(content, mission)
    if plans is None:
        raise _unknown_format(content.where)
    return plans


def _try_formats(content: object, mission: Mission) -> list[Plan] | None:
    """What the first format that recognises the content reads from it, or None if none does."""
    for route_format in FORMATS:
        plans = route_format.try_reading(content, mission)
        if plans is not None:
            return plans
    return None


def _unknown_format(where: Where) -> InputError:
    *names, last_name = dict.fromkeys(route_format.name for route_format in FORMATS)
    return input_error(where, f"is no route file that can be read. Give {', '.join(names)}, or {last_name}.")

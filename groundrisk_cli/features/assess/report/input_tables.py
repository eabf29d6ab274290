"""The report's tables of what went in: the mission's values and its files."""

from collections.abc import Iterable

from groundrisk_cli.features.assess.saved import SavedResults
from groundrisk_cli.output.inputs import file_name, flat_inputs
from groundrisk_cli.output.text_table import TextTable

_MOST_ROUTE_ITEMS = 100  # waypoints or primitives that are listed


def input_tables(saved: SavedResults) -> list[TextTable]:
    """One for each section of the mission and each event. A row has a key, its value, and a mark for a default."""
    default_prefixes = tuple(f"{key}." for key in saved.default_keys)
    rows_by_title: dict[str, list[list[str]]] = {}
    for entry in flat_inputs(saved.resolved_mission, _MOST_ROUTE_ITEMS):
        prefix = _section_prefix(entry.key, saved.summary["events"])
        is_default = f"{entry.key}.".startswith(default_prefixes)
        row = [entry.key.removeprefix(prefix), f"{entry.value} {entry.unit}".strip(), "default" if is_default else ""]
        title = prefix.removesuffix(".") or "mission"
        rows_by_title.setdefault(title, []).append(row)
    return [TextTable([title, "", ""], rows, text_columns=(0, 1, 2)) for title, rows in rows_by_title.items()]


def digests_table(saved: SavedResults) -> TextTable:
    """Each input file with its SHA-256."""
    rows = [[file_name(path), digest] for path, digest in saved.input_digests.items()]
    return TextTable(["File", "SHA-256"], rows, text_columns=(0, 1))


def _section_prefix(key: str, events: Iterable[str]) -> str:
    """Such as "wind." or "events.glide.", and empty for a key at the mission's top. An event's name may hold dots."""
    for event in events:
        if key.startswith(f"events.{event}."):
            return f"events.{event}."
    section, dot, _ = key.partition(".")
    return f"{section}." if dot else ""

"""The CSV files."""

from typing import Any

from groundrisk_cli.output.csv_tables import rows_csv
from groundrisk_cli.summaries.parts import Summary


def events_csv(summary: Summary) -> str:
    return _as_csv([{"event": name, **figures} for name, figures in summary["events"].items()], summary)


def groups_csv(summary: Summary) -> str:
    rows = []
    for kind, key in (("class", "classes"), ("zone", "zones")):
        for name, figures in summary[key].items():
            by_event = {f"fatalities_per_hour_{event}": value for event, value in figures["events"].items()}
            rows.append({"name": name, "kind": kind, **{k: v for k, v in figures.items() if k != "events"}, **by_event})
    return _as_csv(rows, summary)


def legs_csv(legs: list[dict[str, Any]], summary: Summary) -> str:
    return _as_csv(legs, summary)


def _as_csv(rows: list[dict[str, Any]], summary: Summary) -> str:
    """Each row carries the note: a table is often passed on without the files beside it."""
    note = ""
    if summary["screening_share"]:
        note = "screening only" if summary["screening"] else "in part screening only"
    return rows_csv([row | {"note": note} for row in rows])

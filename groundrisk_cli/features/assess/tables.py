"""The CSV files."""

from collections.abc import Iterable, Mapping

from groundrisk_cli.features.assess.result import AssessSummary, GroupRisk, LegRow
from groundrisk_cli.output.csv_tables import rows_csv


def events_csv(summary: AssessSummary) -> str:
    """The text of summary.csv: a row for each event."""
    rows = [{"event": name, **risk} for name, risk in summary["events"].items()]
    return _csv_with_note(rows, summary)


def groups_csv(summary: AssessSummary) -> str:
    """The text of classes.csv: a row for each class of land cover, and for each zone."""
    classes = [_group_row(name, "class", risk) for name, risk in summary["classes"].items()]
    zones = [_group_row(name, "zone", risk) for name, risk in summary["zones"].items()]
    return _csv_with_note(classes + zones, summary)


def legs_csv(legs: list[LegRow], summary: AssessSummary) -> str:
    """The text of legs.csv: a row for each leg."""
    return _csv_with_note(legs, summary)


def _group_row(name: str, kind: str, risk: GroupRisk) -> dict[str, object]:
    return {
        "name": name,
        "kind": kind,
        "fatalities_per_hour": risk["fatalities_per_hour"],
        "fatalities_per_flight": risk["fatalities_per_flight"],
        "share": risk["share"],
        **{f"fatalities_per_hour_{event}": per_hour for event, per_hour in risk["events"].items()},
    }


def _csv_with_note(rows: Iterable[Mapping[str, object]], summary: AssessSummary) -> str:
    """Each row carries the note: a table is often passed on without the files beside it."""
    note = _screening_note(summary)
    return rows_csv([{**row, "note": note} for row in rows])


def _screening_note(summary: AssessSummary) -> str:
    if summary["screening"]:
        return "screening only"
    if summary["screening_share"]:
        return "in part screening only"
    return ""

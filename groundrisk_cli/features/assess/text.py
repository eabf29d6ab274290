"""The sentences and tables that the terminal, summary.md and the report share."""

from typing import TYPE_CHECKING

from groundrisk_cli.diagnostics.error_share import error_share
from groundrisk_cli.features.assess.result import AssessSummary, Hotspot, RiskFigures
from groundrisk_cli.output.numbers import duration_in_words, kilometres, percent, scientific
from groundrisk_cli.output.text_table import TextTable
from groundrisk_cli.summaries.parts import HighestRisk

if TYPE_CHECKING:
    from groundrisk_cli.features.assess.operation.result import OperationSummary

SCREENING = "Screening only: this result rests on the builtin population estimate."
_ROUNDING = 1e-6  # a share of the risk up to this is what rounding leaves, and gets no row


def numerical_error(summary: AssessSummary) -> str | None:
    """The sentence on the numerical error. A summary that an early release saved has none."""
    if "numerical_error" not in summary:
        return None
    error = error_share(summary["numerical_error"])
    return f"Numerical error of the fatalities: {error}. The inputs are far less certain."


def headline(summary: AssessSummary) -> str:
    """The main figures, with no full stop."""
    return (
        f"{scientific(summary['fatalities_per_hour'])} fatalities per flight hour, "
        f"{scientific(summary['fatalities_per_flight'])} per flight{yearly_clause(summary)}"
    )


def yearly_clause(summary: "AssessSummary | OperationSummary") -> str:
    """The end of a headline, such as ", 1.20e-5 per year". It is empty if there is no such figure."""
    if "fatalities_per_year" not in summary:
        return ""
    return f", {scientific(summary['fatalities_per_year'])} per year"


def without_idle(summary: AssessSummary) -> str | None:
    """The sentence on the figure per hour without the idle time, if the summary has that figure."""
    per_hour = summary["fatalities_per_hour_without_idle"]
    if per_hour is None:
        return None
    idle = f"{duration_in_words(summary['idle_s'])} of waits, loiters and repeats"
    return f"Without its {idle}: {scientific(per_hour)} fatalities per flight hour."


def left_out(summary: AssessSummary) -> str | None:
    """The sentence on the failures that the mission leaves out, if there are any."""
    if not summary["events_not_assessed"]:
        return None
    return f"Not assessed, and so missing from the total: {', '.join(summary['events_not_assessed'])}."


def individual_risk(summary: "AssessSummary | OperationSummary") -> str:
    """The sentences on the highest individual risk, for a summary that has one."""
    risk = summary["individual_risk"]
    if "numerical_error" not in risk:  # it was saved by a release that had no value at a point
        return (
            f"The highest individual risk is {_highest_risk(risk)}, as a mean over cells of {risk['cell_size_m']:g} m."
        )
    error = f"Its numerical error is {error_share(risk['numerical_error'])}."
    if "controlled" not in risk:
        return f"The highest individual risk is {_highest_risk(risk)}. {error}"
    return (
        f"Outside controlled ground, the highest individual risk is {_highest_risk(risk)}. {error} "
        f"On controlled ground it is {_highest_risk(risk['controlled'])}."
    )


def _highest_risk(risk: HighestRisk) -> str:
    figures = f"{scientific(risk['max_per_flight'])} per flight"
    if "max_per_year" in risk:
        figures += f" ({scientific(risk['max_per_year'])} per year)"
    return f"{figures}, for an unprotected person at {risk['lat']:.5f}, {risk['lon']:.5f}"


def events_table(summary: AssessSummary) -> TextTable:
    """A row for each event, and a last one for the total."""
    total_per_hour = summary["fatalities_per_hour"]
    events = summary["events"]

    def row(name: str, risk: RiskFigures, strikes_per_hour: float, coverage: str) -> list[str]:
        per_hour = risk["fatalities_per_hour"]
        share = percent(per_hour / total_per_hour) if total_per_hour else ""
        peak = risk["peak_fatalities_per_hour"]
        return [name, scientific(per_hour), share, scientific(peak), scientific(strikes_per_hour), coverage]

    rows = [row(name, event, event["strikes_per_hour"], percent(event["coverage"])) for name, event in events.items()]
    total_strikes = sum(event["strikes_per_hour"] for event in events.values())
    rows.append(row("Total", summary, total_strikes, coverage=""))
    return TextTable(["Event", "Fatalities/h", "Share", "Peak/h", "Strikes/h", "Coverage"], rows, text_columns=(0,))


def groups_table(summary: AssessSummary) -> TextTable | None:
    """A row for each class of land cover and each zone, and one for everyone else. None if there are no such groups."""
    groups = summary["classes"] | summary["zones"]
    if not groups:
        return None
    rows = [[name, scientific(group["fatalities_per_hour"]), percent(group["share"])] for name, group in groups.items()]
    total_per_hour = summary["fatalities_per_hour"]
    other_share = 1 - sum(group["share"] for group in groups.values())
    if other_share > _ROUNDING and total_per_hour:
        rows.append(["Everyone else", scientific(other_share * total_per_hour), percent(min(other_share, 1))])
    return TextTable(["Class or zone", "Fatalities/h", "Share"], rows, text_columns=(0,))


def primitives_table(summary: AssessSummary, most: int) -> TextTable | None:
    """The `most` primitives with the largest shares, in the order flown. None for a route of waypoints."""
    if not summary["primitives"]:
        return None
    worst_first = sorted(summary["primitives"], key=lambda primitive: -primitive["share"])
    shown = sorted(worst_first[:most], key=lambda primitive: primitive["primitive"])
    rows = [
        [
            str(primitive["primitive"]),
            primitive["kind"],
            duration_in_words(primitive["duration_s"]),
            scientific(primitive["fatalities_per_hour"]),
            scientific(primitive["fatalities_per_flight"]),
            percent(primitive["share"]),
        ]
        for primitive in shown
    ]
    return TextTable(["Primitive", "Kind", "Time", "Fatalities/h", "Per flight", "Share"], rows, text_columns=(1,))


def hotspots_table(summary: AssessSummary) -> TextTable:
    """A row for each of the worst stretches."""
    rows = [
        [
            _kilometre_range(spot, summary["distance_m"]),
            spot["near"] or "no town",
            percent(spot["share"]),
            scientific(spot["peak_fatalities_per_hour"]),
            f"{spot['lat']:.4f}, {spot['lon']:.4f}",
        ]
        for spot in summary["hotspots"]
    ]
    return TextTable(["km", "Near", "Share", "Peak/h", "Lat, lon"], rows, text_columns=(1,))


def individual_table(summary: AssessSummary) -> TextTable:
    """A row for each event, with the people that it exposes and their mean risk, for a summary that has those."""
    has_yearly = "flights_per_year" in summary
    headings = ["Event", "People exposed", "Mean risk per flight"]
    if has_yearly:
        headings.append("Mean risk per year")
    rows = []
    for name, exposure in summary["individual_risk"]["events"].items():
        row = [name, f"{exposure['people_exposed']:,.0f}", _mean_risk(exposure["mean_per_flight"])]
        if has_yearly:
            row.append(_mean_risk(exposure["mean_per_year"]))
        rows.append(row)
    return TextTable(headings, rows, text_columns=(0,))


def _kilometre_range(spot: Hotspot, route_length: float) -> str:
    start = kilometres(spot["from_m"], route_length)
    end = kilometres(spot["to_m"], route_length)
    return start if start == end else f"{start} - {end}"


def _mean_risk(mean: float | None) -> str:
    return "nobody" if mean is None else scientific(mean)

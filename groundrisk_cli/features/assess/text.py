"""The sentences and tables that the terminal and summary.md share."""

from groundrisk_cli.output.numbers import duration_in_words, kilometres, percent, scientific
from groundrisk_cli.output.text_table import TextTable
from groundrisk_cli.summaries.parts import Summary

SCREENING = "Screening only: this result rests on the builtin population estimate."


def headline(summary: Summary) -> str:
    return (
        f"{scientific(summary['fatalities_per_hour'])} fatalities per flight hour, "
        f"{scientific(summary['fatalities_per_flight'])} per flight{yearly(summary)}"
    )


def without_idle(summary: Summary) -> str | None:
    rate = summary["fatalities_per_hour_without_idle"]
    idle = f"{duration_in_words(summary['idle_s'])} of waits, loiters and repeats"
    return None if rate is None else f"Without its {idle}: {scientific(rate)} fatalities per flight hour."


def events_table(summary: Summary) -> TextTable:
    """The last row is the total."""
    total, events = summary["fatalities_per_hour"], summary["events"]

    def row(name: str, values: Summary, strikes: float, coverage: str) -> list[str]:
        deaths = values["fatalities_per_hour"]
        share = percent(deaths / total) if total else ""
        return [
            name,
            scientific(deaths),
            share,
            scientific(values["peak_fatalities_per_hour"]),
            scientific(strikes),
            coverage,
        ]

    rows = [row(name, event, event["strikes_per_hour"], percent(event["coverage"])) for name, event in events.items()]
    rows.append(row("Total", summary, sum(event["strikes_per_hour"] for event in events.values()), ""))
    return TextTable(["Event", "Fatalities/h", "Share", "Peak/h", "Strikes/h", "Coverage"], rows, (0,))


def groups_table(summary: Summary) -> TextTable | None:
    groups = summary["classes"] | summary["zones"]
    rows = [[name, scientific(group["fatalities_per_hour"]), percent(group["share"])] for name, group in groups.items()]
    if (rest := 1 - sum(group["share"] for group in groups.values())) > 1e-6 and summary["fatalities_per_hour"]:
        rows.append(["Everyone else", scientific(rest * summary["fatalities_per_hour"]), percent(min(rest, 1))])
    return TextTable(["Class or zone", "Fatalities/h", "Share"], rows, (0,)) if groups else None


def primitives_table(summary: Summary, most: int) -> TextTable | None:
    """Of more than `most`, those with the largest shares."""
    listed = sorted(
        sorted(summary["primitives"], key=lambda row: -row["share"])[:most], key=lambda row: row["primitive"]
    )
    rows = [
        [
            *(str(row["primitive"]), row["kind"], duration_in_words(row["duration_s"])),
            *(scientific(row["fatalities_per_hour"]), scientific(row["fatalities_per_flight"]), percent(row["share"])),
        ]
        for row in listed
    ]
    return TextTable(["Primitive", "Kind", "Time", "Fatalities/h", "Per flight", "Share"], rows, (1,)) if rows else None


def hotspots_table(summary: Summary) -> TextTable:
    length = summary["distance_m"]
    rows = [
        [
            " - ".join(dict.fromkeys(kilometres(spot[end], length) for end in ("from_m", "to_m"))),
            spot["near"] or "no town",
            percent(spot["share"]),
            scientific(spot["peak_fatalities_per_hour"]),
            f"{spot['lat']:.4f}, {spot['lon']:.4f}",
        ]
        for spot in summary["hotspots"]
    ]
    return TextTable(["km", "Near", "Share", "Peak/h", "Lat, lon"], rows, (1,))


def individual_risk(summary: Summary) -> str:
    found = summary["individual_risk"]
    yearly = f" ({scientific(found['max_per_year'])} per year)" if "max_per_year" in found else ""
    return (
        f"The highest individual risk is {scientific(found['max_per_flight'])} per flight{yearly}, for an "
        "unprotected person "
        f"at {found['lat']:.4f}, {found['lon']:.4f}, on cells of {found['cell_size_m']:g} m."
    )


def individual_table(summary: Summary) -> TextTable:
    bases = ["per_flight", *["per_year"] * ("flights_per_year" in summary)]
    rows = [
        [
            name,
            f"{each['people_exposed']:,.0f}",
            *("nobody" if (mean := each[f"mean_{b}"]) is None else scientific(mean) for b in bases),
        ]
        for name, each in summary["individual_risk"]["events"].items()
    ]
    return TextTable(
        ["Event", "People exposed", *(f"Mean risk {basis.replace('_', ' ')}" for basis in bases)], rows, (0,)
    )


def yearly(summary: Summary) -> str:
    return f", {scientific(summary['fatalities_per_year'])} per year" if "fatalities_per_year" in summary else ""


def left_out(summary: Summary) -> str | None:
    names = ", ".join(summary["events_not_assessed"])
    return f"Not assessed, and so missing from the total: {names}." if names else None

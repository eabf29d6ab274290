"""The sentences and tables that the terminal and summary.md share."""

import re
from dataclasses import dataclass
from typing import Any

Summary = dict[str, Any]

FIGURE_NAMES = {
    "fatalities_per_hour": "Fatalities per flight hour",
    "fatalities_per_flight": "Fatalities per flight",
    "peak_fatalities_per_hour": "Peak fatalities per flight hour",
    "fatalities_per_year": "Fatalities per year",
    "individual_risk_per_flight": "Highest individual risk per flight",
    "individual_risk_per_year": "Highest individual risk per year",
}
SCREENING = "Screening only: this result rests on the builtin population estimate."


@dataclass(frozen=True)
class Grid:
    headings: list[str]
    rows: list[list[str]]
    text_columns: tuple[int, ...]  # the others hold numbers


def figure(value: float, digits: int = 3) -> str:
    if not value:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def _apart(first: float, second: float) -> tuple[str, str]:
    """With the digits that it takes to tell them apart."""
    digits = next((n for n in range(3, 17) if figure(first, n) != figure(second, n)), 3)
    return figure(first, digits), figure(second, digits)


def percent(share: float) -> str:
    """Never rounds to all or nothing."""
    return "<0.1%" if 0 < share < 0.0005 else ">99.9%" if 0.9995 <= share < 1 else f"{share:.1%}"


def kilometres(metres: float, route_length: float) -> str:
    return f"{metres / 1000:,.{1 if route_length >= 20_000 else 2 if route_length >= 2000 else 3}f}"


def duration(seconds: float) -> str:
    minutes = round(seconds / 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60} min"
    return f"{round(seconds) // 60} min {round(seconds) % 60} s" if seconds >= 60 else f"{seconds:.3g} s"


def flight_line(summary: Summary) -> str:
    length = summary["distance_m"]
    return f"{summary['aircraft']}, {kilometres(length, length)} km in {duration(summary['duration_s'])}"


def headline(summary: Summary) -> str:
    return (
        f"{figure(summary['fatalities_per_hour'])} fatalities per flight hour, "
        f"{figure(summary['fatalities_per_flight'])} per flight{yearly(summary)}"
    )


def sources(summary: Summary) -> list[str]:
    lines = [f"{key.title()}: {summary[key]}" for key in ("population", "terrain") if summary.get(key)]
    return [*lines, f"Wind: {summary['wind']['description']}"]


def without_idle(summary: Summary) -> str | None:
    rate = summary["fatalities_per_hour_without_idle"]
    idle = f"{duration(summary['idle_s'])} of waits, loiters and repeats"
    return None if rate is None else f"Without its {idle}: {figure(rate)} fatalities per flight hour."


def events_grid(summary: Summary) -> Grid:
    """The last row is the total."""
    total, events = summary["fatalities_per_hour"], summary["events"]

    def row(name: str, values: Summary, strikes: float, coverage: str) -> list[str]:
        deaths = values["fatalities_per_hour"]
        share = percent(deaths / total) if total else ""
        return [name, figure(deaths), share, figure(values["peak_fatalities_per_hour"]), figure(strikes), coverage]

    rows = [row(name, event, event["strikes_per_hour"], percent(event["coverage"])) for name, event in events.items()]
    rows.append(row("Total", summary, sum(event["strikes_per_hour"] for event in events.values()), ""))
    return Grid(["Event", "Fatalities/h", "Share", "Peak/h", "Strikes/h", "Coverage"], rows, (0,))


def groups_grid(summary: Summary) -> Grid | None:
    groups = summary["classes"] | summary["zones"]
    rows = [[name, figure(group["fatalities_per_hour"]), percent(group["share"])] for name, group in groups.items()]
    if (rest := 1 - sum(group["share"] for group in groups.values())) > 1e-6 and summary["fatalities_per_hour"]:
        rows.append(["Everyone else", figure(rest * summary["fatalities_per_hour"]), percent(min(rest, 1))])
    return Grid(["Class or zone", "Fatalities/h", "Share"], rows, (0,)) if groups else None


def primitives_grid(summary: Summary, most: int) -> Grid | None:
    """Of more than `most`, those with the largest shares."""
    listed = sorted(
        sorted(summary["primitives"], key=lambda row: -row["share"])[:most], key=lambda row: row["primitive"]
    )
    rows = [
        [
            *(str(row["primitive"]), row["kind"], duration(row["duration_s"])),
            *(figure(row["fatalities_per_hour"]), figure(row["fatalities_per_flight"]), percent(row["share"])),
        ]
        for row in listed
    ]
    return Grid(["Primitive", "Kind", "Time", "Fatalities/h", "Per flight", "Share"], rows, (1,)) if rows else None


def hotspots_grid(summary: Summary) -> Grid:
    length = summary["distance_m"]
    rows = [
        [
            " - ".join(dict.fromkeys(kilometres(spot[end], length) for end in ("from_m", "to_m"))),
            spot["near"] or "no town",
            percent(spot["share"]),
            figure(spot["peak_fatalities_per_hour"]),
            f"{spot['lat']:.4f}, {spot['lon']:.4f}",
        ]
        for spot in summary["hotspots"]
    ]
    return Grid(["km", "Near", "Share", "Peak/h", "Lat, lon"], rows, (1,))


def societal_line(limit: Summary) -> str:
    start = f", from {limit['from_deaths']} deaths" * (limit["from_deaths"] > 1)
    return f"{figure(limit['limit'])} / N^{limit['slope']:g} {limit['basis'].replace('_', ' ')}{start}"


def individual_risk(summary: Summary) -> str:
    found = summary["individual_risk"]
    yearly = f" ({figure(found['max_per_year'])} per year)" if "max_per_year" in found else ""
    return (
        f"The highest individual risk is {figure(found['max_per_flight'])} per flight{yearly}, for an "
        "unprotected person "
        f"at {found['lat']:.4f}, {found['lon']:.4f}, on cells of {found['cell_size_m']:g} m."
    )


def individual_grid(summary: Summary) -> Grid:
    bases = ["per_flight", *["per_year"] * ("flights_per_year" in summary)]
    rows = [
        [
            name,
            f"{each['people_exposed']:,.0f}",
            *("nobody" if (mean := each[f"mean_{b}"]) is None else figure(mean) for b in bases),
        ]
        for name, each in summary["individual_risk"]["events"].items()
    ]
    return Grid(["Event", "People exposed", *(f"Mean risk {basis.replace('_', ' ')}" for basis in bases)], rows, (0,))


def yearly(summary: Summary) -> str:
    return f", {figure(summary['fatalities_per_year'])} per year" if "fatalities_per_year" in summary else ""


def _sail_verdict(limit: Summary) -> str:
    if "reason" in limit:
        return f"The limit of SAIL {limit['limit']} is not met: at SAIL {limit['value']}, {limit['reason']}."
    found = f"SAIL {limit['value']}" if limit["value"] else "An operation that has no SAIL"
    relation = "over" if limit["status"] == "exceeded" else "within"
    return f"{found} is {relation} the limit of SAIL {limit['limit']}."


def verdicts(summary: Summary) -> list[tuple[str, str]]:
    """A status and a sentence for each limit, and for each figure held against a baseline."""
    lines = []
    for limit in summary["limits"]:
        if limit["name"] == "sail":
            lines.append((limit["status"], _sail_verdict(limit)))
            continue
        value, most = _apart(limit["value"], limit["limit"])
        relation = "over" if limit["status"] == "exceeded" else "within"
        reason = f", but {limit['reason']}" if "reason" in limit else ""
        if limit["name"] == "societal_risk":
            gap = (
                f" At N = {limit['deaths']} it is {limit['value'] / limit['limit']:.3g} times the line."
                if limit["limit"]
                else ""
            )
            lines.append(
                (limit["status"], f"The F-N curve is {relation} the limit of {societal_line(limit)}{reason}.{gap}")
            )
            continue
        name = FIGURE_NAMES[limit["name"]] + ", without the idle time" * ("without_idle" in limit)
        lines.append((limit["status"], f"{name}: {value} is {relation} the limit of {most}{reason}."))
    baseline = summary.get("baseline", {"figures": []})
    for entry in baseline["figures"]:
        value, before = _apart(entry["value"], entry["baseline"])
        change = "" if entry["change"] is None else f"{entry['change']:+.1%}, "
        lines.append(
            (
                entry["status"],
                f"{FIGURE_NAMES[entry['name']]}: {value} against the baseline's {before} "
                f"({change}tolerance {100 * baseline['tolerance']:g}%).",
            )
        )
    return lines


def grouped(assumptions: list[str]) -> list[str]:
    """`key: value` lines, one line a section, and one for all the sections that are alike."""
    sections: dict[str, list[str]] = {}
    lines = []
    for assumption in assumptions:
        match = re.fullmatch(r"(.+?)\.(\w+): (.*)", assumption) if re.match(r"\w+\.", assumption) else None
        if match:
            sections.setdefault(match[1], []).append(f"{match[2]} {match[3]}")
        else:
            lines.append(assumption)
    alike: dict[str, list[str]] = {}
    for section, values in sections.items():
        alike.setdefault("; ".join(values), []).append(section)
    return lines + [f"{', '.join(names)}: {values}" for values, names in alike.items()]


def left_out(summary: Summary) -> str | None:
    names = ", ".join(summary["events_not_assessed"])
    return f"Not assessed, and so missing from the total: {names}." if names else None

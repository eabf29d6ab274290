"""The sentences that several features share."""

import re

from groundrisk_cli.output.numbers import duration_in_words, kilometres
from groundrisk_cli.summaries.parts import FlightFacts, Surroundings

FIGURE_NAMES = {
    "fatalities_per_hour": "Fatalities per flight hour",
    "fatalities_per_flight": "Fatalities per flight",
    "peak_fatalities_per_hour": "Peak fatalities per flight hour",
    "fatalities_per_year": "Fatalities per year",
    "individual_risk_per_flight": "Highest individual risk per flight",
    "individual_risk_per_year": "Highest individual risk per year",
}
_IN_A_SECTION = re.compile(r"(?=\w+\.)(?P<section>.+?)\.(?P<key>\w+): (?P<value>.*)")


def flight_line(summary: FlightFacts) -> str:
    """Such as "Penguin C, 178.0 km in 2 h 21 min"."""
    length = summary["distance_m"]
    return f"{summary['aircraft']}, {kilometres(length, length)} km in {duration_in_words(summary['duration_s'])}"


def source_lines(summary: Surroundings) -> list[str]:
    """A line each for the population and the terrain, if there are any, and for the wind."""
    lines = [f"{key.title()}: {summary.get(key)}" for key in ("population", "terrain") if summary.get(key)]
    return [*lines, f"Wind: {summary['wind']['description']}"]


def grouped_assumptions(assumptions: list[str]) -> list[str]:
    """`key: value` lines, one line a section, and one for all the sections that are alike."""
    sections: dict[str, list[str]] = {}
    lines = []
    for assumption in assumptions:
        if match := _IN_A_SECTION.fullmatch(assumption):
            sections.setdefault(match["section"], []).append(f"{match['key']} {match['value']}")
        else:
            lines.append(assumption)
    alike: dict[str, list[str]] = {}
    for section, values in sections.items():
        alike.setdefault("; ".join(values), []).append(section)
    return lines + [f"{', '.join(names)}: {values}" for values, names in alike.items()]

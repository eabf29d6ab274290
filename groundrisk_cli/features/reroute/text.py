"""What `reroute` says, in the terminal and on its page."""

from groundrisk_cli.features.reroute.result import RerouteSummary
from groundrisk_cli.output.numbers import duration_in_words, kilometres, length_in_words, percent, scientific
from groundrisk_cli.output.overview import Overview
from groundrisk_cli.output.sentences import source_lines
from groundrisk_cli.output.text_table import TextTable

PATH_ONLY = (
    "The files hold only the path: no camera, payload or failsafe commands. Airspace and obstacles were not checked."
)


def reroute_overview(summary: RerouteSummary) -> Overview:
    """What was gained, and two tables: the routes before and after, and the best route for each detour."""
    before = summary["before"]
    return Overview(
        [before["aircraft"], *source_lines(before)],
        _headline(summary),
        [f"It has {summary['waypoints']:,} waypoints. {PATH_ONLY}"],
        [_comparison_table(summary), _trade_off_table(summary)],
    )


def _headline(summary: RerouteSummary) -> str:
    if not summary["rerouted"]:
        return f"No safer route was found within {100 * summary['max_detour']:g}%, so the original is kept"
    old_risk = summary["before"]["fatalities_per_flight"]
    new_risk = summary["after"]["fatalities_per_flight"]
    gain = f"has {percent(1 - new_risk / old_risk)} less risk per flight" if new_risk < old_risk else "is no safer"
    added = summary["after"]["distance_m"] - summary["before"]["distance_m"]
    direction = "longer" if added > 0 else "shorter"
    return f"The new route {gain}, and is {length_in_words(abs(added))} {direction}"


def _comparison_table(summary: RerouteSummary) -> TextTable:
    original_length = summary["before"]["distance_m"]
    rows = [
        [
            label,
            kilometres(assessment["distance_m"], original_length),
            duration_in_words(assessment["duration_s"]),
            scientific(assessment["fatalities_per_flight"]),
            scientific(assessment["fatalities_per_hour"]),
            scientific(assessment["peak_fatalities_per_hour"]),
        ]
        for label, assessment in (("Before", summary["before"]), ("After", summary["after"]))
    ]
    return TextTable(["", "km", "Time", "Fatalities per flight", "Per hour", "Peak/h"], rows, text_columns=(0,))


def _trade_off_table(summary: RerouteSummary) -> TextTable:
    original_length = summary["before"]["distance_m"]
    rows = []
    for best in summary["trade_off"]:
        detour = f"{100 * best['max_detour']:g}%"
        distance = best["distance_m"]
        risk = best["fatalities_per_flight"]
        if distance and risk is not None:
            rows.append([detour, kilometres(distance, original_length), scientific(risk)])
        else:
            rows.append([detour, "none", ""])
    return TextTable(["Detour allowed", "km", "Fatalities per flight"], rows, text_columns=())

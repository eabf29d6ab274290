"""What `map` and `reroute` say, in the terminal and on a page."""

from groundrisk_cli.output.numbers import duration_in_words, kilometres, length_in_words, percent, scientific
from groundrisk_cli.output.overview import Overview
from groundrisk_cli.output.sentences import source_lines
from groundrisk_cli.output.text_table import TextTable
from groundrisk_cli.summaries.parts import Summary

PATH_ONLY = (
    "The files hold only the path: no camera, payload or failsafe commands. Airspace and obstacles were not checked."
)


def reroute_overview(summary: Summary) -> Overview:
    before, after = summary["before"], summary["after"]
    was, now, whole = before["fatalities_per_flight"], after["fatalities_per_flight"], before["distance_m"]
    added = after["distance_m"] - whole
    if not summary["rerouted"]:
        headline = f"No safer route was found within {100 * summary['max_detour']:g}%, so the original is kept"
    else:
        change = f"has {percent(1 - now / was)} less risk per flight" if now < was else "is no safer"
        headline = (
            f"The new route {change}, and is {length_in_words(abs(added))} {'longer' if added > 0 else 'shorter'}"
        )
    rows = [
        [name, kilometres(each["distance_m"], whole), duration_in_words(each["duration_s"])]
        + [
            scientific(each[key])
            for key in ("fatalities_per_flight", "fatalities_per_hour", "peak_fatalities_per_hour")
        ]
        for name, each in (("Before", before), ("After", after))
    ]
    choices = [
        [f"{100 * row['max_detour']:g}%"]
        + (
            [kilometres(row["distance_m"], whole), scientific(row["fatalities_per_flight"])]
            if row["distance_m"]
            else ["none", ""]
        )
        for row in summary["trade_off"]
    ]
    return Overview(
        [before["aircraft"], *source_lines(before)],
        headline,
        [f"It has {summary['waypoints']:,} waypoints. {PATH_ONLY}"],
        [
            TextTable(["", "km", "Time", "Fatalities per flight", "Per hour", "Peak/h"], rows, (0,)),
            TextTable(["Detour allowed", "km", "Fatalities per flight"], choices, ()),
        ],
    )

"""What `map` and `reroute` say, in the terminal and on a page."""

from groundrisk_cli.output.numbers import duration, figure, kilometres, length, percent
from groundrisk_cli.output.overview import Account
from groundrisk_cli.output.sentences import sources
from groundrisk_cli.output.text_table import Grid
from groundrisk_cli.summaries.parts import Summary

PATH_ONLY = (
    "The files hold only the path: no camera, payload or failsafe commands. Airspace and obstacles were not checked."
)


def of_reroute(summary: Summary) -> Account:
    before, after = summary["before"], summary["after"]
    was, now, whole = before["fatalities_per_flight"], after["fatalities_per_flight"], before["distance_m"]
    added = after["distance_m"] - whole
    if not summary["rerouted"]:
        headline = f"No safer route was found within {100 * summary['max_detour']:g}%, so the original is kept"
    else:
        change = f"has {percent(1 - now / was)} less risk per flight" if now < was else "is no safer"
        headline = f"The new route {change}, and is {length(abs(added))} {'longer' if added > 0 else 'shorter'}"
    rows = [
        [name, kilometres(each["distance_m"], whole), duration(each["duration_s"])]
        + [figure(each[key]) for key in ("fatalities_per_flight", "fatalities_per_hour", "peak_fatalities_per_hour")]
        for name, each in (("Before", before), ("After", after))
    ]
    choices = [
        [f"{100 * row['max_detour']:g}%"]
        + (
            [kilometres(row["distance_m"], whole), figure(row["fatalities_per_flight"])]
            if row["distance_m"]
            else ["none", ""]
        )
        for row in summary["trade_off"]
    ]
    return Account(
        [before["aircraft"], *sources(before)],
        headline,
        [f"It has {summary['waypoints']:,} waypoints. {PATH_ONLY}"],
        [
            Grid(["", "km", "Time", "Fatalities per flight", "Per hour", "Peak/h"], rows, (0,)),
            Grid(["Detour allowed", "km", "Fatalities per flight"], choices, ()),
        ],
    )

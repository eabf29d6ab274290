"""What `map` and `reroute` say, in the terminal and on a page."""

from groundrisk_cli.features.assess.text import Grid, Summary, duration, figure, kilometres, percent, sources
from groundrisk_cli.features.footprint.text import Account, length

PATH_ONLY = (
    "The files hold only the path: no camera, payload or failsafe commands. Airspace and obstacles were not checked."
)


def band_title(name: str, summary: Summary) -> str:
    return f"On heading {summary['headings'][0]:03g}" if name == "heading" else f"{name.title()} over the headings"


def of_map(summary: Summary) -> Account:
    limit, bands = summary["limit_per_hour"], summary["bands"]
    rows = [
        [
            band_title(name, summary),
            figure(band["median"]),
            figure(band["peak"]),
            f"{band['lat']:.4f}, {band['lon']:.4f}",
        ]
        + ([] if limit is None else [percent(band["share_over_limit"])])
        for name, band in bands.items()
    ]
    headings = ["Fatalities/h", "Median", "Peak", "At lat, lon", *([] if limit is None else [f"Over {figure(limit)}"])]
    cells = f"{summary['columns']:,} x {summary['rows']:,} cells of {length(summary['cell_size_m'])}."
    unknown = f" {percent(summary['unknown_share'])} have no value, for want of data." * bool(summary["unknown_share"])
    return Account(
        [f"{summary['aircraft']} at {summary['speed']:g} m/s, {summary['height_m']:g} m up", *sources(summary)],
        f"Flying here costs up to {figure(max(band['peak'] for band in bands.values()))} fatalities per flight hour",
        [cells + unknown],
        [Grid(headings, rows, (0,))],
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

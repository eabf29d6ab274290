"""What `map` says, in the terminal and on its page."""

from groundrisk_cli.output.numbers import figure, length, percent
from groundrisk_cli.output.overview import Account
from groundrisk_cli.output.sentences import sources
from groundrisk_cli.output.text_table import Grid
from groundrisk_cli.summaries.parts import Summary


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

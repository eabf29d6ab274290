"""What `map` says, in the terminal and on its page."""

from groundrisk_cli.output.numbers import length_in_words, percent, scientific
from groundrisk_cli.output.overview import Overview
from groundrisk_cli.output.sentences import source_lines
from groundrisk_cli.output.text_table import TextTable
from groundrisk_cli.summaries.parts import Summary


def band_title(name: str, summary: Summary) -> str:
    return f"On heading {summary['headings'][0]:03g}" if name == "heading" else f"{name.title()} over the headings"


def map_overview(summary: Summary) -> Overview:
    limit, bands = summary["limit_per_hour"], summary["bands"]
    rows = [
        [
            band_title(name, summary),
            scientific(band["median"]),
            scientific(band["peak"]),
            f"{band['lat']:.4f}, {band['lon']:.4f}",
        ]
        + ([] if limit is None else [percent(band["share_over_limit"])])
        for name, band in bands.items()
    ]
    headings = [
        "Fatalities/h",
        "Median",
        "Peak",
        "At lat, lon",
        *([] if limit is None else [f"Over {scientific(limit)}"]),
    ]
    cells = f"{summary['columns']:,} x {summary['rows']:,} cells of {length_in_words(summary['cell_size_m'])}."
    unknown = f" {percent(summary['unknown_share'])} have no value, for want of data." * bool(summary["unknown_share"])
    return Overview(
        [f"{summary['aircraft']} at {summary['speed']:g} m/s, {summary['height_m']:g} m up", *source_lines(summary)],
        f"Flying here costs up to {scientific(max(band['peak'] for band in bands.values()))} "
        "fatalities per flight hour",
        [cells + unknown],
        [TextTable(headings, rows, (0,))],
    )

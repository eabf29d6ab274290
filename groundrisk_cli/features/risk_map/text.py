"""What `map` says, in the terminal and on its page."""

from groundrisk_cli.features.risk_map.result import MapSummary
from groundrisk_cli.output.numbers import length_in_words, percent, scientific
from groundrisk_cli.output.overview import Overview
from groundrisk_cli.output.sentences import source_lines
from groundrisk_cli.output.text_table import TextTable


def band_title(name: str, summary: MapSummary) -> str:
    """Such as "Mean over the headings" or "On heading 090"."""
    if name == "heading":
        (heading,) = summary["headings"]
        return f"On heading {heading:03g}"
    return f"{name.title()} over the headings"


def map_overview(summary: MapSummary) -> Overview:
    """The highest risk, the size of the map, and a table of its bands."""
    flight = f"{summary['aircraft']} at {summary['speed']:g} m/s, {summary['height_m']:g} m up"
    peak = max(band["peak"] for band in summary["bands"].values())
    headline = f"Flying here costs up to {scientific(peak)} fatalities per flight hour"
    cells = f"{summary['columns']:,} x {summary['rows']:,} cells of {length_in_words(summary['cell_size_m'])}."
    if summary["unknown_share"]:
        cells += f" {percent(summary['unknown_share'])} have no value, for want of data."
    return Overview([flight, *source_lines(summary)], headline, [cells], [_bands_table(summary)])


def _bands_table(summary: MapSummary) -> TextTable:
    headings = ["Fatalities/h", "Median", "Peak", "At lat, lon"]
    if summary["limit_per_hour"] is not None:
        headings.append(f"Over {scientific(summary['limit_per_hour'])}")
    rows = []
    for name, band in summary["bands"].items():
        place = f"{band['lat']:.4f}, {band['lon']:.4f}"
        row = [band_title(name, summary), scientific(band["median"]), scientific(band["peak"]), place]
        if band["share_over_limit"] is not None:
            row.append(percent(band["share_over_limit"]))
        rows.append(row)
    return TextTable(headings, rows, text_columns=(0,))

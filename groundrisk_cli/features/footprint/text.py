"""What `footprint`, `envelope` and `simulate` say, in the terminal and on a page."""

from groundrisk_cli.output.numbers import area_in_words, percent, plain_number
from groundrisk_cli.output.overview import Overview
from groundrisk_cli.output.sentences import source_lines
from groundrisk_cli.output.text_table import TextTable
from groundrisk_cli.summaries.parts import Summary

_IMPACT_FIGURES = {
    "distance_m": "Distance, m",
    "impact_speed": "Impact speed, m/s",
    "impact_angle": "Impact angle, degrees",
    "impact_energy_j": "Impact energy, J",
    "lethal_area_m2": "Lethal area, m2",
    "fatality_probability": "P(fatal) if struck",
}
FIT_NAMES = {"lognormal": "Log-normal", "skew_normal": "Skew-normal"}


def footprint_overview(summary: Summary) -> Overview:
    state = (
        f"{summary['aircraft']} at {summary['time_s']:,.1f} s: {summary['lat']:.5f}, {summary['lon']:.5f}, "
        f"{summary['height_m']:,.0f} m up, {summary['speed']:.3g} m/s towards {summary['heading']:03.0f}"
    )
    regions = "; ".join(f"{level}% in {area_in_words(size)}" for level, size in summary["region_areas_m2"].items())
    rows = [
        [name, *(map(plain_number, summary[key].values()) if summary[key] else ["not known", "", "", ""])]
        for key, name in _IMPACT_FIGURES.items()
    ]
    tables = [TextTable(["", "Mean", "5%", "50%", "95%"], rows, (0,))]
    fits = [
        [
            FIT_NAMES[name],
            ", ".join(f"{key} {value:.4g}" for key, value in fit.items() if "error" not in key),
            percent(fit["error"]),
            percent(fit["rms_error"]),
        ]
        for name, fit in summary["fits"].items()
        if fit
    ]
    tables += [
        TextTable(["Fit of the distance", "Terms", "Largest error of the CDF", "RMS / peak"], fits, (0, 1))
    ] * bool(fits)
    return Overview(
        [state, *source_lines(summary)],
        f"{summary['event']} lands {plain_number(summary['mean_distance_m'])} m away on average",
        [f"Impacts: {regions}, on cells of {plain_number(summary['resolution']['cell_size'])} m."],
        tables,
    )

"""What `footprint` says, in the terminal and on its page."""

from groundrisk_cli.features.footprint.result import DistanceFits, FitQuality, FootprintSummary, ImpactSpread
from groundrisk_cli.output.numbers import area_in_words, percent, plain_number
from groundrisk_cli.output.overview import Overview
from groundrisk_cli.output.sentences import source_lines
from groundrisk_cli.output.text_table import TextTable

FIT_NAMES = {"lognormal": "Log-normal", "skew_normal": "Skew-normal"}


def footprint_overview(summary: FootprintSummary) -> Overview:
    """The state at the failure, how far the impacts lie, and tables of their figures and of the fits."""
    state = (
        f"{summary['aircraft']} at {summary['time_s']:,.1f} s: {summary['lat']:.5f}, {summary['lon']:.5f}, "
        f"{summary['height_m']:,.0f} m up, {summary['speed']:.3g} m/s towards {summary['heading']:03.0f}"
    )
    regions = [f"{percentage}% in {area_in_words(area)}" for percentage, area in summary["region_areas_m2"].items()]
    return Overview(
        about=[state, *source_lines(summary)],
        headline=f"{summary['event']} lands {plain_number(summary['mean_distance_m'])} m away on average",
        notes=[f"Impacts: {'; '.join(regions)}, on cells of {plain_number(summary['resolution']['cell_size'])} m."],
        tables=[_impacts_table(summary), *_fit_tables(summary["fits"])],
    )


def _impacts_table(summary: FootprintSummary) -> TextTable:
    rows = [
        _spread_row("Distance, m", summary["distance_m"]),
        _spread_row("Impact speed, m/s", summary["impact_speed"]),
        _spread_row("Impact angle, degrees", summary["impact_angle"]),
        _spread_row("Impact energy, J", summary["impact_energy_j"]),
        _spread_row("Lethal area, m2", summary["lethal_area_m2"]),
        _spread_row("P(fatal) if struck", summary["fatality_probability"]),
    ]
    return TextTable(["", "Mean", "5%", "50%", "95%"], rows, text_columns=(0,))


def _spread_row(name: str, spread: ImpactSpread | None) -> list[str]:
    if spread is None:
        return [name, "not known", "", "", ""]
    figures = [spread["mean"], spread["p5"], spread["p50"], spread["p95"]]
    return [name, *map(plain_number, figures)]


def _fit_tables(fits: DistanceFits) -> list[TextTable]:
    """One table, or none if no curve was fitted."""
    rows = []
    if lognormal := fits["lognormal"]:
        terms = f"mu {lognormal['mu']:.4g}, sigma {lognormal['sigma']:.4g}"
        rows.append(_fit_row(FIT_NAMES["lognormal"], terms, lognormal))
    if skew_normal := fits["skew_normal"]:
        terms = f"xi {skew_normal['xi']:.4g}, omega {skew_normal['omega']:.4g}, alpha {skew_normal['alpha']:.4g}"
        rows.append(_fit_row(FIT_NAMES["skew_normal"], terms, skew_normal))
    if not rows:
        return []
    headings = ["Fit of the distance", "Terms", "Largest error of the CDF", "RMS / peak"]
    return [TextTable(headings, rows, text_columns=(0, 1))]


def _fit_row(name: str, terms: str, fit: FitQuality) -> list[str]:
    return [name, f"{terms}, scale {fit['scale']:.4g}", percent(fit["error"]), percent(fit["rms_error"])]

"""What a calculation or a map is too coarse, or too simple, to show."""

from collections.abc import Mapping

from groundrisk_cli.diagnostics.diagnostic import Code, Diagnostic
from groundrisk_cli.diagnostics.error_share import error_share

COARSE_RESOLUTION = Code("coarse_resolution", "warning")
NUMERICAL_ERROR = Code("numerical_error", "warning")
CELL_SIZE_NOT_REACHED = Code("cell_size_not_reached", "note")
COARSE_MAP_CELLS = Code("coarse_map_cells", "warning", may_be_slight=True)
PEAKS_BETWEEN_CELLS = Code("peaks_between_cells", "warning")
MAP_IGNORES_TERRAIN = Code("map_ignores_terrain", "warning")
MAP_AT_TAKEOFF = Code("map_at_takeoff", "warning")

_MOST_NAMES = 10
_REMOVE_DRAWS = "Raise resolution.draws, or remove it so that groundrisk chooses."


def coarse_resolution(draws: int, spacing: float) -> Diagnostic:
    """`draws` and `spacing` [m] are what the engine would have chosen."""
    return COARSE_RESOLUTION.says(
        f"`resolution` has under {draws} draws, or a spacing well over {spacing:.3g} m, so peaks and rare impacts may "
        "be missed."
    )


def cell_size_not_reached(reached: float, asked: float, most_bins: int) -> Diagnostic:
    """Both sizes are in m."""
    return CELL_SIZE_NOT_REACHED.says(
        f"Under the widest footprint, finer data is averaged over {reached:.3g} m, not {asked:g} m: it is read in at "
        f"most {most_bins} cells a side."
    )


def error_not_reached(figure: str, error: float, tolerance: float, is_stated: bool) -> Diagnostic:
    """Both are shares of the figure. The draws are `is_stated` if the mission sets them."""
    advice = _REMOVE_DRAWS if is_stated else "More draws would take too long, so a limit is met only with that margin."
    return NUMERICAL_ERROR.says(
        f"The numerical error of {figure} is {error_share(error)}, over the aim of {100 * tolerance:g}%. {advice}"
    )


def crowd_may_be_missed(is_stated: bool) -> Diagnostic:
    """The smallest crowd in reach would be struck by hardly any draw."""
    advice = _REMOVE_DRAWS if is_stated else "Set resolution.draws to 1048576, which takes longer."
    return NUMERICAL_ERROR.says(
        "The draws are too few to find every small crowd or dense cell in reach, so the deaths may be far too low. "
        + advice
    )


def peak_between_map_cells(cell_size: float, share: float) -> Diagnostic:
    """The highest cell of the map has that `share` of the highest individual risk."""
    return COARSE_MAP_CELLS.says(
        f"The map's cells of {cell_size:g} m are wider than the highest peak of individual risk, and show {share:.1%} "
        "of it. The figure and its limit do not depend on the cells. individual_risk_peak.tif shows the highest "
        "point that is not on controlled ground.",
        is_slight=True,
    )


def people_averaged(width: float) -> Diagnostic:
    """`map` could not use data finer than `width` [m]."""
    return COARSE_MAP_CELLS.says(
        f"The people are averaged over {width:,.0f} m, so narrow peaks are understated. Smaller --bounds show them."
    )


def peaks_between_cells(cell_size: float, needed: Mapping[str, float]) -> Diagnostic:
    """`needed` is the size of cell [m] that would show each crowd, or the data."""
    names = ", ".join(list(needed)[:_MOST_NAMES])
    finest = max(min(needed.values()), 1)
    return PEAKS_BETWEEN_CELLS.says(
        f"Cells of {cell_size:,.0f} m can step over {names}. The risk between their middles can be far above the map's "
        f"peak: --cell-size {finest:.0f} with smaller --bounds shows it."
    )


def map_ignores_terrain() -> Diagnostic:
    """The mission has terrain."""
    return MAP_IGNORES_TERRAIN.says("The map takes the ground as flat. Over a valley a descent goes further.")


def map_at_takeoff() -> Diagnostic:
    """The mission has several periods of people."""
    return MAP_AT_TAKEOFF.says("The people change during the flight. The map has those of takeoff_time.")

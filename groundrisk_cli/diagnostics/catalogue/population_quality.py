"""Signs that the population data is wrong, or too coarse for the question."""

from collections.abc import Mapping

from groundrisk_cli.diagnostics.diagnostic import Code, Diagnostic

DATA_BELOW_BUILTIN = Code("data_below_builtin", "warning")
TOTAL_FAR_FROM_BUILTIN = Code("total_far_from_builtin", "warning")
COARSE_POPULATION = Code("coarse_population", "warning")

Spreads = Mapping[str, float]  # m across each event's footprint, by its name


def spreads_in_words(spreads: Spreads) -> str:
    """Such as "ballistic (40 m), glide (300 m)"."""
    return ", ".join(f"{event} ({spread:,.0f} m)" for event, spread in spreads.items())


def data_below_builtin(file: str, town: str | None, density: float, expected: float) -> Diagnostic:
    """Both densities are per km2, under the route."""
    return DATA_BELOW_BUILTIN.says(
        f"Under the route near {town}, {file} has {density:,.1f} people per km2 where builtin expects {expected:,.0f}. "
        "Unless that is water or open land, check population.units, and that the file counts people there."
    )


def total_far_from_builtin(file: str, within: float, people: float, expected: float, key: str | None) -> Diagnostic:
    """Of the people `within` [m] the route. `key` is that of the source, if the user gave its file."""
    advice = f"Check {key}.units, and any field and scale." if key else "Check it on a map."
    return TOTAL_FAR_FROM_BUILTIN.says(
        f"Within {within / 1000:,.0f} km of the route, {file} has {people:,.0f} people where builtin expects about "
        f"{expected:,.0f}. {advice}"
    )


def coarser_than_footprints(file: str, detail: float, spreads: Spreads) -> Diagnostic:
    """`detail` [m] is the width of the data's cells or polygons."""
    return COARSE_POPULATION.says(
        f"{file} spreads its people over areas of {detail:,.0f} m, much wider than the footprint of "
        f"{spreads_in_words(spreads)}. Peaks over villages and streets are understated: finer data shows them."
    )


def coarser_than_sora_window(detail: float, window: float) -> Diagnostic:
    """Both are widths, in m."""
    return COARSE_POPULATION.says(
        f"The population has cells of {detail:,.0f} m, coarser than the {window:,.0f} m of SORA's grid table. A "
        "village can be denser than its cell, and the class higher: finer data shows that."
    )

"""Tables of crashes, and the simulation that makes them."""

from groundrisk_cli.diagnostics.diagnostic import Code, Diagnostic

FEW_CRASHES = Code("few_crashes", "warning")
CRASHES_UNFINISHED = Code("crashes_unfinished", "warning")
CRASHES_AT_OTHER_HEIGHT = Code("crashes_at_other_height", "warning")
NOT_TRIMMED = Code("not_trimmed", "warning")


def few_crashes(file: str, count: int) -> Diagnostic:
    """The table is too short to show its tail."""
    return FEW_CRASHES.says(f"{file} has only {count} crashes, so rare long ones are likely to be missing.")


def rows_unfinished(file: str, count: int) -> Diagnostic:
    """For a table that is read."""
    return CRASHES_UNFINISHED.says(
        f"{count:,} rows of {file} have no place of impact, and are left out. "
        "If those flew furthest, the footprint is too small."
    )


def runs_unfinished(runs: int, diverged: int, still_flying: int) -> Diagnostic:
    """For a table that is made."""
    return CRASHES_UNFINISHED.says(
        f"{diverged + still_flying:,} of {runs:,} runs never reached the ground: {diverged:,} diverged, and "
        f"{still_flying:,} flew on. Their rows have no distance, and the figures leave them out."
    )


def crashes_from_other_height(file: str, crash_height: float, flight_height: float) -> Diagnostic:
    """Both heights [m] are medians."""
    return CRASHES_AT_OTHER_HEIGHT.says(
        f"The crashes of {file} start about {crash_height:,.0f} m up, and the flight is at {flight_height:,.0f} m. "
        "Their distances are scaled in proportion, and their impact speeds not at all."
    )


def crashes_do_not_scale(file: str, height: float, own_distance: float, scaled_distance: float) -> Diagnostic:
    """The crashes from near that `height` go further than all of them do when scaled to it. All are in m."""
    return CRASHES_AT_OTHER_HEIGHT.says(
        f"From about {height:,.0f} m the crashes of {file} go {own_distance:,.0f} m, but all of its crashes, scaled to "
        f"that height, go {scaled_distance:,.0f} m. Use a table for each band of heights, with `phases`."
    )


def rows_not_trimmed(file: str, count: int) -> Diagnostic:
    """For a table that is read."""
    return NOT_TRIMMED.says(
        f"{count:,} runs of {file} did not start in steady flight. Check that their flight model is this aircraft's."
    )


def runs_not_trimmed(model: str, count: int, runs: int) -> Diagnostic:
    """For a table that is made."""
    return NOT_TRIMMED.says(
        f"In {count:,} of {runs:,} runs {model} could not hold the planned state, and started with its controls "
        "centred. Check that the route's speeds and climbs suit it."
    )

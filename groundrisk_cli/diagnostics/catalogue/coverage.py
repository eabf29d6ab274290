"""What a result rests on where the population data ends, or has no value."""

from collections.abc import Iterable, Mapping

from groundrisk_cli.diagnostics.diagnostic import Code, Diagnostic

SCREENING_ONLY = Code("screening_only", "warning", may_be_slight=True)
OUTSIDE_DATA = Code("outside_data", "warning")
DATA_MISSES_TOWNS = Code("data_misses_towns", "warning")
NODATA_AS_ZERO = Code("nodata_as_zero", "warning")
NOBODY_IN_REACH = Code("nobody_in_reach", "warning")

SLIGHT_SHARE = 0.001
_WORST_ERROR = 200  # times. In single cells of the Danish census, `builtin` is up to about 130 times too low

Shares = Mapping[str, float]  # of each event's impacts, by its name
Outside = str | float  # the mission's `outside`: a word, or people per km2


def _percent(share: float) -> str:
    if share < SLIGHT_SHARE:
        return "under 0.1%"
    digits = 3 if share >= 0.1 else 2
    return f"{100 * share:.{digits}g}%"


def shares_in_words(shares: Shares) -> str:
    """Such as "glide 12.5%, flyaway under 0.1%"."""
    return ", ".join(f"{event} {_percent(share)}" for event, share in shares.items())


def is_slight_screening(share: float, limit_use: float) -> bool:
    """Whether so little of the risk rests on `builtin` that its error could change no decision.

    `limit_use` is the highest share of a limit that a figure uses up, among the limits that are not exceeded.
    """
    return share < SLIGHT_SHARE and limit_use * (1 + _WORST_ERROR * share) <= 1


def risk_rests_on_builtin(share: float, highest_share: float, limit_use: float) -> Diagnostic:
    """`share` is of the risk. `highest_share` is the most that any figure which shares this diagnostic rests on it."""
    if share < SLIGHT_SHARE <= highest_share:
        share = highest_share
    return SCREENING_ONLY.says(
        f"{_percent(share)} of the risk rests on the builtin population, which is for screening only: "
        "it can be several times too low. For an application, give population data that covers the flight.",
        is_slight=is_slight_screening(highest_share, limit_use),
    )


def map_rests_on_builtin(share: float) -> Diagnostic:
    """`share` is of the cells. Each such cell may rest on it wholly, so this is never slight."""
    return SCREENING_ONLY.says(
        f"{max(share, SLIGHT_SHARE):.1%} of the map rests on the builtin population, which is for screening only: "
        "it can be several times too low."
    )


def headcount_rests_on_builtin(share: float) -> Diagnostic:
    """`share` is of the people within an outline."""
    message = f"{share:.1%} of these people are from builtin, which is for screening only."
    return SCREENING_ONLY.says(message, is_slight=share < SLIGHT_SHARE)


def impacts_outside_data(file: str, shares: Shares, outside: Outside) -> Diagnostic:
    """For an assessment."""
    if isinstance(outside, float):
        taken = f"as {outside:g} people per km2"
    else:
        taken = "to hold nobody" if outside == "zero" else "from builtin"
    return OUTSIDE_DATA.says(
        f"Impacts fall on ground that {file} does not cover ({shares_in_words(shares)}). It is taken {taken}."
    )


def map_outside_data(
    file: str, cell_share: float, flyaway_share: float, outside: Outside, *, leaves_gaps: bool
) -> Diagnostic:
    """Falls leave the data from that share of the cells, and so does that share of flyaways. Either may be 0."""
    parts = []
    if cell_share:
        parts.append(f"from {max(cell_share, SLIGHT_SHARE):.1%} of the cells")
    if flyaway_share:
        parts.append(f"{flyaway_share:.1%} of flyaways")
    by_word = {"zero": "nobody", "error": "nobody", "builtin": "the people of builtin"}
    taken = by_word.get(str(outside), f"{outside} people per km2")
    message = f"Impacts fall on ground that {file} does not cover ({', '.join(parts)}). It is taken to hold {taken}."
    if leaves_gaps:
        message += " Those cells have no value."
    return OUTSIDE_DATA.says(message)


def area_outside_data(file: str, share: float, outside: Outside, *, misses_towns: bool) -> Diagnostic:
    """`share` is of the ground within an outline."""
    towns = ", counting known towns in which it has nobody" if misses_towns else ""
    return OUTSIDE_DATA.says(
        f"{file} does not cover {share:.1%} of the ground in reach{towns}. That is taken as `outside: {outside}`."
    )


def impacts_on_missed_towns(file: str, towns: Iterable[str], shares: Shares) -> Diagnostic:
    """For an assessment."""
    return DATA_MISSES_TOWNS.says(
        f"{file} has nobody in or around known towns ({', '.join(towns)}). "
        f"That ground counts as outside the data ({shares_in_words(shares)})."
    )


def missed_towns_near_route(file: str, towns: Iterable[str]) -> Diagnostic:
    """For `check`, which knows no impacts."""
    return DATA_MISSES_TOWNS.says(
        f"{file} has nobody in or around known towns near the route ({', '.join(towns)}). "
        "That ground counts as outside the data."
    )


def _nodata_advice(key: str) -> str:
    return f"Set {key}.nodata to zero if they are sea or unsettled land, or to outside if they were not surveyed."


def impacts_on_nodata(file: str, key: str, shares: Shares) -> Diagnostic:
    """For an assessment. `key` is that of the source in the mission."""
    return NODATA_AS_ZERO.says(
        f"Impacts fall on nodata cells of {file} ({shares_in_words(shares)}), which are taken to hold nobody. "
        + _nodata_advice(key)
    )


def map_has_nodata(file: str, key: str) -> Diagnostic:
    """For a map. `key` is that of the source in the mission."""
    return NODATA_AS_ZERO.says(f"The nodata cells of {file} are taken to hold nobody. {_nodata_advice(key)}")


def area_has_nodata(share: float) -> Diagnostic:
    """`share` is of the ground within an outline."""
    return NODATA_AS_ZERO.says(f"{share:.1%} of the ground in reach is nodata, taken as nobody.")


def sora_area_has_nodata(file: str, area: str, share: float) -> Diagnostic:
    """`area` names SORA's footprint or its adjacent area."""
    return NODATA_AS_ZERO.says(f"{share:.1%} of the {area} is nodata in {file}, taken as nobody.")


def nobody_in_reach() -> Diagnostic:
    """For an assessment."""
    return NOBODY_IN_REACH.says(
        "The risk is zero because the population data has nobody in reach. Check that this is so."
    )


def nobody_on_the_map() -> Diagnostic:
    """For a map."""
    return NOBODY_IN_REACH.says("The risk is zero everywhere. Check that the data has nobody in reach.")

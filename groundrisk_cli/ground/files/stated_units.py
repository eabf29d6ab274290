"""Whether a grid holds people per cell or per km2, from the file's own words and the mission's `units`."""

import re
from typing import NamedTuple

from groundrisk_cli.diagnostics.catalogue.population_files import units_overridden
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import InvalidValue, quoted
from groundrisk_cli.ground.grid import Grid


class PeopleUnits(NamedTuple):
    """What a grid's values mean."""

    name: str  # "count" or "per_km2"
    factor: float = 1.0  # from the file's values to those units


_KM2_PER_SQUARE_MILE = 2.589988
_PEOPLE = r"(?:numberof)?(?:persons?|people|inhabitants?|population|pop|counts?)"
_PEOPLE_OR_ONE = rf"(?:{_PEOPLE}|1)?"
# Each pattern is matched with a file's words, in lower case and with no spaces.
_MEANINGS = {
    rf"{_PEOPLE_OR_ONE}(?:perm2|m-2|persquaremet(?:er|re))": PeopleUnits("per_km2", 1e6),
    rf"{_PEOPLE_OR_ONE}(?:perha|ha-1|perhectare)": PeopleUnits("per_km2", 100.0),
    rf"{_PEOPLE_OR_ONE}(?:persquaremile|permi2)": PeopleUnits("per_km2", 1 / _KM2_PER_SQUARE_MILE),
    rf"{_PEOPLE}(?:count)?(?:per(?:grid)?(?:cell|pixel))?": PeopleUnits("count"),
    rf"{_PEOPLE_OR_ONE}(?:per(?:km2|sqkm|squarekm|squarekilomet(?:er|re)s?)|\.?km-2)": PeopleUnits("per_km2"),
}
_MULTIPLE = re.compile(r"hundred|thousand|million|000|1e\+?0?\d|10\^", re.IGNORECASE)  # as in "thousand persons"


def chosen_units(
    grid: Grid, given: str | None, key: str, is_scaled: bool, diagnostics: list[Diagnostic]
) -> PeopleUnits:
    """The units that the mission has `given` for the source at `key`, or else those that the file states.

    `is_scaled` says whether the mission sets the source's `scale`.
    """
    meanings = {_meaning(text) for text in grid.units} - {None}
    if len(meanings) > 1 and not given:
        raise InvalidValue(f"{grid.name} states more than one unit. Give tiles with one, or set {key}.units.")
    stated = meanings.pop() if len(meanings) == 1 else None
    if given and stated and stated != PeopleUnits(given):
        diagnostics.append(units_overridden(grid.name, grid.units[0], given))
    multiple = next((text for text in grid.units if _MULTIPLE.search(text)), None)
    if multiple and not (given and is_scaled):
        message = f"{grid.name} holds {quoted(multiple)}. Set it to count or per_km2, and {key}.scale to match."
        raise InvalidValue(message)
    if given:
        return PeopleUnits(given)
    if stated:
        return stated
    raise InvalidValue(
        f"{grid.name} does not say whether it holds people per cell or per km2. Set {key}.units to count or per_km2."
    )


def _meaning(text: str) -> PeopleUnits | None:
    """The units that a file's own words name, if they are understood."""
    spelled_out = text.lower().replace("/", "per").replace("²", "2")
    words = re.sub(r"[\s_^*]", "", spelled_out)
    for pattern, units in _MEANINGS.items():
        if re.fullmatch(pattern, words):
            return units
    return None

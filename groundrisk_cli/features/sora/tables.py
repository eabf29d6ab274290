"""Looks things up in the regulation's tables. Rows and columns count from 0 here, and from 1 in a summary."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping

from groundrisk_cli.features.sora.rules import OUT_OF_SCOPE, RULES, ContainmentTable
from groundrisk_cli.features.sora.terms import ContainmentLevel
from groundrisk_cli.spec.sora import SAILS
from groundrisk_cli.spec.units import FOOT

CONTROLLED = -1  # the row of controlled ground, which comes before that of the lowest density
_CONTAINMENT_LEVELS: dict[str, ContainmentLevel] = {"L": "low", "M": "medium", "H": "high", "X": OUT_OF_SCOPE}
_ASSEMBLY_SIZES = ("small", "medium", "large")


def aircraft_column(dimension: float, speed: float) -> int | None:
    """The column for a dimension [m] and a speed [m/s]; None if there is none. The limits are taken as inclusive."""
    by_dimension = bisect_left(RULES.intrinsic.dimension, dimension)
    by_speed = bisect_left(RULES.intrinsic.speed, speed)
    column = max(by_dimension, by_speed)
    return column if column < len(RULES.intrinsic.speed) else None


def density_row(density: float) -> int:
    """The row for that many people per km2."""
    return bisect_right(RULES.intrinsic.below, density)


def intrinsic_class(row: int, column: int | None) -> int | None:
    """The intrinsic ground risk class; None outside SORA. S.4.2.3."""
    classes = RULES.intrinsic.controlled if row == CONTROLLED else RULES.intrinsic.classes[row]
    if column is None or column >= len(classes):
        return None
    return classes[column]


def is_light(mass: float, speed: float) -> bool:
    """Whether an aircraft of that mass [kg] and highest speed [m/s] may take the class of the light rule."""
    return mass <= RULES.light.mass and speed <= RULES.light.speed


def window_side(top: float) -> float:
    """The side [m] of the smoothing window, for an operational volume that is `top` metres high. S.4.2.4."""
    row = bisect_left(RULES.window.top_ft, round(top / FOOT, 6))
    last_row = len(RULES.window.side) - 1
    return float(RULES.window.side[min(row, last_row)])


def mitigation_credit(key: str, level: str) -> int:
    """The classes that a mitigation takes off. S.4.3."""
    return RULES.mitigations[key].credits[level]


def final_class(intrinsic: int, column: int, mitigations: Mapping[str, str]) -> int:
    """The final ground risk class. No mitigation goes below controlled ground, and that floor raises no class."""
    credit = sum(mitigation_credit(key, level) for key, level in mitigations.items())
    floor = min(RULES.intrinsic.controlled[column], intrinsic)
    return max(intrinsic - credit, floor)


def sail_number(final: int, arc: str) -> int | None:
    """The SAIL, from 1, for a final class and an air risk class; None in the certified category. S.4.7."""
    sails = RULES.sail[arc]
    return sails[final - 1] if final <= len(sails) else None


def sail_numeral(sail: int | None) -> str | None:
    """A SAIL as a Roman numeral, if there is one."""
    return SAILS[sail - 1] if sail else None


def adjacent_distance(speed: float) -> float:
    """How far [m] the adjacent area reaches from the operational volume, for a highest speed [m/s]. S.4.8."""
    rule = RULES.adjacent
    return float(min(max(rule.time * speed, rule.least), rule.most))


def containment_table(dimension: float, speed: float, sheltered: bool) -> ContainmentTable | None:
    """The first table that fits the aircraft. One for people in the open holds for the sheltered too."""
    for table in RULES.containment:
        fits_aircraft = dimension <= table.dimension and speed < table.speed_below
        if fits_aircraft and (sheltered or not table.sheltered):
            return table
    return None


def containment_level(table: ContainmentTable | None, density: float, assembly: float, sail: int) -> ContainmentLevel:
    """The level for the adjacent area's people per km2, and the people of its largest assembly. S.4.8.3."""
    if table is None:
        return OUT_OF_SCOPE
    sizes_that_cover = _ASSEMBLY_SIZES[_ASSEMBLY_SIZES.index(_assembly_size(assembly)) :]
    for row in reversed(table.rows):  # the emptiest surroundings ask the least
        if density < row.density_below and row.largest_assembly in sizes_that_cover:
            return _CONTAINMENT_LEVELS[row.levels[sail - 1]]
    return OUT_OF_SCOPE


def _assembly_size(people: float) -> str:
    medium_from, medium_up_to = RULES.adjacent.assembly_sizes
    if people > medium_up_to:
        return "large"
    return "medium" if people >= medium_from else "small"

"""Numbers with units, such as `400 ft`, `1/125` or `30%`."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from groundrisk_cli.diagnostics.errors import InvalidValue, quoted

FULL_CIRCLE = 360  # degrees
FOOT = 0.3048  # m
_INCH = FOOT / 12  # m
SECONDS_PER_HOUR = 3600.0  # durations are in seconds, and rates are per flight hour
_NAUTICAL_MILE = 1852.0  # m
_MILE = 1609.344  # m
_POUND = 0.45359237  # kg
_HORSEPOWER = 745.7  # W


@dataclass(frozen=True)
class Dimension:
    """A kind of quantity, with the units in which it may be written."""

    name: str  # as errors call it
    unit: str  # its own unit: that of a bare number, and of every value that has been read
    factors: Mapping[str, float]  # by spelling, in lower case: the size of that unit in its own unit

    def factor(self, unit: str) -> float | None:
        """What turns a number in `unit` into its own unit: 1 for no unit, and None for one that is not known."""
        spelling = unit.lower().replace("²", "2").replace("³", "3").replace("per ", "/")
        spelling = re.sub(r"[\s^]", "", spelling)
        return self.factors.get(spelling) if spelling else 1.0


def _dimension(name: str, unit: str, units: Mapping[str, float]) -> Dimension:
    """Each key of `units` lists the spellings of one unit. Errors offer the first."""
    factors = {spelling: factor for spellings, factor in units.items() for spelling in spellings.split()}
    return Dimension(name, unit, factors)


LENGTH = _dimension(
    "length",
    "m",
    {
        "m metre metres meter meters": 1,
        "km": 1e3,
        "cm": 1e-2,
        "mm": 1e-3,
        "ft foot feet": FOOT,
        "in": _INCH,
        "nmi": _NAUTICAL_MILE,
        "mi": _MILE,
    },
)
AREA = _dimension("area", "m2", {"m2": 1, "cm2": 1e-4, "mm2": 1e-6, "ft2": FOOT**2, "in2": _INCH**2})
SPEED = _dimension(
    "speed",
    "m/s",
    {
        "m/s mps": 1,
        "km/h kmh kph": 1 / 3.6,
        "kt kts kn knot knots": _NAUTICAL_MILE / 3600,
        "mph": _MILE / 3600,
        "ft/s": FOOT,
        "ft/min fpm": FOOT / 60,
    },
)
TIME = _dimension(
    "time",
    "s",
    {
        "s sec second seconds": 1,
        "min minute minutes": 60,
        "h hr hour hours": 3600,
        "ms millisecond milliseconds": 1e-3,
        "us microsecond microseconds": 1e-6,
    },
)
MASS = _dimension("mass", "kg", {"kg": 1, "g": 1e-3, "lb lbs": _POUND})
ANGLE = _dimension("angle", "deg", {"deg degree degrees °": 1, "rad": 180 / math.pi})
TURN_RATE = _dimension("turn rate", "deg/s", {"deg/s °/s": 1, "rad/s": 180 / math.pi})
POWER = _dimension("power", "W", {"w": 1, "kw": 1e3, "hp": _HORSEPOWER})
ENERGY = _dimension("energy", "J", {"j": 1, "kj": 1e3})
RATE = _dimension("rate", "per flight hour", {"/h /hr /hour /flighthour": 1})
DENSITY = _dimension("density", "per km2", {"/km2 people/km2": 1, "/ha people/ha": 100, "/m2 people/m2": 1e6})
AIR_DENSITY = _dimension("density of air", "kg/m3", {"kg/m3": 1})
ACCELERATION = _dimension("acceleration", "m/s2", {"m/s2": 1})
SHARE = _dimension("share", "", {"%": 0.01})
NUMBER = _dimension("plain number", "", {})

_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_QUANTITY = re.compile(rf"([-+]?{_DECIMAL})(?:\s*/\s*({_DECIMAL}))?\s*(.*)", re.DOTALL)  # number, divisor and unit
_MORE_DIGITS = re.compile(r"[,._']?\d")  # what follows the 1 of 1,200 or 1'200
_LONGEST_QUANTITY = 100  # characters


def parse_quantity(text: str, dimension: Dimension) -> float:
    """The value of `text` in the dimension's own unit."""
    match = None
    if len(text) <= _LONGEST_QUANTITY:
        match = _QUANTITY.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-"))
    if not match:
        raise InvalidValue(_no_number_message(text, dimension))
    numerator, denominator, unit = match.groups()
    factor = dimension.factor(unit)
    if factor is None:
        raise InvalidValue(_unknown_unit_message(text, unit, dimension))
    divisor = float(denominator or 1)
    value = float(numerator) / divisor * factor if divisor else math.inf
    if not math.isfinite(value):
        raise InvalidValue(f"{quoted(text)} is not finite. Write a finite number.")
    return value


def _no_number_message(text: str, dimension: Dimension) -> str:
    if text.startswith("="):
        return f"{quoted(text)} is a formula with no result. Open the sheet and save it again."
    unit = f" ({dimension.unit})" if dimension.unit else ""
    return f"{quoted(text)} is not a number. Write a finite number{unit}."


def _unknown_unit_message(text: str, unit: str, dimension: Dimension) -> str:
    if _MORE_DIGITS.match(unit):
        return f"{quoted(text)} is not a number. Use a decimal point, and no thousands separators."
    if not dimension.factors:
        return f"{quoted(text)} must be a plain number. Remove {quoted(unit)}."
    first_spellings: dict[float, str] = {}
    for spelling, factor in dimension.factors.items():
        first_spellings.setdefault(factor, spelling)
    units = ", ".join(first_spellings.values())
    return f"{quoted(unit)} in {quoted(text)} is not a unit of {dimension.name}. Use one of: {units}."


@dataclass(frozen=True)
class Range:
    """A dimension with the values that make physical sense."""

    dimension: Dimension
    low: float  # the least that is allowed, in the dimension's own unit
    high: float  # the most

    def parse(self, text: str) -> float:
        """The value of `text` in the dimension's own unit. Raises `InvalidValue` unless it is within the range."""
        return self.check(parse_quantity(text, self.dimension))

    def check(self, value: float) -> float:
        """Gives `value` back. Raises `InvalidValue` unless it is within the range."""
        if self.low <= value <= self.high:
            return value
        unit = f" {self.dimension.unit}".rstrip()
        fault = "is negative" if value < 0 <= self.low else "is out of range"
        raise InvalidValue(f"{value:g}{unit} {fault}. Give a value from {self.low:g} to {self.high:g}{unit}.")

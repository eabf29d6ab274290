"""Numbers with units, such as `400 ft`, `1/125` or `30%`."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from groundrisk_cli.diagnostics.errors import InvalidValue, quoted

_FOOT = 0.3048
_NAUTICAL_MILE = 1852.0
_MILE = 1609.344


@dataclass(frozen=True)
class Dimension:
    name: str
    unit: str  # of a bare number
    factors: Mapping[str, float]

    def factor(self, unit: str) -> float | None:
        spelled = re.sub(r"[\s^]", "", unit.lower().replace("²", "2").replace("³", "3").replace("per ", "/"))
        return self.factors.get(spelled) if spelled else 1.0


def _dimension(name: str, unit: str, spellings: Mapping[str, float]) -> Dimension:
    return Dimension(name, unit, {s: factor for names, factor in spellings.items() for s in names.split()})


LENGTH = _dimension(
    "length",
    "m",
    {
        "m metre metres meter meters": 1,
        "km": 1e3,
        "cm": 1e-2,
        "mm": 1e-3,
        "ft foot feet": _FOOT,
        "in": _FOOT / 12,
        "nmi": _NAUTICAL_MILE,
        "mi": _MILE,
    },
)
AREA = _dimension("area", "m2", {"m2": 1, "cm2": 1e-4, "mm2": 1e-6, "ft2": _FOOT**2, "in2": (_FOOT / 12) ** 2})
SPEED = _dimension(
    "speed",
    "m/s",
    {
        "m/s mps": 1,
        "km/h kmh kph": 1 / 3.6,
        "kt kts kn knot knots": _NAUTICAL_MILE / 3600,
        "mph": _MILE / 3600,
        "ft/s": _FOOT,
        "ft/min fpm": _FOOT / 60,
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
MASS = _dimension("mass", "kg", {"kg": 1, "g": 1e-3, "lb lbs": 0.45359237})
ANGLE = _dimension("angle", "deg", {"deg degree degrees °": 1, "rad": 180 / math.pi})
TURN_RATE = _dimension("turn rate", "deg/s", {"deg/s °/s": 1, "rad/s": 180 / math.pi})
POWER = _dimension("power", "W", {"w": 1, "kw": 1e3, "hp": 745.7})
ENERGY = _dimension("energy", "J", {"j": 1, "kj": 1e3})
RATE = _dimension("rate", "per flight hour", {"/h /hr /hour /flighthour": 1})
DENSITY = _dimension("density", "per km2", {"/km2 people/km2": 1, "/ha people/ha": 100, "/m2 people/m2": 1e6})
AIR_DENSITY = _dimension("density of air", "kg/m3", {"kg/m3": 1})
ACCELERATION = _dimension("acceleration", "m/s2", {"m/s2": 1})
SHARE = _dimension("share", "", {"%": 0.01})
NUMBER = _dimension("plain number", "", {})

_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_QUANTITY = re.compile(rf"([-+]?{_DECIMAL})(?:\s*/\s*({_DECIMAL}))?\s*(.*)", re.DOTALL)
_LONGEST = 100  # characters


def parse_quantity(text: str, dimension: Dimension) -> float:
    """The value of `text` in the dimension's own unit."""
    match = _QUANTITY.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-")) if len(text) <= _LONGEST else None
    if not match:
        if text.startswith("="):
            raise InvalidValue(f"{quoted(text)} is a formula with no result. Open the sheet and save it again.")
        unit = f" ({dimension.unit})" if dimension.unit else ""
        raise InvalidValue(f"{quoted(text)} is not a number. Write a finite number{unit}.")
    numerator, denominator, unit = match.groups()
    factor = dimension.factor(unit)
    if factor is None:
        raise InvalidValue(_unit_advice(text, unit, dimension))
    divisor = float(denominator or 1)
    value = float(numerator) / divisor * factor if divisor else math.inf
    if not math.isfinite(value):
        raise InvalidValue(f"{quoted(text)} is not finite. Write a finite number.")
    return value


def _unit_advice(text: str, unit: str, dimension: Dimension) -> str:
    if re.match(r"[,._']?\d", unit):
        return f"{quoted(text)} is not a number. Use a decimal point, and no thousands separators."
    if not dimension.factors:
        return f"{quoted(text)} must be a plain number. Remove {quoted(unit)}."
    one_of_each = {factor: name for name, factor in reversed(list(dimension.factors.items()))}
    units = ", ".join(name for name in dimension.factors if name in one_of_each.values())
    return f"{quoted(unit)} in {quoted(text)} is not a unit of {dimension.name}. Use one of: {units}."


@dataclass(frozen=True)
class Range:
    """A dimension with the values that make physical sense."""

    dimension: Dimension
    low: float
    high: float

    def parse(self, text: str) -> float:
        return self.check(parse_quantity(text, self.dimension))

    def check(self, value: float) -> float:
        if self.low <= value <= self.high:
            return value
        unit = f" {self.dimension.unit}".rstrip()
        fault = "is negative" if value < 0 <= self.low else "is out of range"
        raise InvalidValue(f"{value:g}{unit} {fault}. Give a value from {self.low:g} to {self.high:g}{unit}.")

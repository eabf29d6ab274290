"""A route as a start state and trim primitives. Avanzini and Martinez 2019."""

from dataclasses import dataclass

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.spec.parsers import latitude, longitude, quantity
from groundrisk_cli.spec.schema import Entry, section, setting
from groundrisk_cli.spec.units import ANGLE, LENGTH, SPEED, TIME, TURN_RATE


@dataclass(frozen=True, kw_only=True)
class Start:
    """Where the first primitive starts, and in which direction."""

    lat: float = setting(latitude, hint="in degrees")
    lon: float = setting(longitude, hint="in degrees")
    height: float = setting(quantity(LENGTH, 0, 30_000), hint="in m above the ground")
    heading: float = setting(quantity(ANGLE, -360, 360), hint="in degrees true")


@dataclass(frozen=True, kw_only=True)
class Primitive:
    """A steady piece of flight, which lasts for either a `duration` or a `length`."""

    speed: float | None = setting(quantity(SPEED, 0, 500), None)  # m/s along the path
    climb_rate: float = setting(quantity(SPEED, -200, 200), 0.0)  # m/s, positive up
    turn_rate: float = setting(quantity(TURN_RATE, -360, 360), 0.0)  # degrees/s, positive to the right
    duration: float | None = setting(quantity(TIME, 1e-3, 1e7), None)  # s
    length: float | None = setting(quantity(LENGTH, 0.01, 2e7), None)  # m


def parse_primitive(entry: Entry) -> Primitive:
    """One item of `route.primitives`."""
    primitive = section(Primitive)(entry)
    if (primitive.duration is None) == (primitive.length is None):
        raise InvalidValue("needs either `duration` or `length`. Give one of them.")
    return primitive

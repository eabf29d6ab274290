"""The values that SORA's steps start from, with a record of those that were used and assumed."""

from typing import NoReturn, TypeVar

from groundrisk_cli.diagnostics.catalogue.sora import value_below_flight
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.features.sora.terms import InputValue
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.resolved import unit_of
from groundrisk_cli.spec.sora import Sora
from groundrisk_cli.summaries.assumptions import value_in_words

ANNEX_A_MINIMUM = "the least of Annex A"  # as the source of a default
_ROUNDING = 1e-6  # the share by which a value may fall short of its least with no warning

_Value = TypeVar("_Value", bound=InputValue)


class SoraInputs:
    """Each value of the `sora` section as the mission gives it, or else its default."""

    def __init__(self, mission: Mission) -> None:
        aircraft = mission.aircraft
        if aircraft.max_speed is None:
            message = "is missing. SORA's class depends on the highest speed that can be commanded (S.4.2.4). Add it."
            raise input_error(mission.where("aircraft.max_speed"), message)
        self.mission = mission
        self.given = mission.sora or Sora()
        self.max_speed = aircraft.max_speed  # m/s
        self.dimension = max(aircraft.span, aircraft.length or 0)  # m: SORA's characteristic dimension
        self.is_rotorcraft = aircraft.is_rotorcraft
        self.used: dict[str, InputValue] = {}  # by key, in the order taken
        self.assumed: dict[str, str] = {}  # by dotted key: each default that was taken, in words
        self.diagnostics: list[Diagnostic] = []

    def take(self, key: str, default: _Value | None, source: str = "Annex A") -> _Value:
        """The value of `sora.<key>`, or else the default that `source` gives. To have neither is an error."""
        value: _Value | None = getattr(self.given, key)
        if value is None:
            if default is None:
                self.refuse(key, f"is missing, and there is no {source} to take it from. Give one of them.")
            value = default
            self.assumed[f"sora.{key}"] = f"{_with_unit(key, default)} ({source})"
        self.used[key] = value
        return value

    def at_least(self, key: str, least: float, source: str) -> float:
        """As `take`, with `least` as the default. A lower value is taken too, with a warning."""
        value = self.take(key, least, source)
        if value < least * (1 - _ROUNDING):
            self.diagnostics.append(value_below_flight(key, value, least, unit_of(key), source))
        return value

    def refuse(self, key: str, message: str) -> NoReturn:
        """Raises an input error at `sora.<key>`."""
        raise input_error(self.mission.where(f"sora.{key}"), message)


def _with_unit(key: str, value: InputValue) -> str:
    unit = "" if isinstance(value, str) else unit_of(key)
    return f"{value_in_words(value)} {unit}".strip()

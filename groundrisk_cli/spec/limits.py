"""The limits that a result is held against. Each but the SAIL counts deaths, and says per what."""

from dataclasses import dataclass

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.spec.parsers import flag, quantity, whole_number
from groundrisk_cli.spec.schema import Entry, section, setting
from groundrisk_cli.spec.sora import parse_sail
from groundrisk_cli.spec.units import NUMBER, RATE

# The limits on the headline figures, which a summary gives under the same names.
FIGURES = ("fatalities_per_hour", "fatalities_per_flight", "peak_fatalities_per_hour")
LIMITS = (
    *FIGURES,
    "fatalities_per_year",
    "individual_risk_per_flight",
    "individual_risk_per_year",
    "societal_risk",
    "sail",
)
_CASUALTY_STEMS = ("casualt", "injur")

_count = quantity(NUMBER, 0, 1e6)
_hourly_count = quantity(RATE, 0, 1e6)
_probability = quantity(NUMBER, 0, 1)


def _refuse_casualties(entry: Entry) -> None:
    keys = entry.children("the limits")
    if any(stem in key.lower() for key in keys for stem in _CASUALTY_STEMS):
        raise InvalidValue(
            "counts casualties, which include the injured, and groundrisk counts deaths. Such a limit is far too "
            "lenient for deaths: give the one that your authority sets on fatalities."
        )


@dataclass(frozen=True, kw_only=True)
class SocietalLine:
    """The limit on the F-N curve: F, the crashes that kill N or more, may be at most a constant / N^slope."""

    per_flight: float | None = setting(_count, None)  # the constant, in crashes per flight
    per_year: float | None = setting(_count, None)  # or else in crashes per year
    slope: float = setting(quantity(NUMBER, 0, 4), hint="the power of N: often 1 or 2")
    from_deaths: int = setting(whole_number(1, 10_000), 1)  # the least N for which the line holds

    @property
    def basis(self) -> str:
        """The key that gives the constant."""
        return "per_flight" if self.per_year is None else "per_year"


def _societal_line(entry: Entry) -> SocietalLine:
    _refuse_casualties(entry)
    line = section(SocietalLine)(entry)
    if (line.per_flight is None) == (line.per_year is None):
        raise InvalidValue("needs the line's value at one death. Give either `per_flight` or `per_year`.")
    return line


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The mission's `limits` section. Each is None unless the mission sets it."""

    fatalities_per_hour: float | None = setting(_hourly_count, None)
    fatalities_per_flight: float | None = setting(_count, None)
    peak_fatalities_per_hour: float | None = setting(_hourly_count, None)
    fatalities_per_year: float | None = setting(_count, None)
    individual_risk_per_flight: float | None = setting(_probability, None)
    individual_risk_per_year: float | None = setting(_probability, None)
    societal_risk: SocietalLine | None = setting(_societal_line, None)
    sail: int | None = setting(parse_sail, None)  # from 1 to 6
    accept_screening: bool = setting(flag, False)  # whether a limit may count as met on screening data

    @property
    def are_set(self) -> bool:
        """Whether there is any limit."""
        return any(getattr(self, name) is not None for name in LIMITS)

    @property
    def need_maps(self) -> bool:
        """Whether any limit is on a figure that comes from the risk maps."""
        limits = (self.individual_risk_per_flight, self.individual_risk_per_year, self.societal_risk)
        return any(limit is not None for limit in limits)

    @property
    def are_yearly(self) -> bool:
        """Whether any limit is per year, and so needs `flights_per_year`."""
        yearly_line = self.societal_risk.per_year if self.societal_risk else None
        limits = (self.fatalities_per_year, self.individual_risk_per_year, yearly_line)
        return any(limit is not None for limit in limits)


def parse_limits(entry: Entry) -> Limits:
    """The `limits` section. A limit on casualties is refused, with the reason."""
    _refuse_casualties(entry)
    return section(Limits)(entry)

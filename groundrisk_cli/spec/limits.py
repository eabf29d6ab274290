"""The limits that a result is held against. Each but the SAIL counts deaths, and says per what."""

from dataclasses import dataclass

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.spec.schema import Entry, flag, quantity, section, setting, whole_number
from groundrisk_cli.spec.sora import parse_sail
from groundrisk_cli.spec.units import NUMBER, RATE

FIGURES = ("fatalities_per_hour", "fatalities_per_flight", "peak_fatalities_per_hour")
LIMITS = (
    *FIGURES,
    "fatalities_per_year",
    "individual_risk_per_flight",
    "individual_risk_per_year",
    "societal_risk",
    "sail",
)
_number = quantity(NUMBER, 0, 1e6)


def _refuse_casualties(entry: Entry) -> None:
    if any(word in key.lower() for key in entry.children("the limits") for word in ("casualt", "injur")):
        raise InvalidValue(
            "counts casualties, which include the injured, and groundrisk counts deaths. Such a limit is far too "
            "lenient for deaths: give the one that your authority sets on fatalities."
        )


@dataclass(frozen=True, kw_only=True)
class SocietalLine:
    """F(N) may be at most the constant / N^slope."""

    per_flight: float | None = setting(_number, None)
    per_year: float | None = setting(_number, None)
    slope: float = setting(quantity(NUMBER, 0, 4), hint="the power of N: often 1 or 2")
    from_deaths: int = setting(whole_number(1, 10_000), 1)

    @property
    def basis(self) -> str:
        return "per_flight" if self.per_year is None else "per_year"


def _societal_line(entry: Entry) -> SocietalLine:
    _refuse_casualties(entry)
    line = section(SocietalLine)(entry)
    if (line.per_flight is None) == (line.per_year is None):
        raise InvalidValue("needs the line's value at one death. Give either `per_flight` or `per_year`.")
    return line


@dataclass(frozen=True, kw_only=True)
class Limits:
    fatalities_per_hour: float | None = setting(quantity(RATE, 0, 1e6), None)
    fatalities_per_flight: float | None = setting(_number, None)
    peak_fatalities_per_hour: float | None = setting(quantity(RATE, 0, 1e6), None)
    fatalities_per_year: float | None = setting(_number, None)
    individual_risk_per_flight: float | None = setting(quantity(NUMBER, 0, 1), None)
    individual_risk_per_year: float | None = setting(quantity(NUMBER, 0, 1), None)
    societal_risk: SocietalLine | None = setting(_societal_line, None)
    sail: int | None = setting(parse_sail, None)
    accept_screening: bool = setting(flag, False)

    @property
    def are_set(self) -> bool:
        return any(getattr(self, name) is not None for name in LIMITS)

    @property
    def need_maps(self) -> bool:
        return any(
            limit is not None
            for limit in (self.individual_risk_per_flight, self.individual_risk_per_year, self.societal_risk)
        )

    @property
    def are_yearly(self) -> bool:
        line = self.societal_risk and self.societal_risk.per_year
        return any(limit is not None for limit in (self.fatalities_per_year, self.individual_risk_per_year, line))


def parse_limits(entry: Entry) -> Limits:
    _refuse_casualties(entry)
    return section(Limits)(entry)

"""The settings of each harm model."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.spec.schema import Entry, choice, quantity, section, setting, with_key
from groundrisk_cli.spec.units import ENERGY, MASS, NUMBER, SHARE, Range


@dataclass(frozen=True)
class InjuryTable:
    """The share of deaths at each level of the Abbreviated Injury Scale."""

    levels: tuple[float, ...]
    deaths: tuple[float, ...]

    def plain(self) -> dict[str, float]:
        return {f"{level:g}": share for level, share in zip(self.levels, self.deaths, strict=True)}


def _injury_table(entry: Entry) -> InjuryTable:
    example = "a table such as {1: 0, 3: 0.1, 6: 1}"
    rows = sorted(
        (Range(NUMBER, 0, 10).parse(level), row.parse(quantity(SHARE, 0, 1)))
        for level, row in entry.children(example).items()
    )
    if len(rows) < 2 or any(a[0] == b[0] or a[1] > b[1] for a, b in pairwise(rows)):
        raise InvalidValue(f"needs two or more levels, with deaths that never fall as they rise. Give {example}.")
    levels, deaths = zip(*rows, strict=True)
    return InjuryTable(levels, deaths)


@dataclass(frozen=True, kw_only=True)
class Harm:
    """`energy` and `certain`, which have no settings of their own."""

    model: str = setting(lambda entry: choice(*HARM_MODELS)(entry))


@dataclass(frozen=True, kw_only=True)
class Blunt(Harm):
    body_mass: float = setting(quantity(MASS, 1, 300), 70.0)
    wall_coefficient: float = setting(quantity(NUMBER, 0.1, 2), 0.65)
    ais: InjuryTable = setting(_injury_table, InjuryTable((1, 2, 3, 4, 6), (0, 0.02, 0.10, 0.50, 1)))


@dataclass(frozen=True, kw_only=True)
class Dalamagkidis(Harm):
    form: str = setting(choice("corrected", "2008"), "corrected")
    shelter: float = setting(quantity(NUMBER, 0, 100), 0.0)
    alpha: float = setting(quantity(ENERGY, 1, 1e9), 1e5)
    beta: float = setting(quantity(ENERGY, 1, 1e6), 34.0)


HARM_MODELS: dict[str, type[Harm]] = {"blunt": Blunt, "energy": Harm, "certain": Harm, "dalamagkidis": Dalamagkidis}


def parse_harm(entry: Entry) -> Any:
    """A model's name, or a mapping with `model` and that model's settings."""
    named = entry.children("").get("model") if isinstance(entry.node.value, dict) else entry
    if named is None:
        raise InvalidValue(f"names no model. Add `model:` with one of: {', '.join(HARM_MODELS)}.")
    model = named.parse(choice(*HARM_MODELS))
    harm = section(HARM_MODELS[model])(with_key(entry, "model", model))
    if isinstance(harm, Dalamagkidis):
        if harm.alpha <= harm.beta:
            raise InvalidValue("alpha must be above beta. Raise alpha, the energy that kills half of those sheltered.")
        if harm.form == "2008" and harm.shelter > 1:
            raise InvalidValue("the 2008 form's shelter runs from 0 to 1. Lower it, or use `form: corrected`.")
    return harm

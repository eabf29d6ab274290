"""The settings of each harm model."""

from dataclasses import dataclass
from itertools import pairwise

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.spec.parsers import quantity
from groundrisk_cli.spec.schema import Entry, choice, section, setting
from groundrisk_cli.spec.units import ENERGY, MASS, NUMBER, SHARE, Range

_INJURY_LEVEL = Range(NUMBER, 0, 10)
_share = quantity(SHARE, 0, 1)


@dataclass(frozen=True)
class InjuryTable:
    """The share of deaths at each level of the Abbreviated Injury Scale."""

    levels: tuple[float, ...]  # rising
    deaths: tuple[float, ...]  # from 0 to 1, by level

    def plain(self) -> dict[str, float]:
        """The table as a mission gives it."""
        return {f"{level:g}": share for level, share in zip(self.levels, self.deaths, strict=True)}


_DEFAULT_INJURY_TABLE = InjuryTable(levels=(1, 2, 3, 4, 6), deaths=(0, 0.02, 0.10, 0.50, 1))


def _injury_table(entry: Entry) -> InjuryTable:
    example = "a table such as {1: 0, 3: 0.1, 6: 1}"
    given = entry.children(example)
    rows = sorted((_INJURY_LEVEL.parse(level), share.parse(_share)) for level, share in given.items())
    levels = tuple(level for level, _ in rows)
    deaths = tuple(share for _, share in rows)
    deaths_fall = any(earlier > later for earlier, later in pairwise(deaths))
    repeats_a_level = len(set(levels)) < len(levels)
    if len(rows) < 2 or repeats_a_level or deaths_fall:
        raise InvalidValue(f"needs two or more levels, with deaths that never fall as they rise. Give {example}.")
    return InjuryTable(levels, deaths)


def _model_name(entry: Entry) -> str:
    return choice(*HARM_MODELS)(entry)


@dataclass(frozen=True, kw_only=True)
class Harm:
    """How likely a strike is to kill. As it stands it is `energy` or `certain`, which have no settings."""

    model: str = setting(_model_name)


@dataclass(frozen=True, kw_only=True)
class Blunt(Harm):
    """The blunt criterion, which gives a level of injury from the energy and the contact area."""

    body_mass: float = setting(quantity(MASS, 1, 300), 70.0)  # kg
    wall_coefficient: float = setting(quantity(NUMBER, 0.1, 2), 0.65)  # the body wall in cm, over body_mass^(1/3)
    ais: InjuryTable = setting(_injury_table, _DEFAULT_INJURY_TABLE)


@dataclass(frozen=True, kw_only=True)
class Dalamagkidis(Harm):
    """Dalamagkidis's curve, which gives the share of deaths from the energy and the shelter."""

    form: str = setting(choice("corrected", "2008"), "corrected")
    shelter: float = setting(quantity(NUMBER, 0, 100), 0.0)  # 0 in the open; at most 1 in the 2008 form
    alpha: float = setting(quantity(ENERGY, 1, 1e9), 1e5)  # J that kill half of those sheltered
    beta: float = setting(quantity(ENERGY, 1, 1e6), 34.0)  # J above which a strike kills with no shelter


HARM_MODELS: dict[str, type[Harm]] = {"blunt": Blunt, "energy": Harm, "certain": Harm, "dalamagkidis": Dalamagkidis}


def parse_harm(entry: Entry) -> Harm:
    """A model's name, or a mapping with `model` and that model's settings."""
    model_entry = entry.children().get("model") if isinstance(entry.node.value, dict) else entry
    if model_entry is None:
        raise InvalidValue(f"names no model. Add `model:` with one of: {', '.join(HARM_MODELS)}.")
    model = model_entry.parse(_model_name)
    harm = section(HARM_MODELS[model])(entry.with_default("model", model))
    if isinstance(harm, Dalamagkidis):
        _check_dalamagkidis(harm)
    return harm


def _check_dalamagkidis(harm: Dalamagkidis) -> None:
    if harm.alpha <= harm.beta:
        raise InvalidValue("alpha must be above beta. Raise alpha, the energy that kills half of those sheltered.")
    if harm.form == "2008" and harm.shelter > 1:
        raise InvalidValue("the 2008 form's shelter runs from 0 to 1. Lower it, or use `form: corrected`.")

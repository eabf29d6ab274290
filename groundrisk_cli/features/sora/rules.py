"""The regulation's numbers, as read from the TOML file beside this one. `tables.py` looks things up in them."""

import tomllib
from pathlib import Path
from typing import Final, NamedTuple, TypedDict

from groundrisk_cli.features.sora.terms import MitigationKey
from groundrisk_cli.summaries.parts import Status

_FILE = Path(__file__).with_name("sora-2.5-easa-2025.toml")

MITIGATION_LEVELS = ("low", "medium", "high")
OUT_OF_SCOPE: Final = "out_of_scope"  # as a level of containment


class VerdictOverride(TypedDict):
    """What replaces the outcome of a verdict on the SAIL, whatever the SAIL is."""

    status: Status
    reason: str


OUT_OF_SCOPE_VERDICT: VerdictOverride = {
    "status": "exceeded",
    "reason": "containment is out of scope, so the operation is not in the specific category (S.4.8.4)",
}


class IntrinsicRules(NamedTuple):
    """The table of the intrinsic ground risk class. S.4.2.3."""

    dimension: list[float]  # m, by column: the largest aircraft
    speed: list[float]  # m/s, by column: the fastest aircraft
    controlled: list[int]  # by column: the class over controlled ground
    below: list[float]  # people per km2, by row: the density under which it holds
    classes: list[list[int]]  # by row and column. Past the end of a row is outside SORA.


class LightRule(NamedTuple):
    """The class of a very light aircraft, for which the density does not count. S.4.2.3."""

    mass: float  # kg at most
    speed: float  # m/s at most
    intrinsic_class: int


class WindowRules(NamedTuple):
    """The size of the window over which densities are smoothed. S.4.2.4, Table 4."""

    top_ft: list[float]  # by row: the highest top of the operational volume
    side: list[float]  # m, by row


class MitigationRule(NamedTuple):
    """A row of S.4.3, Table 5."""

    name: str
    credits: dict[str, int]  # by each level that may be claimed: the classes that it takes off


class AdjacentRules(NamedTuple):
    """The adjacent area. S.4.8."""

    time: float  # s at the highest speed, which gives its width
    least: float  # m of width
    most: float  # m of width
    assemblies_within: float  # m of the operational volume
    assembly_sizes: list[float]  # people: the bounds of a medium assembly


class VolumeDefaults(NamedTuple):
    """What is taken where the mission is silent. Annex A.5.2."""

    gnss_error: float  # m
    position_error: float  # m
    map_error: float  # m
    reaction_time: float  # s
    pitch_angle: float  # degrees
    roll_angle: float  # degrees
    altimetry_error: dict[str, float]  # m, by the kind of altimeter


class VolumeMinima(NamedTuple):
    """The least values of Annex A.5.2."""

    multirotor_speed: float  # m/s
    over_stall: float  # a wing's speed, as a multiple of its stall speed
    wind_speed: float  # m/s
    dimensions: float  # the flight geography's width and height, as a multiple of the aircraft's dimension


class SafetyFactorRule(NamedTuple):
    """The factor on the area of a steep impact: `times` x (energy in kJ) ^ `power`, but for the two ends."""

    least: float  # the factor under `below_kj`
    below_kj: float
    most: float  # the factor over `above_kj`
    above_kj: float
    times: float
    power: float


class CriticalAreaRules(NamedTuple):
    """Annex B.5, Table B.8; and, by secondary sources, Annex F and EASA's guidelines."""

    by_column: list[float]  # m2: the largest critical area of each column of the intrinsic class's table
    impact_angle: float  # degrees, of the JARUS model
    steep_from: float  # degrees, over which the high-impact-angle model applies
    dimension: list[float]  # m, at which `frontal_area` is given
    frontal_area: list[float]  # m2
    drag_coefficient: float
    air_density: float  # kg/m3
    safety_factor: SafetyFactorRule


class ContainmentRow(NamedTuple):
    """The containment in one kind of surroundings."""

    density_below: float  # people per km2 in the adjacent area, on average
    largest_assembly: str  # small, medium or large
    levels: str  # a letter for each SAIL from I to VI: L, M, H, or X for out of scope


class ContainmentTable(NamedTuple):
    """The containment for one kind of aircraft. S.4.8.3."""

    number: int  # in the regulation
    dimension: float  # m at most
    speed_below: float  # m/s
    sheltered: bool  # whether it holds only where people are sheltered
    rows: list[ContainmentRow]  # from the fullest surroundings to the emptiest


class SoraRules(NamedTuple):
    """One edition of the regulation."""

    edition: str
    gravity: float  # m/s2
    target: float  # fatalities per flight hour
    intrinsic: IntrinsicRules
    light: LightRule
    window: WindowRules
    mitigation_keys: list[MitigationKey]  # in the order in which they apply
    mitigations: dict[str, MitigationRule]  # by key
    shelter_declared_below: float  # kg, from which M1(A) needs evidence. Annex B.2.
    sail: dict[str, list[int]]  # by air risk class, and by final ground risk class from 1. S.4.7.
    adjacent: AdjacentRules
    defaults: VolumeDefaults
    least: VolumeMinima
    critical_area: CriticalAreaRules
    containment: list[ContainmentTable]  # from the smallest aircraft to the largest


def _read_rules() -> SoraRules:
    data = tomllib.loads(_FILE.read_text(encoding="utf-8"))
    light = data["intrinsic"].pop("light")
    safety_factor = SafetyFactorRule(**data["critical_area"].pop("safety_factor"))
    mitigations = {}
    for key, rule in data["mitigations"].items():
        credits = {level: rule[level] for level in MITIGATION_LEVELS if level in rule}
        mitigations[key] = MitigationRule(rule["name"], credits)
    containment = [
        ContainmentTable(
            number=table["table"],
            dimension=table["dimension"],
            speed_below=table["speed_below"],
            sheltered=table["sheltered"],
            rows=[ContainmentRow(*row) for row in table["rows"]],
        )
        for table in data["containment"]
    ]
    return SoraRules(
        edition=data["edition"],
        gravity=data["gravity"],
        target=data["target"],
        intrinsic=IntrinsicRules(**data["intrinsic"]),
        light=LightRule(light["mass"], light["speed"], light["class"]),
        window=WindowRules(**data["grid"]),
        mitigation_keys=list(mitigations),
        mitigations=mitigations,
        shelter_declared_below=data["shelter"]["declared_below"],
        sail=data["sail"],
        adjacent=AdjacentRules(**data["adjacent"]),
        defaults=VolumeDefaults(**data["defaults"]),
        least=VolumeMinima(**data["least"]),
        critical_area=CriticalAreaRules(**data["critical_area"], safety_factor=safety_factor),
        containment=containment,
    )


RULES = _read_rules()

"""The aircraft file. Values are SI, but angles are degrees."""

import re
from dataclasses import dataclass
from pathlib import Path

from groundrisk_cli.spec.distributions import Uncertain
from groundrisk_cli.spec.file_parsers import existing_file
from groundrisk_cli.spec.formats import MISSION_FORMAT
from groundrisk_cli.spec.parsers import label, quantity, uncertain, whole_number
from groundrisk_cli.spec.schema import Entry, choice, section, setting
from groundrisk_cli.spec.units import ANGLE, AREA, LENGTH, MASS, NUMBER, POWER, SHARE, SPEED, TIME

MODEL_SECTIONS = ("ballistic", "glide", "parachute", "flyaway")  # of an aircraft, which only some models read

_size = quantity(LENGTH, 0.01, 200)
_speed = quantity(SPEED, 0.01, 500)
_contact_area = quantity(AREA, 1e-6, 1e4)
_drag_area = uncertain(AREA, 1e-5, 1e4)
_drag_coefficient = uncertain(NUMBER, 0.001, 10)
_speed_error = quantity(SPEED, 0, 100)
_position_error = quantity(LENGTH, 0, 5000)


@dataclass(frozen=True, kw_only=True)
class Ballistic:
    """How the aircraft falls when it has lost its lift."""

    frontal_area: Uncertain = setting(_drag_area, hint="the area that meets the air in a fall, in m2")
    drag_coefficient: Uncertain = setting(_drag_coefficient, hint="for example {mean: 0.9, sd: 0.2}")
    contact_area: float | None = setting(_contact_area, None)  # m2 that strike a person


@dataclass(frozen=True, kw_only=True)
class Glide:
    """How the aircraft comes down with lift, but with no power."""

    speed: Uncertain = setting(uncertain(SPEED, 0.01, 500), hint="the horizontal airspeed, in m/s")
    ratio: Uncertain = setting(uncertain(NUMBER, 0.01, 100), hint="metres flown for each metre lost")
    contact_area: float | None = setting(_contact_area, None)  # m2 that strike a person
    bank_angle: float | None = setting(quantity(ANGLE, 5, 80), None)  # degrees, in the turn of a reach envelope


@dataclass(frozen=True, kw_only=True)
class Parachute:
    """The aircraft's parachute, and how it opens."""

    area: Uncertain = setting(_drag_area, hint="the canopy's area, in m2")
    drag_coefficient: Uncertain = setting(_drag_coefficient, hint="for example {mean: 1.14, sd: 0.2}")
    delay: Uncertain = setting(uncertain(TIME, 0, 60), hint="seconds from the failure to an open canopy")
    height_loss: float | None = setting(quantity(LENGTH, 0, 5000), None)  # m lost during the delay
    failure_probability: float = setting(quantity(SHARE, 0, 1), 0.0)  # the share that fall ballistically
    contact_area: float | None = setting(_contact_area, None)  # m2 that strike a person


@dataclass(frozen=True, kw_only=True)
class Flyaway:
    """The share of flyaways that climb away and come down nearby, and the spread [m] of their impacts."""

    vertical_share: float = setting(quantity(SHARE, 0, 1), hint="la Cour-Harbo 2019 uses 0.01")
    vertical_sd: float = setting(quantity(LENGTH, 10, 1e6), hint="la Cour-Harbo 2019 uses 4000 m")


@dataclass(frozen=True, kw_only=True)
class Navigation:
    """How far the state at a failure differs from the plan: the standard deviations of normal errors."""

    speed_sd: float = setting(_speed_error, 0.0)  # m/s
    climb_sd: float = setting(_speed_error, 0.0)  # m/s
    height_sd: float = setting(_position_error, 0.0)  # m
    cross_track_sd: float = setting(_position_error, 0.0)  # m
    lateral_speed_sd: float = setting(_speed_error, 0.0)  # m/s


@dataclass(frozen=True, kw_only=True)
class Performance:
    """What the aircraft can fly, against which the turns and climbs of a route are checked."""

    bank_angle: float | None = setting(quantity(ANGLE, 1, 80), None)  # degrees, in the turns of a route
    max_load_factor: float | None = setting(quantity(NUMBER, 1, 100), None)  # lift over weight
    wing_area: float | None = setting(quantity(AREA, 1e-3, 1e4), None)  # m2
    max_lift_coefficient: float | None = setting(quantity(NUMBER, 0.01, 10), None)
    zero_lift_drag: float | None = setting(quantity(NUMBER, 0, 2), None)  # CD0 of the drag polar
    induced_drag_factor: float | None = setting(quantity(NUMBER, 0, 2), None)  # K of the drag polar
    max_power: float | None = setting(quantity(POWER, 0.1, 1e9), None)  # W, of thrust


def _flight_model(entry: Entry) -> str | Path:
    """A name that JSBSim knows, or the path of a model."""
    text = entry.text("a JSBSim model, such as c172p, or the path of its XML file").strip()
    is_name = re.fullmatch(r"[\w-]+", text)
    return text if is_name else existing_file(entry)


@dataclass(frozen=True, kw_only=True)
class Aircraft:
    """A preset, an aircraft file, or the mapping under a mission's `aircraft`."""

    format: int = setting(whole_number(1, MISSION_FORMAT), MISSION_FORMAT)
    name: str = setting(label, "unnamed aircraft")
    kind: str = setting(
        choice("fixed_wing", "multirotor", "helicopter", "vtol"), hint="fixed_wing, multirotor, helicopter or vtol"
    )
    mass: float = setting(quantity(MASS, 0.001, 1e6), hint="the take-off mass, in kg")
    span: float = setting(_size, hint="the largest dimension, in m")
    length: float | None = setting(_size, None)  # m
    cruise_speed: float = setting(_speed, hint="in m/s")
    max_speed: float | None = setting(_speed, None)  # m/s
    endurance: float | None = setting(quantity(TIME, 1, 1e7), None)  # s
    climb_rate: float | None = setting(_speed, None)  # m/s, the most that it can do
    descent_rate: float | None = setting(_speed, None)  # m/s, the most that it can do
    ballistic: Ballistic | None = setting(section(Ballistic), None)
    glide: Glide | None = setting(section(Glide), None)
    parachute: Parachute | None = setting(section(Parachute), None)
    flyaway: Flyaway | None = setting(section(Flyaway), None)
    navigation: Navigation = setting(section(Navigation), Navigation())
    performance: Performance | None = setting(section(Performance), None)
    jsbsim: str | Path | None = setting(_flight_model, None)  # the flight model of `simulate`

    @property
    def is_rotorcraft(self) -> bool:
        """Whether it has no wing. A VTOL can hover too, but cruises and loiters on its wings."""
        return self.kind in ("multirotor", "helicopter")

    def possible_failures(self) -> list[str]:
        """The failures that this aircraft could suffer."""
        is_possible = {
            "ballistic": True,
            "glide": self.kind != "multirotor" or self.glide is not None,
            "parachute": self.parachute is not None,
            "flyaway": True,
        }
        return [failure for failure in is_possible if is_possible[failure]]

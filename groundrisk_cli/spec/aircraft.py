"""The aircraft file. Values are SI."""

import re
from dataclasses import dataclass
from pathlib import Path

from groundrisk_cli.spec.distributions import Uncertain
from groundrisk_cli.spec.formats import MISSION_FORMAT
from groundrisk_cli.spec.schema import (
    Entry,
    choice,
    existing_file,
    label,
    quantity,
    section,
    setting,
    uncertain,
    whole_number,
)
from groundrisk_cli.spec.units import ANGLE, AREA, LENGTH, MASS, NUMBER, POWER, SHARE, SPEED, TIME

_size = quantity(LENGTH, 0.01, 200)
_speed = quantity(SPEED, 0.01, 500)
_contact_area = quantity(AREA, 1e-6, 1e4)
_drag_area = uncertain(AREA, 1e-5, 1e4)
_drag = uncertain(NUMBER, 0.001, 10)
_speed_error = quantity(SPEED, 0, 100)
_position_error = quantity(LENGTH, 0, 5000)


@dataclass(frozen=True, kw_only=True)
class Ballistic:
    frontal_area: Uncertain = setting(_drag_area, hint="the area that meets the air in a fall, in m2")
    drag_coefficient: Uncertain = setting(_drag, hint="for example {mean: 0.9, sd: 0.2}")
    contact_area: float | None = setting(_contact_area, None)


@dataclass(frozen=True, kw_only=True)
class Glide:
    speed: Uncertain = setting(uncertain(SPEED, 0.01, 500), hint="the horizontal airspeed, in m/s")
    ratio: Uncertain = setting(uncertain(NUMBER, 0.01, 100), hint="metres flown for each metre lost")
    contact_area: float | None = setting(_contact_area, None)
    bank_angle: float | None = setting(quantity(ANGLE, 5, 80), None)  # in the turn of a reach envelope


@dataclass(frozen=True, kw_only=True)
class Parachute:
    area: Uncertain = setting(_drag_area, hint="the canopy's area, in m2")
    drag_coefficient: Uncertain = setting(_drag, hint="for example {mean: 1.14, sd: 0.2}")
    delay: Uncertain = setting(uncertain(TIME, 0, 60), hint="seconds from the failure to an open canopy")
    height_loss: float | None = setting(quantity(LENGTH, 0, 5000), None)
    failure_probability: float = setting(quantity(SHARE, 0, 1), 0.0)
    contact_area: float | None = setting(_contact_area, None)


@dataclass(frozen=True, kw_only=True)
class Flyaway:
    vertical_share: float = setting(quantity(SHARE, 0, 1), hint="la Cour-Harbo 2019 uses 0.01")
    vertical_sd: float = setting(quantity(LENGTH, 10, 1e6), hint="la Cour-Harbo 2019 uses 4000 m")


@dataclass(frozen=True, kw_only=True)
class Navigation:
    speed_sd: float = setting(_speed_error, 0.0)
    climb_sd: float = setting(_speed_error, 0.0)
    height_sd: float = setting(_position_error, 0.0)
    cross_track_sd: float = setting(_position_error, 0.0)
    lateral_speed_sd: float = setting(_speed_error, 0.0)


@dataclass(frozen=True, kw_only=True)
class Performance:
    bank_angle: float | None = setting(quantity(ANGLE, 1, 80), None)  # in the turns of a route
    max_load_factor: float | None = setting(quantity(NUMBER, 1, 100), None)
    wing_area: float | None = setting(quantity(AREA, 1e-3, 1e4), None)
    max_lift_coefficient: float | None = setting(quantity(NUMBER, 0.01, 10), None)
    zero_lift_drag: float | None = setting(quantity(NUMBER, 0, 2), None)
    induced_drag_factor: float | None = setting(quantity(NUMBER, 0, 2), None)
    max_power: float | None = setting(quantity(POWER, 0.1, 1e9), None)  # of thrust


def _flight_model(entry: Entry) -> str | Path:
    """A name that JSBSim knows, or the path of a model."""
    text = entry.text("a JSBSim model, such as c172p, or the path of its XML file").strip()
    return text if re.fullmatch(r"[\w-]+", text) else existing_file(entry)


MODEL_SECTIONS = ("ballistic", "glide", "parachute", "flyaway")  # of an aircraft, which only some models read


@dataclass(frozen=True, kw_only=True)
class Aircraft:
    format: int = setting(whole_number(1, MISSION_FORMAT), MISSION_FORMAT)
    name: str = setting(label, "unnamed aircraft")
    kind: str = setting(
        choice("fixed_wing", "multirotor", "helicopter", "vtol"), hint="fixed_wing, multirotor, helicopter or vtol"
    )
    mass: float = setting(quantity(MASS, 0.001, 1e6), hint="the take-off mass, in kg")
    span: float = setting(_size, hint="the largest dimension, in m")
    length: float | None = setting(_size, None)
    cruise_speed: float = setting(_speed, hint="in m/s")
    max_speed: float | None = setting(_speed, None)
    endurance: float | None = setting(quantity(TIME, 1, 1e7), None)
    climb_rate: float | None = setting(_speed, None)
    descent_rate: float | None = setting(_speed, None)
    ballistic: Ballistic | None = setting(section(Ballistic), None)
    glide: Glide | None = setting(section(Glide), None)
    parachute: Parachute | None = setting(section(Parachute), None)
    flyaway: Flyaway | None = setting(section(Flyaway), None)
    navigation: Navigation = setting(section(Navigation), Navigation())
    performance: Performance | None = setting(section(Performance), None)
    jsbsim: str | Path | None = setting(_flight_model, None)

    def possible_failures(self) -> list[str]:
        """The failures that this aircraft could suffer."""
        possible = {
            "ballistic": True,
            "glide": self.kind != "multirotor" or self.glide is not None,
            "parachute": self.parachute is not None,
            "flyaway": True,
        }
        return [model for model, applies in possible.items() if applies]

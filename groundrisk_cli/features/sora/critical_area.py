"""The critical area of Annex F, and of EASA's model for steep impacts. Both rest on secondary sources."""

import math
from bisect import bisect_left
from typing import Any

import numpy as np

from groundrisk_cli.features.sora.rules import RULES
from groundrisk_cli.physics.descents.ballistic_ode import ode
from groundrisk_cli.physics.failure_state import Launch
from groundrisk_cli.physics.impact import Impacts
from groundrisk_cli.physics.lethal_area import PERSON_RADIUS, jarus

_RULE, _G = RULES["critical_area"], RULES["gravity"]


def _states(*values: float) -> Any:
    return (np.full((1, 1), value, np.float32) for value in values)


def critical_area(dimension: float, mass: float, speed: float, lowest: float | None) -> dict[str, Any]:
    """`lowest` is the least operating height of a rotorcraft, and None for a wing."""
    angle = math.radians(_RULE["impact_angle"])
    impact = Impacts(*_states(0, 0, np.inf, speed * math.cos(angle), speed * math.sin(angle), np.inf, 0))
    shallow, steep, degrees = jarus(impact, dimension, mass, _G).item(), None, None
    if lowest is not None:
        frontal = np.interp(dimension, _RULE["dimension"], _RULE["frontal_area"])
        drag = _RULE["air_density"] * _RULE["drag_coefficient"] * float(frontal)
        fall = ode(Launch(*_states(lowest, speed, 0)), np.full(1, drag / (2 * mass), np.float32), _G)
        degrees = math.degrees(math.atan2(fall.sink.item(), fall.forward.item()))
        if degrees > _RULE["steep_from"]:
            steep = _safety_factor(mass**2 * _G / drag / 1000) * math.pi * (PERSON_RADIUS + dimension / 2) ** 2
    column = bisect_left(_RULE["by_column"], steep or shallow)
    return {
        "area_m2": steep or shallow,
        "model": "high_impact_angle" if steep else "jarus",
        "jarus_m2": shallow,
        "high_impact_angle_m2": steep,
        "impact_angle": degrees,
        "column": column + 1 if column < len(_RULE["by_column"]) else None,
    }


def _safety_factor(kilojoules: float) -> float:
    rule = _RULE["safety_factor"]
    if not rule["below_kj"] <= kilojoules <= rule["above_kj"]:
        return float(rule["least"] if kilojoules < rule["below_kj"] else rule["most"])
    return float(rule["times"] * kilojoules ** rule["power"])

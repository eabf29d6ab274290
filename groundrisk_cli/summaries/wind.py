"""The wind, and what it does to each descent, in words."""

import cmath
import math
from collections.abc import Mapping

import numpy as np

from groundrisk_cli.engine.preparation.descent_statistics import DescentStatistics
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.wind import wind_velocity
from groundrisk_cli.spec.wind import COMPASS, Wind
from groundrisk_cli.summaries.parts import WindSummary

_DRAWS = 16_384  # winds over which the means are taken
_DEGREES_PER_POINT = 360 / len(COMPASS)
# Steadiness is the length of the mean wind vector over the mean speed: 1 for one direction, and 0 for all alike.
_PREVAILING = 0.15  # the steadiness above which the wind is "mostly from" one direction
_STEADY = 0.8  # the steadiness above which it is simply "from" there


def describe_wind(wind: Wind, descents: Mapping[str, DescentStatistics]) -> WindSummary:
    """The summary's `wind`. `descents` are by the name of their event."""
    east, north = wind_velocity(wind, Draws(_DRAWS))
    mean_speed = float(np.hypot(east, north).mean())
    mean_velocity = complex(north.mean(), east.mean())  # so that its phase is a compass bearing
    steadiness = abs(mean_velocity) / mean_speed if mean_speed else 0.0
    if steadiness > _PREVAILING:
        blows_from = math.degrees(cmath.phase(-mean_velocity)) % 360
        drifts = {name: abs(descent.drift) for name, descent in descents.items()}
    else:
        blows_from = None
        drifts = {name: descent.mean_drift for name, descent in descents.items()}

    clauses = [_wind_in_words(wind, mean_speed, blows_from, steadiness)]
    if any(drifts.values()):
        clauses.append(_largest_drift_in_words(drifts, descents, has_direction=blows_from is not None))
    if wind.record:
        clauses.append(f"by {wind.record.description}")
    return {"description": "; ".join(clauses), "mean_speed": mean_speed, "from": blows_from, "drift_m": drifts}


def _wind_in_words(wind: Wind, mean_speed: float, blows_from: float | None, steadiness: float) -> str:
    if not mean_speed:
        return "calm"
    if blows_from is None:
        direction = "from any direction"
    elif steadiness > _STEADY:
        direction = f"from {_compass_point(blows_from)}"
    else:
        direction = f"mostly from {_compass_point(blows_from)}"
    words = f"{mean_speed:.1f} m/s {direction}"
    if wind.shear:
        words += f", as measured {wind.shear.height:g} m up"
    return words


def _largest_drift_in_words(
    drifts: Mapping[str, float], descents: Mapping[str, DescentStatistics], *, has_direction: bool
) -> str:
    event = max(drifts, key=drifts.__getitem__)
    metres = float(f"{drifts[event]:.2g}")  # to two significant digits
    words = f"{event} drifts {metres:,.0f} m"
    if has_direction:
        bearing = math.degrees(cmath.phase(descents[event].drift))
        words += f" towards {_compass_point(bearing)}"
    return words


def _compass_point(degrees: float) -> str:
    return COMPASS[round(degrees / _DEGREES_PER_POINT) % len(COMPASS)]

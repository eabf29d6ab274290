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

_PREVAILS, _STEADY = 0.15, 0.8  # the mean vector over the mean speed


def _point(degrees: float) -> str:
    return COMPASS[round(degrees / 22.5) % len(COMPASS)]


def describe_wind(wind: Wind, descents: Mapping[str, DescentStatistics]) -> WindSummary:
    east, north = wind_velocity(wind, Draws(16_384))
    speed, mean = float(np.hypot(east, north).mean()), complex(north.mean(), east.mean())
    steadiness = abs(mean) / speed if speed else 0.0
    source = math.degrees(cmath.phase(-mean)) % 360 if steadiness > _PREVAILS else None
    whence = (
        "from any direction" if source is None else f"{'' if steadiness > _STEADY else 'mostly '}from {_point(source)}"
    )
    text = f"{speed:.1f} m/s {whence}" if speed else "calm"
    if speed and wind.shear:
        text += f", as measured {wind.shear.height:g} m up"
    drifts = {name: fall.mean_drift if source is None else abs(fall.drift) for name, fall in descents.items()}
    if any(drifts.values()):
        name = max(drifts, key=drifts.__getitem__)
        whither = "" if source is None else f" towards {_point(math.degrees(cmath.phase(descents[name].drift)))}"
        text += f"; {name} drifts {float(f'{drifts[name]:.2g}'):,.0f} m{whither}"
    if wind.record:
        text += f"; by {wind.record.description}"
    return {"description": text, "mean_speed": speed, "from": source, "drift_m": drifts}

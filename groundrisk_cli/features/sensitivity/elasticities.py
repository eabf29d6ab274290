"""The elasticity of the risk to each numeric input: the percent that it changes by, for one percent of the input."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from groundrisk_cli.diagnostics.errors import InputError, Where
from groundrisk_cli.features.sensitivity.result import Elasticity
from groundrisk_cli.features.sweep.planning import SweepPlan, checked_mission, plan_sweep
from groundrisk_cli.features.sweep.result import SweepResult
from groundrisk_cli.spec.resolved import resolved_mission
from groundrisk_cli.spec.variations import UNSET, VARY_FLAG, Cases

MISSION_AS_IT_IS = 0  # the case in which nothing is changed
_STEP = 0.05  # of an input, to either side. A smaller one would measure single draws that cross an edge
_DECIMALS = 9  # of an elasticity

# The risk could not be proportional to any of these: settings of the calculation, places and directions.
_SETTINGS = {"format", "limits", "resolution", "flights_per_year", "cell_size", "degree", "ais", "colours"}
_OTHER_COMMANDS = {"sora", "reroute"}
_PLACES = {"waypoints", "primitives", "lat", "lon", "heading"}
_LEFT_OUT = _SETTINGS | _OTHER_COMMANDS | _PLACES
_WIND_DIRECTIONS = ("wind.from.mean", "wind.from.min", "wind.from.max")  # its spread, `sd`, is a quantity


class _RiskAtStep(NamedTuple):
    factor: float  # the input over its stated value
    risk: float


def plan_elasticities(path: Path, overrides: Sequence[str]) -> tuple[SweepPlan, dict[str, float]]:
    """The mission as it is, then each input a step lower and a step higher, as far as that is allowed.

    Also gives each input's stated value in SI, by key.
    """
    stated_values = dict(_numeric_inputs(resolved_mission(checked_mission(path, overrides))))
    rows: list[list[str | None]] = [[None] * len(stated_values)]
    for key, value in stated_values.items():
        if not value:
            continue
        for side in (-1, 1):
            text = f"{value * (1 + side * _STEP):.12g}"
            if _is_allowed(path, [*overrides, f"{key}={text}"]):
                rows.append([text if other == key else None for other in stated_values])
    cases = Cases.listed(list(stated_values), rows, Where(VARY_FLAG))
    plan = plan_sweep(path, overrides, cases)
    # Every step has the draws of the mission as it is. If each were refined alone, a slope would hold their noise.
    pinned_to = plan.calculations[MISSION_AS_IT_IS].overrides
    calculations = [replace(calculation, pinned_to=pinned_to) for calculation in plan.calculations]
    return replace(plan, calculations=calculations), stated_values


def _is_allowed(path: Path, overrides: Sequence[str]) -> bool:
    try:
        checked_mission(path, overrides)
    except InputError:
        return False
    return True


def _numeric_inputs(data: object, prefix: str = "") -> Iterator[tuple[str, float]]:
    """Each quantity within a part of a resolved mission, with its dotted key. Lists count from 1."""
    if isinstance(data, float):
        yield prefix.removesuffix("."), data
    elif isinstance(data, dict | list):
        children = data.items() if isinstance(data, dict) else enumerate(data, 1)
        for name, child in children:
            if not _is_left_out(prefix, str(name), child):
                yield from _numeric_inputs(child, f"{prefix}{name}.")


def _is_left_out(prefix: str, name: str, value: object) -> bool:
    if prefix + name in _WIND_DIRECTIONS or (name == "from" and not isinstance(value, dict)):
        return True
    is_named_by_the_user = prefix == "events."
    return name in _LEFT_OUT and not is_named_by_the_user


def elasticities(sweep: SweepResult, stated_values: dict[str, float], figure: str) -> dict[str, Elasticity]:
    """By key, the largest first. Where one step cannot be flown, the other alone is used."""
    cases = sweep.plan.cases
    risk = sweep.figure(figure)
    by_key = {}
    for column, (key, value) in enumerate(stated_values.items()):
        steps = []
        for case in np.flatnonzero((cases.chosen[:, column] != UNSET) & np.isfinite(risk)):
            stepped_value = float(cases.values[column][cases.chosen[case, column]])
            steps.append(_RiskAtStep(stepped_value / value, risk[case]))
        by_key[key] = _elasticity(value, risk[MISSION_AS_IT_IS], steps)
    return {key: by_key[key] for key in sorted(by_key, key=lambda key: _largest_first(by_key[key]))}


def _elasticity(value: float, stated_risk: float, steps: list[_RiskAtStep]) -> Elasticity:
    if not value:
        return {"value": value, "elasticity": None, "note": "it is 0"}
    if not stated_risk > 0:
        return {"value": value, "elasticity": None, "note": "the risk is 0 or not known"}
    points = [_RiskAtStep(1.0, stated_risk), *steps]
    lowest = min(points)
    highest = max(points)
    if lowest.factor == highest.factor:
        return {"value": value, "elasticity": None, "note": "it cannot be changed"}
    slope = float((highest.risk - lowest.risk) / (highest.factor - lowest.factor) / stated_risk)
    elasticity = round(slope, _DECIMALS) + 0.0  # which turns -0.0 into 0.0
    return {"value": value, "elasticity": elasticity, "note": "from one side" if len(steps) == 1 else ""}


def _largest_first(entry: Elasticity) -> tuple[bool, float]:
    return entry["elasticity"] is None, -abs(entry["elasticity"] or 0)

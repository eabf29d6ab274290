"""The elasticity of the risk to each numeric input: the percent that it changes by, for one percent of the input."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from groundrisk_cli.diagnostics.errors import InputError, Where
from groundrisk_cli.features.sweep.planning import SweepPlan, checked_mission, plan
from groundrisk_cli.features.sweep.running import SweepResult
from groundrisk_cli.spec.resolved import resolved_mission
from groundrisk_cli.spec.variations import VARY, Cases

STEP = 0.05  # to either side. A smaller one would measure the engine's own rounding to cells
# No quantities that the risk could be proportional to: settings of the calculation, places and directions.
_LEFT_OUT = {"format", "limits", "resolution", "flights_per_year", "cell_size", "degree", "ais", "colours"}
_LEFT_OUT |= {"waypoints", "primitives", "lat", "lon", "heading", "sora", "reroute"}


def numeric_inputs(data: Any, key: str = "") -> Iterator[tuple[str, float]]:
    if isinstance(data, dict | list):
        for name, value in data.items() if isinstance(data, dict) else enumerate(data, 1):
            is_direction = f"{key}{name}" in ("wind.from.mean", "wind.from.min", "wind.from.max") or (
                name == "from" and not isinstance(value, dict)
            )
            if not is_direction and (key == "events." or name not in _LEFT_OUT):
                yield from numeric_inputs(value, f"{key}{name}.")
    elif isinstance(data, float):
        yield key.removesuffix("."), data


def elasticity_plan(path: Path, overrides: Sequence[str]) -> tuple[SweepPlan, dict[str, float]]:
    """The mission as it is, then each input a step lower and a step higher, as far as that is allowed."""
    inputs = dict(numeric_inputs(resolved_mission(checked_mission(path, overrides))))
    rows: list[list[str | None]] = [[None] * len(inputs)]
    for key, value in inputs.items():
        for text in (f"{value * (1 + side * STEP):.12g}" for side in (-1, 1) if value):
            with suppress(InputError):
                checked_mission(path, [*overrides, f"{key}={text}"])
                rows.append([text if other == key else None for other in inputs])
    return plan(path, overrides, Cases.listed(list(inputs), rows, Where(VARY))), inputs


def elasticities(outcome: SweepResult, inputs: dict[str, float], figure: str) -> dict[str, dict[str, Any]]:
    """Largest first. Where one step cannot be flown, the other alone is used."""
    cases, risk = outcome.plan.cases, outcome.figure(figure)
    found: dict[str, dict[str, Any]] = {}
    for column, (key, value) in enumerate(inputs.items()):
        rows = np.flatnonzero((cases.chosen[:, column] >= 0) & np.isfinite(risk))
        points = sorted(
            [
                (1.0, risk[0]),
                *((float(cases.values[column][cases.chosen[row, column]]) / value, risk[row]) for row in rows),
            ]
        )
        (least, low), (most, high) = points[0], points[-1]
        note = (
            "it is 0"
            if not value
            else "the risk is 0 or not known"
            if not risk[0] > 0
            else "it cannot be changed" * (least == most)
        )
        slope = None if note else round(float((high - low) / (most - least) / risk[0]), 9) + 0.0
        found[key] = {"value": value, "elasticity": slope, "note": note or "from one side" * (len(points) == 2)}
    return dict(
        sorted(found.items(), key=lambda pair: (pair[1]["elasticity"] is None, -abs(pair[1]["elasticity"] or 0)))
    )

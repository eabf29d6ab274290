"""Checks every value of a sweep, and groups its cases into as few calculations as will give them all."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from groundrisk_cli.diagnostics.errors import InputError, InvalidValue, Problem, Problems, Where, input_error
from groundrisk_cli.engine.stage_cache import SCALING
from groundrisk_cli.features.sweep.calculation import Calculation, inputs_of
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.descents.table import MODELS
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.document import Node
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.loader import read_mission
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.overrides import SOURCE
from groundrisk_cli.spec.resolved import resolved_mission
from groundrisk_cli.spec.schema import Entry, settings
from groundrisk_cli.spec.variations import UNSET, VARY, Cases

_PARSERS = {key: field.metadata["parser"] for key, field in settings(Event)}


@dataclass(frozen=True)
class SweepPlan:
    cases: Cases
    calculations: list[Calculation]
    members: list[Ints]  # by calculation: its cases
    numbers: list[Floats]  # by key: each value in SI, or NaN if it is no number
    mission: Mission  # of the first case
    inputs: list[Path]


def checked_mission(path: Path, overrides: Sequence[str]) -> Mission:
    problems = Problems()
    mission = read_mission(path, overrides, problems, MODELS)
    problems.raise_any()
    return mission


def scaled_key(key: str, keys: Sequence[str]) -> tuple[str, str] | None:
    """The event and its key, if a change of it only scales that event's result."""
    first, *rest = key.split(".")
    is_replaced = any(key.startswith(f"{other}.") for other in keys)
    return (
        (rest[0], rest[1]) if first == "events" and len(rest) == 2 and rest[1] in SCALING and not is_replaced else None
    )


def plan(path: Path, overrides: Sequence[str], cases: Cases, *, rescales: bool = True) -> SweepPlan:
    scaled = [scaled_key(key, cases.keys) if rescales else None for key in cases.keys]
    # The last place of each answers for UNSET.
    numbers = [
        np.array([*(_scale(text, pair) for text in values), np.nan])
        for values, pair in zip(cases.values, scaled, strict=True)
    ]
    scales = np.column_stack(
        [np.zeros((len(cases), 0)), *(n[column] for n, column in zip(numbers, cases.chosen.T, strict=True))]
    )
    _, group, counts = np.unique(
        np.where(np.isnan(scales), cases.chosen, UNSET - 1), axis=0, return_inverse=True, return_counts=True
    )
    if len(counts) > sizes.MAX_CALCULATIONS:
        message = f"needs {len(counts):,} calculations, over the limit of {sizes.MAX_CALCULATIONS:,}. Use fewer values."
        raise input_error(Where(VARY), message)
    members = sorted(
        np.split(np.argsort(group.ravel(), kind="stable"), np.cumsum(counts)[:-1]), key=lambda rows: rows[0]
    )
    calculations, missions, inputs = [], list[Mission](), dict[Path, None]()
    problems: dict[Problem, None] = {}
    for rows in members:
        columns = np.flatnonzero(~np.isnan(scales[rows[0]]))
        table = np.ascontiguousarray(scales[np.ix_(rows, columns)])
        # It is run at the least of each value, whose warnings are those of them all.
        given = cases.settings(int(rows[0])) | {
            cases.keys[c]: repr(least) for c, least in zip(columns, table.min(axis=0).tolist(), strict=True)
        }
        changes = (*overrides, *(f"{key}={text}" for key, text in given.items()))
        try:
            mission = checked_mission(path, changes)
        except InputError as error:
            problems |= dict.fromkeys(_relocated(problem, cases) for problem in error.problems)
            if len(problems) >= sizes.MAX_ROW_PROBLEMS:
                break
            continue
        if mission.limits.need_maps and len(columns):  # individual risk and the F-N curve do not scale as simply
            return plan(path, overrides, cases, rescales=False)
        resolved = resolved_mission(mission)
        for column, (key, place) in enumerate(zip(cases.keys, cases.chosen[rows[0]], strict=True)):
            if place != UNSET and column not in columns:
                numbers[column][place] = _number_at(resolved, key)
        missions[:], inputs = missions or [mission], inputs | dict.fromkeys(mission.input_files)
        pairs = tuple(pair for column in columns if (pair := scaled[column]))
        calculations.append(Calculation(path, changes, inputs_of(mission), pairs, table))
    if problems:
        raise InputError(*problems)
    return SweepPlan(cases, calculations, members, [each[:-1] for each in numbers], missions[0], list(inputs))


def _scale(text: str, pair: tuple[str, str] | None) -> float:
    """NaN for a word, or for a mistake: reading the mission then reports that."""
    with suppress(InvalidValue):
        value = pair and _PARSERS[pair[1]](Entry(Node(text, VARY, None, ()), "", Problems(), {}))
        if isinstance(value, float):
            return value
    return np.nan


def _number_at(data: Any, key: str) -> float:
    with suppress(LookupError, TypeError, ValueError):
        for part in key.split("."):
            data = data[int(part) - 1] if isinstance(data, list) else data[part]
        if type(data) in (int, float):
            return float(data)
    return np.nan


def _relocated(problem: Problem, cases: Cases) -> Problem:
    """To the flag or the table that gave the value."""
    key = f"{problem.where.key}."
    for varied, source in zip(cases.keys, cases.sources, strict=True):
        if problem.where.file == SOURCE and (key.startswith(f"{varied}.") or f"{varied}.".startswith(key)):
            return replace(problem, where=replace(source, key=problem.where.key))
    return problem

"""Checks every value of a sweep, and groups its cases into as few calculations as will give them all."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from groundrisk_cli.diagnostics.errors import InputError, InvalidValue, Problem, Problems, Where, input_error
from groundrisk_cli.engine.stage_cache import SCALING_KEYS
from groundrisk_cli.features.sweep.calculation import Calculation, ScaledKey, inputs_digest
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.descents.table import MODELS
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.document import Node
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.loader import read_mission
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.overrides import SET_FLAG
from groundrisk_cli.spec.resolved import resolved_mission
from groundrisk_cli.spec.schema import Entry, settings
from groundrisk_cli.spec.variations import UNSET, VARY_FLAG, Cases

_EVENT_PARSERS = {key: field.metadata["parser"] for key, field in settings(Event)}
_ANY_SCALE = UNSET - 1  # stands for the choice of a scale, so that cases which differ only in those look alike


@dataclass(frozen=True)
class SweepPlan:
    """The cases of a sweep, all checked, and the calculations that give them."""

    cases: Cases
    calculations: list[Calculation]
    members: list[Ints]  # by calculation: its cases
    numbers: list[Floats]  # by key: each value in SI, or NaN if it is no number
    mission: Mission  # of the first case
    inputs: list[Path]  # the files that any case reads


def checked_mission(path: Path, overrides: Sequence[str]) -> Mission:
    """The mission with those overrides. Raises all of its mistakes at once."""
    problems = Problems()
    mission = read_mission(path, overrides, problems, MODELS)
    problems.raise_any()
    return mission


def scaled_key(key: str, varied_keys: Sequence[str]) -> ScaledKey | None:
    """The event and its key, if a change of `key` only scales that event's result."""
    if any(key.startswith(f"{other}.") for other in varied_keys):  # the section that holds it is varied too
        return None
    match key.split("."):
        case ["events", event, name] if name in SCALING_KEYS:
            return ScaledKey(event, name)
    return None


def plan_sweep(path: Path, overrides: Sequence[str], cases: Cases, *, rescales: bool = True) -> SweepPlan:
    """Reads the mission of each calculation, and raises the mistakes of them all before any is run.

    With `rescales`, cases that differ only in scale share a calculation.
    """
    scaled_keys = [scaled_key(key, cases.keys) if rescales else None for key in cases.keys]
    numbers = [_scales(values, key) for values, key in zip(cases.values, scaled_keys, strict=True)]
    scales = _scales_by_case(cases, numbers)
    members = _group_cases(cases, scales)

    calculations = []
    first_mission = None
    inputs: dict[Path, None] = {}  # a set that keeps its order
    problems: dict[Problem, None] = {}
    for rows in members:
        first_case = int(rows[0])
        scaled_columns = np.flatnonzero(~np.isnan(scales[first_case]))
        group_scales = np.ascontiguousarray(scales[np.ix_(rows, scaled_columns)])
        changes = (*overrides, *_least_settings(cases, first_case, scaled_columns, group_scales))
        try:
            mission = checked_mission(path, changes)
        except InputError as error:
            problems |= dict.fromkeys(_at_its_source(problem, cases) for problem in error.problems)
            if len(problems) >= sizes.MAX_ROW_PROBLEMS:
                break
            continue
        if mission.limits.need_maps and len(scaled_columns):  # individual risk and the F-N curve do not scale as simply
            return plan_sweep(path, overrides, cases, rescales=False)
        _fill_in_numbers(numbers, cases, first_case, scaled_columns, mission)
        if first_mission is None:
            first_mission = mission
        inputs |= dict.fromkeys(mission.input_files)
        group_keys = tuple(filter(None, (scaled_keys[column] for column in scaled_columns)))
        calculations.append(Calculation(path, changes, inputs_digest(mission), group_keys, group_scales))
    if problems:
        raise InputError(*problems)
    assert first_mission is not None
    return SweepPlan(cases, calculations, members, numbers, first_mission, list(inputs))


def _scales(values: list[str], key: ScaledKey | None) -> Floats:
    """Each of a key's values as a number, or NaN where it does more than scale the result."""
    if key is None:
        return np.full(len(values), np.nan)
    return np.array([_parse_scale(text, key) for text in values], float)


def _parse_scale(text: str, key: ScaledKey) -> float:
    """NaN for a word, or for a mistake: reading the mission then reports that."""
    with suppress(InvalidValue):
        value = _EVENT_PARSERS[key.key](Entry(Node(text, VARY_FLAG, None, ()), "", Problems(), {}))
        if isinstance(value, float):
            return value
    return np.nan


def _scales_by_case(cases: Cases, scales_by_key: list[Floats]) -> Floats:
    """(case, key): NaN where the case does not use the key as a scale."""
    scales = np.empty(cases.chosen.shape)
    for column, values in enumerate(scales_by_key):
        # UNSET is -1, so it picks the NaN at the end.
        scales[:, column] = np.append(values, np.nan)[cases.chosen[:, column]]
    return scales


def _group_cases(cases: Cases, scales: Floats) -> list[Ints]:
    """The cases that differ only in scale, in the order of each group's first."""
    choices = np.where(np.isnan(scales), cases.chosen, _ANY_SCALE)
    _, group_by_case, counts = np.unique(choices, axis=0, return_inverse=True, return_counts=True)
    if len(counts) > sizes.MAX_CALCULATIONS:
        message = f"needs {len(counts):,} calculations, over the limit of {sizes.MAX_CALCULATIONS:,}. Use fewer values."
        raise input_error(Where(VARY_FLAG), message)
    in_groups = np.argsort(group_by_case.ravel(), kind="stable")
    groups = np.split(in_groups, np.cumsum(counts)[:-1])
    return sorted(groups, key=lambda rows: rows[0])


def _least_settings(cases: Cases, first_case: int, scaled_columns: Ints, group_scales: Floats) -> list[str]:
    """The overrides that a group is run with. Each scale is at its least, and all the cases get that run's warnings."""
    values = cases.settings(first_case)
    for column, least in zip(scaled_columns, group_scales.min(axis=0).tolist(), strict=True):
        values[cases.keys[column]] = repr(least)
    return [f"{key}={text}" for key, text in values.items()]


def _fill_in_numbers(numbers: list[Floats], cases: Cases, case: int, scaled_columns: Ints, mission: Mission) -> None:
    """Only the mission can say what a value such as "10 kt" is in SI. The scales are known already."""
    resolved = resolved_mission(mission)
    for column, (key, choice) in enumerate(zip(cases.keys, cases.chosen[case], strict=True)):
        if choice != UNSET and column not in scaled_columns:
            numbers[column][choice] = _number_at(resolved, key)


def _number_at(data: object, dotted_key: str) -> float:
    """NaN if there is no number under that key. Lists count from 1."""
    with suppress(LookupError, ValueError):
        for part in dotted_key.split("."):
            if isinstance(data, list):
                data = data[int(part) - 1]
            elif isinstance(data, dict):
                data = data[part]
            else:
                return np.nan
        if type(data) is int or type(data) is float:  # not `isinstance`, to which a flag is an int
            return float(data)
    return np.nan


def _at_its_source(problem: Problem, cases: Cases) -> Problem:
    """A mistake in a varied value, placed at the flag or the table that gave the value."""
    if problem.where.file != SET_FLAG:
        return problem
    faulty = f"{problem.where.key}."
    for key, source in zip(cases.keys, cases.sources, strict=True):
        varied = f"{key}."
        if faulty.startswith(varied) or varied.startswith(faulty):
            return replace(problem, where=replace(source, key=problem.where.key))
    return problem

"""The cases of a sweep, from `--vary` and from a table."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.diagnostics.errors import InvalidValue, Where, input_error, quoted
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.case_table import NUMBER_AND_UNIT, find_case_rows
from groundrisk_cli.spec.files.sheets import read_sheets
from groundrisk_cli.spec.units import NUMBER, parse_quantity

VARY_FLAG = "--vary"  # stands for the file in the place of a value that was given this way
UNSET = -1  # in `Cases.chosen`: the case leaves the key as the mission has it
_ROUNDING = 1e-9  # of a step: a range neither loses its stop nor misses 0 by less than this
_RANGE_START = re.compile(r"[-+.\d/ ]*:")  # a number and a colon
_HOURS_START = re.compile(r"\d\d?:\d\d ?-")  # of 08:00-17:00, which is one value


@dataclass(frozen=True)
class Cases:
    """Each case gives each key one of its values, as `--set` would, or leaves it as the mission has it."""

    keys: list[str]  # dotted
    values: list[list[str]]  # by key: each of its values once
    chosen: NDArray[np.int32]  # (case, key): a place in the key's values, or UNSET
    dimensions: dict[str, int]  # the length of each dimension over which the cases run, the last one fastest
    sources: list[Where]  # by key: where it was given

    def __len__(self) -> int:
        return len(self.chosen)

    def settings(self, case: int) -> dict[str, str]:
        """The value of each key that one case sets."""
        return {
            key: values[place]
            for key, values, place in zip(self.keys, self.values, self.chosen[case], strict=True)
            if place != UNSET
        }

    @classmethod
    def listed(cls, keys: Sequence[str], rows: Sequence[Sequence[str | None]], source: Where) -> "Cases":
        """One case for each row, which holds a value or None for each key."""
        places_by_key: list[dict[str, int]] = [{} for _ in keys]
        chosen = []
        for row in rows:
            for places, value in zip(places_by_key, row, strict=True):
                chosen.append(UNSET if value is None else places.setdefault(value, len(places)))
        return cls(
            keys=list(keys),
            values=[list(places) for places in places_by_key],
            chosen=np.array(chosen, np.int32).reshape(len(rows), len(keys)),
            dimensions={"case": len(rows)},
            sources=[source] * len(keys),
        )

    def crossed_with(self, key: str, values: list[str]) -> "Cases":
        """Every one of these cases with every value of one more key."""
        if key in self.keys:
            raise InvalidValue("is varied twice. Give all of its values at once.")
        if not values or len(set(values)) < len(values):
            raise InvalidValue("needs values, each given once. Write, for example, 3,5,7.")
        refuse_too_many(len(self) * len(values))
        earlier_columns = self.chosen.repeat(len(values), axis=0)
        new_column = np.tile(np.arange(len(values), dtype=np.int32), len(self))
        return Cases(
            keys=[*self.keys, key],
            values=[*self.values, values],
            chosen=np.column_stack([earlier_columns, new_column]),
            dimensions=self.dimensions | {key: len(values)},
            sources=[*self.sources, Where(VARY_FLAG)],
        )


# The mission as it is, to be crossed with each key that is varied.
ONE_CASE = Cases(keys=[], values=[], chosen=np.zeros((1, 0), np.int32), dimensions={}, sources=[])


def refuse_too_many(count: float) -> None:
    """Raises `InvalidValue` if a sweep would have more cases than the limit."""
    if count > sizes.MAX_CASES:
        raise InvalidValue(
            f"gives {count:,.0f} cases, over the limit of {sizes.MAX_CASES:,}. Use fewer values, or split it."
        )


def read_cases(path: Path) -> Cases:
    """The cases of a table with a column for each key. A heading may give a unit in brackets."""
    for sheet in read_sheets(path, sizes.MAX_DATA_BYTES, sizes.MAX_CASES):
        if table := find_case_rows(sheet):
            return Cases.listed(table.keys, table.rows, Where(sheet.file))
    raise input_error(Where(str(path), 1), "is no table of cases. Head each column with a key, such as wind.speed.")


def key_and_values(text: str) -> tuple[str, str]:
    """The two sides of `key.path=values`."""
    key, equals, values = text.partition("=")
    if not (equals and key.strip() and values.strip()):
        raise InvalidValue(f"{quoted(text)} is not key.path=values. Write, for example, wind.speed=3,5,7.")
    return key.strip(), values


def listed_values(text: str) -> list[str]:
    """Values between commas. Each may be start:stop:step, which includes its stop."""
    return [value for item in _split_at_commas(text) for value in _expand_range(item)]


def parse_bounds(text: str) -> tuple[float, float, str]:
    """The two numbers of min:max, and their unit as it was written."""
    parts = _range_parts(text)
    if parts and len(parts.numbers) == 2:
        low, high = parts.numbers
        if low < high:
            return low, high, parts.unit
    raise InvalidValue(f"{quoted(text)} is no range. Write min:max, with the lower first, such as 3:9.")


def with_unit(number: float, unit: str) -> str:
    """A value as `--set` takes it. Twelve digits leave out the noise of 0.1 + 0.2."""
    return f"{number:.12g} {unit}".strip()


def _split_at_commas(text: str) -> list[str]:
    """A comma inside brackets, braces or quotes is part of its value. Only a value's first character opens a quote."""
    items = []
    item_start = 0
    open_brackets = 0
    open_quote = ""
    for place, character in enumerate(text + ","):
        if open_quote:
            if character == open_quote:
                open_quote = ""
        elif character in "'\"" and not text[item_start:place].strip():
            open_quote = character
        elif character in "[{":
            open_brackets += 1
        elif character in "]}":
            open_brackets -= 1
        elif character == "," and not open_brackets:
            items.append(text[item_start:place].strip())
            item_start = place + 1
    if open_brackets or open_quote or not all(items):
        raise InvalidValue(f"{quoted(text)} has an empty value, or an open bracket or quote. Mend it.")
    return items


class _RangeParts(NamedTuple):
    numbers: list[float]
    unit: str  # empty if none of them states one


def _range_parts(text: str) -> _RangeParts | None:
    """The numbers of a:b or a:b:c, with their one unit. None if the text is not numbers between colons."""
    pieces = text.split(":")
    quantities = list(filter(None, map(NUMBER_AND_UNIT.fullmatch, pieces)))
    if len(pieces) < 2 or len(quantities) < len(pieces):
        return None
    units = {quantity["unit"].strip() for quantity in quantities if quantity["unit"]}
    if len(units) > 1:
        raise InvalidValue(f"{quoted(text)} mixes units. Write the whole range in one.")
    numbers = [parse_quantity(quantity["number"], NUMBER) for quantity in quantities]
    return _RangeParts(numbers, units.pop() if units else "")


def _expand_range(text: str) -> list[str]:
    """The values of start:stop:step. Any other text is one value."""
    parts = _range_parts(text)
    if parts is None:
        if _RANGE_START.match(text) and not _HOURS_START.match(text):
            raise InvalidValue(f"{quoted(text)} is no range. Write start:stop:step, such as 0:10:2.")
        return [text]
    no_range = f"{quoted(text)} is no range. Write start:stop:step, with a step that leads to the stop."
    if len(parts.numbers) != 3:
        raise InvalidValue(no_range)
    start, stop, step = parts.numbers
    if not step:
        raise InvalidValue(no_range)
    step_count = (stop - start) / step
    if step_count < 0:
        raise InvalidValue(no_range)
    refuse_too_many(step_count + 1)
    values = []
    for rank in range(math.floor(step_count + _ROUNDING) + 1):
        value = start + step * rank
        is_zero = abs(value) <= _ROUNDING * abs(step)
        values.append(with_unit(0 if is_zero else value, parts.unit))
    return values

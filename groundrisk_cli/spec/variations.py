"""The cases of a sweep, from `--vary` and from a table."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.diagnostics.errors import InvalidValue, Where, input_error, quoted
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.sheets import Sheet, read_sheets
from groundrisk_cli.spec.units import NUMBER, parse_quantity

VARY, UNSET = "--vary", -1
_QUANTITY = re.compile(r"\s*([-+]?[\d.]+(?:[eE][-+]?\d+)?(?:\s*/\s*[\d.]+(?:[eE][-+]?\d+)?)?)\s*([^\d\s:+-][^:]*)?")
_KEY = re.compile(r"([^\s=][^=]*?\.[^=]*?|aircraft|population|wind|terrain|takeoff_time|flights_per_year|name)")
_HEADING = re.compile(r"(.*?)\s*(?:[(\[]([^()\[\]]*)[)\]])?")
_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+([eE][-+]?\d+)?\s*[^\d,]*")
_LABELS = ("", "case", "id", "label", "note", "notes", "comment", "comments", "remarks")


@dataclass(frozen=True)
class Cases:
    """Each case gives each key one of its values, as `--set` would, or leaves it as the mission has it."""

    keys: list[str]
    values: list[list[str]]  # by key
    chosen: NDArray[np.int32]  # (case, key): a place in the key's values, or UNSET
    dimensions: dict[str, int]  # over which the cases run, the last one fastest
    sources: list[Where]  # by key

    def __len__(self) -> int:
        return len(self.chosen)

    def settings(self, case: int) -> dict[str, str]:
        return {
            key: values[n]
            for key, values, n in zip(self.keys, self.values, self.chosen[case], strict=True)
            if n != UNSET
        }

    @classmethod
    def listed(cls, keys: Sequence[str], rows: Sequence[Sequence[str | None]], source: Where) -> "Cases":
        places: list[dict[str, int]] = [{} for _ in keys]
        chosen = [
            [
                UNSET if text is None else seen.setdefault(text, len(seen))
                for seen, text in zip(places, row, strict=True)
            ]
            for row in rows
        ]
        table = np.array(chosen, np.int32).reshape(len(rows), len(keys))
        return cls(list(keys), [list(seen) for seen in places], table, {"case": len(rows)}, [source] * len(keys))

    def crossed_with(self, key: str, values: list[str]) -> "Cases":
        if key in self.keys:
            raise InvalidValue("is varied twice. Give all of its values at once.")
        if not values or len(set(values)) < len(values):
            raise InvalidValue("needs values, each given once. Write, for example, 3,5,7.")
        refuse_too_many(len(self) * len(values))
        column = np.tile(np.arange(len(values), dtype=np.int32), len(self))
        chosen = np.column_stack([self.chosen.repeat(len(values), axis=0), column])
        return Cases(
            [*self.keys, key],
            [*self.values, values],
            chosen,
            self.dimensions | {key: len(values)},
            [*self.sources, Where(VARY)],
        )


ONE_CASE = Cases([], [], np.zeros((1, 0), np.int32), {}, [])


def refuse_too_many(count: float) -> None:
    if count > sizes.MAX_CASES:
        raise InvalidValue(
            f"gives {count:,.0f} cases, over the limit of {sizes.MAX_CASES:,}. Use fewer values, or split it."
        )


def key_and_values(text: str) -> tuple[str, str]:
    key, equals, values = text.partition("=")
    if not (equals and key.strip() and values.strip()):
        raise InvalidValue(f"{quoted(text)} is not key.path=values. Write, for example, wind.speed=3,5,7.")
    return key.strip(), values


def listed_values(text: str) -> list[str]:
    """Values between commas. Each may be start:stop:step, which includes its stop."""
    items, depth, start, quote = [], 0, 0, ""
    for place, character in enumerate(text + ","):
        quote = (
            "" if character == quote else quote or character * (character in "'\"" and not text[start:place].strip())
        )
        depth += 0 if quote else (character in "[{") - (character in "]}")
        if character == "," and not (depth or quote):
            items.append(text[start:place].strip())
            start = place + 1
    if depth or quote or not all(items):
        raise InvalidValue(f"{quoted(text)} has an empty value, or an open bracket or quote. Mend it.")
    return [value for item in items for value in _stepped(item)]


def _numbers(text: str) -> tuple[list[float], str] | None:
    """Of a:b or a:b:c, with their one unit. None if that is not what it is."""
    parts = [_QUANTITY.fullmatch(part) for part in text.split(":")]
    if len(parts) < 2 or not all(parts):
        return None
    units = {part[2].strip() for part in parts if part and part[2]}
    if len(units) > 1:
        raise InvalidValue(f"{quoted(text)} mixes units. Write the whole range in one.")
    return [parse_quantity(part[1], NUMBER) for part in parts if part], "".join(units)


def with_unit(number: float, unit: str) -> str:
    return f"{number:.12g} {unit}".strip()


def _stepped(text: str) -> list[str]:
    found = _numbers(text)
    if found is None:
        if ":" in text and re.match(r"[-+.\d/ ]*:", text) and not re.match(r"\d\d?:\d\d ?-", text):
            raise InvalidValue(f"{quoted(text)} is no range. Write start:stop:step, such as 0:10:2.")
        return [text]
    numbers, unit = found
    if len(numbers) != 3 or not numbers[2] or (steps := (numbers[1] - numbers[0]) / numbers[2]) < 0:
        raise InvalidValue(f"{quoted(text)} is no range. Write start:stop:step, with a step that leads to the stop.")
    refuse_too_many(steps + 1)
    start, _, step = numbers
    values = (start + step * rank for rank in range(math.floor(steps + 1e-9) + 1))
    return [with_unit(value if abs(value) > 1e-9 * abs(step) else 0, unit) for value in values]


def bounds(text: str) -> tuple[float, float, str]:
    numbers, unit = _numbers(text) or ([], "")
    if len(numbers) != 2 or not numbers[0] < numbers[1]:
        raise InvalidValue(f"{quoted(text)} is no range. Write min:max, with the lower first, such as 3:9.")
    return numbers[0], numbers[1], unit


def read_cases(path: Path) -> Cases:
    """A column for each key, with a unit in brackets if you like, and a row for each case."""
    for sheet in read_sheets(path, sizes.MAX_DATA_BYTES, sizes.MAX_CASES):
        if found := _table(sheet):
            return found
    raise input_error(Where(str(path), 1), "is no table of cases. Head each column with a key, such as wind.speed.")


def _table(sheet: Sheet) -> Cases | None:
    def header_in(reading: int) -> tuple[int, int, int, list[str]]:
        """The first of the rows with the most keys. Titles may stand above it."""
        rows = [
            (line, [_clean(cell) for cell in cells])
            for _, (line, cells) in zip(range(50), sheet.readings[reading](), strict=False)
        ]
        return max(((sum(map(_is_key, cells)), -line, -reading, cells) for line, cells in rows), default=(0, 0, 0, []))

    count, first, reading, header = max(
        map(header_in, range(min(len(sheet.readings), 4))), key=lambda each: (each[0], len(each[3]), each[2])
    )
    if not count:
        return None
    where, used = Where(sheet.file, -first), [n for n, cell in enumerate(header) if cell.lower() not in _LABELS]
    headings = [match.groups("") for n in used if (match := _HEADING.fullmatch(header[n]))]
    if len({key for key, _ in headings}) < len(headings):
        raise input_error(where, "has two columns for one key. Remove one.")
    rows = []
    for line, cells in sheet.readings[-reading]():
        cells = [_clean(cell) for cell in cells]
        if line <= -first or not any(cells) or cells == header or cells[0].startswith("# "):
            continue
        if any(cells[len(header) :]) or len(cells) <= used[-1]:
            message = f"has {len(cells)} values where the header has {len(header)}. Quote any that holds the separator."
            raise input_error(Where(sheet.file, line), message)
        rows.append(
            [
                _value(cells[n], unit, Where(sheet.file, line, key))
                for n, (key, unit) in zip(used, headings, strict=True)
            ]
        )
    if not 0 < len(rows) <= sizes.MAX_CASES:
        raise input_error(
            where, f"has {len(rows):,} cases below this header. Give from 1 to the limit of {sizes.MAX_CASES:,}."
        )
    return Cases.listed([key for key, _ in headings], rows, Where(sheet.file))


def _clean(cell: str) -> str:
    return (
        cell.replace("\N{ZERO WIDTH SPACE}", "")
        .replace("\N{NO-BREAK SPACE}", " ")
        .strip()
        .lstrip("\ufeff")
        .removeprefix("'")
    )


def _is_key(cell: str) -> bool:
    heading = _HEADING.fullmatch(cell)
    return bool(heading and re.match("[a-z_]+(\\.|$)", heading[1]) and _KEY.fullmatch(heading[1]))


def _value(cell: str, unit: str, where: Where) -> str | None:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell):
        raise input_error(
            where, f"{quoted(cell)} could hold a thousands or a decimal mark. Write it with a decimal point."
        )
    cell = cell.replace(",", ".") if _DECIMAL_COMMA.fullmatch(cell) else cell
    number = _QUANTITY.fullmatch(cell)
    return (f"{cell} {unit}".strip() if number and not number[2] else cell) or None

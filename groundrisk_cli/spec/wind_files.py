"""Wind records: EnergyPlus weather (EPW), Iowa Mesonet ASOS, any table of speed and direction, and wind roses."""

import math
import re
from collections.abc import Callable
from itertools import product

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.diagnostics.errors import InvalidValue, Where, input_error, quoted
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.headings import Column
from groundrisk_cli.spec.files.sheets import Sheet, read_sheets
from groundrisk_cli.spec.files.table import Table, find_table
from groundrisk_cli.spec.units import ANGLE, NUMBER, SPEED, Range, parse_quantity
from groundrisk_cli.spec.when import DAY
from groundrisk_cli.spec.wind import COMPASS, Observations, Rose, Wind

Floats = NDArray[np.float64]
_VARIABLE = math.inf  # as a direction, while reading
_MISSING_WORDS = {"m", "na", "n/a", "#n/a", "nan", "null", "none", "missing", "-", "--", "*", "***", "///"}
_MISSING_CODES = (99.9, 999, 999.9, 9999, 9999.9, 99999, -9, -99, -99.9, -999, -999.9, -9999, -99999)
_SPEED, _DIRECTION = Range(SPEED, 0, 120), Range(ANGLE, 0, 360)
_EPW_HEADER = ["", "month", "", "hour", *[""] * 16, "direction", "speed (m/s)"]
_DATE = re.compile(r"(\d{1,4})([-./])(\d\d?)\2(\d{1,4})(?:[ T]+(\d\d?):(\d\d)(?::\d\d\S*)? ?([AP]M)?)?.*", re.I | re.A)


def _names(*words: str) -> tuple[str, ...]:
    return tuple(map("".join, product(("", "wind", "mean", "meanwind"), words, ("", "10m"))))


_COLUMNS = {
    "speed": Column((*_names("speed", "spd", "velocity"), "ws", "wspd", "ff", "wind"), SPEED, reaches_thousands=False),
    "sknt": Column(("sknt",), SPEED, reaches_thousands=False),
    "direction": Column(
        (*_names("direction", "dir", "from", "directionfrom"), "wd", "wdir", "dd", "drct", "sector"), ANGLE
    ),
    "frequency": Column(
        ("frequency", "freq", "probability", "share", "percent", "weight", "count", "hours", "%"), NUMBER
    ),
    "date": Column(("valid", "date", "datetime", "timestamp", "datetimeutc", "validutc"), first_will_do=True),
    "time": Column(("time",), first_will_do=True),
    "month": Column(("month",), NUMBER),
    "hour": Column(("hour",), NUMBER),
}


def read_wind_file(wind: Wind, where: Callable[[str], Where]) -> Observations | Rose:
    assert wind.file
    sheets = read_sheets(wind.file, sizes.MAX_DATA_BYTES, sizes.MAX_TABLE_ROWS)
    is_epw = next(sheets[0].readings[0](), (0, [""]))[1][0].upper() == "LOCATION" and _epw_start(sheets[0]) > 0
    tables = (find_table(sheet, _COLUMNS, _suffice) for sheet in ([_as_table(sheets[0])] if is_epw else sheets))
    table = next((table for table in tables if table is not None), None)
    if table is None:
        message = "is no wind record. Give an EPW file, or a table with the columns direction and speed, or frequency."
        raise input_error(Where(str(wind.file), 1), message)
    if "speed" not in table and "sknt" not in table:
        return _rose(table, wind, where)
    if wind.speed is not None:
        raise input_error(where("speed"), f"is given by {wind.file.name}. Remove it; wind.max_speed sets a limit.")
    return _observations(table, wind, where, is_epw)


def _suffice(keys: set[str]) -> bool:
    return "direction" in keys and bool(keys & {"speed", "sknt", "frequency"})


def _epw_start(sheet: Sheet) -> int:
    rows = zip(range(12), sheet.readings[0](), strict=False)
    return next((line for _, (line, cells) in rows if cells[0].upper() == "DATA PERIODS"), 0)


def _as_table(epw: Sheet) -> Sheet:
    """Its columns have fixed places, so its last header line is replaced by their names."""
    start, width = _epw_start(epw), len(_EPW_HEADER)
    rows = [(start, _EPW_HEADER), *((line, cells[:width]) for line, cells in epw.readings[0]() if line > start)]
    return Sheet(epw.file, "", [rows.__iter__])


def _direction(text: str) -> float:
    word = text.split()[0].upper()
    if word.lower() in _MISSING_WORDS:
        return math.nan
    if word in COMPASS or word in ("VRB", "VAR", "VARIABLE", "CALM"):
        return 22.5 * COMPASS.index(word) if word in COMPASS else _VARIABLE
    if word.isalpha():
        raise InvalidValue(f"{quoted(text)} is no direction. Write degrees, or English compass points such as NE.")
    value = parse_quantity(text, ANGLE)
    if value == 990:  # as several weather services write it
        return _VARIABLE
    return math.nan if value in _MISSING_CODES and not 0 <= value <= 360 else _DIRECTION.check(value)


def _speed(text: str) -> float:
    word = text.split()[0].lower()
    if word in _MISSING_WORDS or (re.fullmatch(r"-?9+(\.[90]*)?", word) and float(word) in (99, *_MISSING_CODES)):
        return math.nan
    return 0.0 if word == "calm" else _SPEED.parse(text)


def _observations(table: Table, wind: Wind, where: Callable[[str], Where], is_epw: bool) -> Observations:
    assert wind.file
    is_asos = "sknt" in table
    key = "sknt" if is_asos else "speed"
    stated = "kt" if is_asos else table.unit(key)
    if not (stated or wind.units or re.search(r"\d ?[a-zA-Z]", table.first(key))):
        raise input_error(
            where("units"), f"is missing, and {wind.file.name} gives no unit of speed. Set it to m/s, kt, km/h or mph."
        )
    if stated and wind.units and SPEED.factor(stated) != SPEED.factor(wind.units):
        raise input_error(
            where("units"), f"is {wind.units}, but {wind.file.name} says {stated}. Remove it, or mend the heading."
        )
    if "frequency" in table:
        raise input_error(
            table.where,
            "has both speeds and frequencies. Give a row for each observation, or leave out the speeds and set "
            "wind.speed.",
        )
    table.require([key, "direction"])
    unit = stated or wind.units or ""
    # The plain range ends below every missing-value code, so that those are read one by one.
    speed = table.numbers(key, Range(SPEED, 0, 98 * (SPEED.factor(unit) or 1)), _speed, unit)
    source = table.numbers("direction", _DIRECTION, _direction)
    if is_asos:  # which writes north as 360, and a variable wind as missing
        source[np.isnan(source) | (source == 0)] = _VARIABLE
    known = ~np.isnan(speed) & ((speed == 0) | ~np.isnan(source))
    chosen = known & _in_season(table, wind, where, is_epw)
    table.raise_problems()
    windy = chosen & (speed > (wind.max_speed or math.inf))
    chosen &= ~windy
    if not chosen.any():
        fault = (
            "is within wind.months, wind.hours and wind.max_speed. Widen them"
            if known.any()
            else "has a wind. Check the file"
        )
        raise input_error(where("file"), f"no row of {wind.file.name} {fault}.")
    counts = {"missing": (~known).sum(), "over the limit": windy.sum(), "calm": (speed[chosen] == 0).sum()}
    counts["variable"] = (np.isinf(source) & (speed > 0) & chosen).sum()
    kinds = ", ".join(f"{count:,} {name}" for name, count in counts.items() if count)
    description = f"{chosen.sum():,} of the {len(table):,} observations in {wind.file.name}" + f" ({kinds})" * bool(
        kinds
    )
    source = np.where(np.isinf(source) | (speed == 0), np.nan, source)
    return Observations(speed[chosen], source[chosen], description, windy.sum() / (windy | chosen).sum())


def _in_season(table: Table, wind: Wind, where: Callable[[str], Where], is_epw: bool) -> NDArray[np.bool_]:
    chosen = np.ones(len(table), bool)
    if not (wind.months or wind.hours):
        return chosen
    month, minute = _dates(table) if "date" in table or "time" in table else np.full((2, len(table)), np.nan)
    if "month" in table:
        month = table.numbers("month", Range(NUMBER, 1, 12))
    if "hour" in table:  # EPW's hour 1 runs from midnight
        minute = 60 * (table.numbers("hour", Range(NUMBER, 0, 24)) - is_epw) % DAY
    table.raise_problems()
    for key, wanted, values in (("months", wind.months, month), ("hours", wind.hours, minute)):
        if wanted and np.isnan(values).all():
            message = f"cannot be told from {table.where.file}. Add a column of ISO dates and times, or `{key[:-1]}`."
            raise input_error(where(key), message)
    if wind.months:
        chosen &= np.isin(month - 1, list(wind.months.months))
    if wind.hours:
        chosen &= np.any([(minute - start) % DAY < end - start for start, end in wind.hours.hours], axis=0)
    return chosen


def _dates(table: Table) -> Floats:
    """Each row's month and minute of the day, as the file's own clock has them. NaN where it does not say."""
    texts = [
        " ".join(parts) for parts in zip(*(table.texts(key) for key in ("date", "time") if key in table), strict=True)
    ]
    parts = np.full((len(texts), 3), np.nan)
    for row, text in enumerate(texts):
        if match := _DATE.fullmatch(text if "date" in table or _DATE.match(text) else f"0-0-0 {text}"):
            hour = math.nan if match[5] is None else int(match[5])
            hour = hour % 12 + 12 * (match[7].upper() == "PM") if match[7] else hour
            first = math.inf if len(match[1]) == 4 or match[2] == "." else int(match[1])
            parts[row] = first, int(match[3]) or math.nan, 60 * hour + int(match[6] or 0)
        elif text.strip():
            table.refuse(row, "", f"{quoted(text)} is no date and time. Write it as 2025-06-01 14:00.")
    first, second, minute = parts.T
    # 03/04/2025 is settled only by another row with a day past the 12th.
    month = second if (first > 12).any() else first if (second > 12).any() else np.full(len(texts), np.nan)
    return np.array([month, minute])


def _rose(table: Table, wind: Wind, where: Callable[[str], Where]) -> Rose:
    assert wind.file
    if wind.speed is None:
        raise input_error(
            where("speed"), f"is missing. {wind.file.name} is a wind rose, so add the speed: {{mean, sd}}."
        )
    for key in ("months", "hours", "units"):
        if getattr(wind, key):
            raise input_error(where(key), "does not apply to a wind rose. Remove it.")
    centre = table.numbers("direction", _DIRECTION, _direction)
    share = table.numbers("frequency", Range(NUMBER, 0, 1e12), _frequency, "")
    for row in np.flatnonzero(np.isnan(centre + share)).tolist():
        table.refuse(row, "", "lacks its direction or its frequency. Fill it in.")
    table.raise_problems()
    if not share.sum():
        raise input_error(table.where, "has no frequency above 0. Check the file.")
    sectors = np.unique(centre[np.isfinite(centre)] % 360)
    width = float(np.diff(sectors, append=sectors[:1] + 360).min(initial=90))
    return Rose(centre, share / share.sum(), width, f"the wind rose {wind.file.name}, in sectors of {width:g} degrees")


def _frequency(text: str) -> float:
    value = parse_quantity(text.removesuffix("%").replace(",", "."), NUMBER)
    if value < 0:
        raise InvalidValue(f"{value:g} is negative. Give how often the wind comes from there.")
    return value

"""A wind file with a speed and a direction in each row."""

import math
import re
from collections.abc import Callable, Mapping

import numpy as np

from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.spec.units import SPEED
from groundrisk_cli.spec.wind import Observations, Wind
from groundrisk_cli.spec.wind_files.bins import direction_bins, speed_bins
from groundrisk_cli.spec.wind_files.columns import ASOS_SPEED, VARIABLE, Floats, WindTable, read_directions, read_speeds
from groundrisk_cli.spec.wind_files.seasons import rows_in_season

_NUMBER_WITH_UNIT = re.compile(r"\d ?[a-zA-Z]")


def read_observations(record: WindTable, wind: Wind, where: Callable[[str], Where]) -> Observations:
    """The rows within the mission's months, hours and highest speed. `where` places a key of `wind`."""
    if wind.speed is not None:
        raise input_error(where("speed"), f"is given by {record.file_name}. Remove it; wind.max_speed sets a limit.")
    speed, direction = _speeds_and_directions(record, wind, where)
    is_calm = speed == 0
    has_wind = ~np.isnan(speed) & (is_calm | ~np.isnan(direction))
    is_in_season = has_wind & rows_in_season(record, wind, where)
    record.table.raise_problems()

    is_too_windy = is_in_season & (speed > (wind.max_speed or math.inf))
    is_used = is_in_season & ~is_too_windy
    if not is_used.any():
        if has_wind.any():
            fault = "is within wind.months, wind.hours and wind.max_speed. Widen them"
        else:
            fault = "has a wind. Check the file"
        raise input_error(where("file"), f"no row of {record.file_name} {fault}.")

    is_variable = direction == VARIABLE
    counts = {
        "missing": (~has_wind).sum(),
        "over the limit": is_too_windy.sum(),
        "calm": (is_used & is_calm).sum(),
        "variable": (is_used & is_variable & ~is_calm).sum(),
    }
    direction[is_variable | is_calm] = np.nan
    speeds = speed_bins(speed[is_used], speed[has_wind & ~is_calm])
    directions = direction_bins(direction[is_used], direction[has_wind & ~np.isnan(direction)])
    return Observations(
        speed=speed[is_used],
        source=direction[is_used],
        description=_description(record, is_used.sum(), counts),
        too_windy_share=is_too_windy.sum() / is_in_season.sum(),
        speed_step=speeds.step,
        direction_step=directions.step,
        speed_edges=speeds.edges,
        source_edges=directions.edges,
    )


def _speeds_and_directions(record: WindTable, wind: Wind, where: Callable[[str], Where]) -> tuple[Floats, Floats]:
    """By row, in m/s and in degrees. NaN stands for a missing value, and a direction may be `VARIABLE`."""
    table = record.table
    is_asos = ASOS_SPEED in table
    speed_key = ASOS_SPEED if is_asos else "speed"
    unit = _speed_unit(record, speed_key, wind, where)
    if "frequency" in table:
        raise input_error(
            table.where,
            "has both speeds and frequencies. Give a row for each observation, or leave out the speeds and set "
            "wind.speed.",
        )
    table.require([speed_key, "direction"])
    speed = read_speeds(table, speed_key, unit)
    direction = read_directions(table)
    if is_asos:  # which writes north as 360, and a variable wind as missing
        direction[np.isnan(direction) | (direction == 0)] = VARIABLE
    return speed, direction


def _speed_unit(record: WindTable, speed_key: str, wind: Wind, where: Callable[[str], Where]) -> str:
    """The unit of bare speeds, from the file or the mission. It is empty if the cells state their own."""
    file_unit = "kt" if speed_key == ASOS_SPEED else record.table.unit(speed_key)
    unit = file_unit or wind.units or ""
    if not unit and not _NUMBER_WITH_UNIT.search(record.table.first(speed_key)):
        message = f"is missing, and {record.file_name} gives no unit of speed. Set it to m/s, kt, km/h or mph."
        raise input_error(where("units"), message)
    if file_unit and wind.units and SPEED.factor(file_unit) != SPEED.factor(wind.units):
        message = f"is {wind.units}, but {record.file_name} says {file_unit}. Remove it, or mend the heading."
        raise input_error(where("units"), message)
    return unit


def _description(record: WindTable, used_count: int, counts: Mapping[str, int]) -> str:
    description = f"{used_count:,} of the {len(record.table):,} observations in {record.file_name}"
    kinds = ", ".join(f"{count:,} {kind}" for kind, count in counts.items() if count)
    return f"{description} ({kinds})" if kinds else description

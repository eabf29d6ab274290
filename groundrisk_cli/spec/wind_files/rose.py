"""A wind file that says how often the wind comes from each sector."""

from collections.abc import Callable

import numpy as np

from groundrisk_cli.diagnostics.errors import InvalidValue, Where, input_error
from groundrisk_cli.spec.units import FULL_CIRCLE, NUMBER, Range, parse_quantity
from groundrisk_cli.spec.wind import Rose, Wind
from groundrisk_cli.spec.wind_files.columns import Floats, WindTable, read_directions

_FREQUENCY = Range(NUMBER, 0, 1e12)  # a share, a percentage or a count: only their ratios matter
_WIDEST_SECTOR = 90  # degrees


def read_rose(record: WindTable, wind: Wind, where: Callable[[str], Where]) -> Rose:
    """The sectors, and the share of the time for each. `where` places a key of `wind`."""
    _check_keys(record, wind, where)
    table = record.table
    centre = read_directions(table)
    frequency = table.numbers("frequency", _FREQUENCY, _parse_frequency, unit="")
    for row in np.flatnonzero(np.isnan(centre + frequency)).tolist():
        table.refuse(row, "", "lacks its direction or its frequency. Fill it in.")
    table.raise_problems()
    if not frequency.sum():
        raise input_error(table.where, "has no frequency above 0. Check the file.")
    width = _sector_width(centre)
    return Rose(
        centre=centre,
        share=frequency / frequency.sum(),
        width=width,
        description=f"the wind rose {record.file_name}, in sectors of {width:g} degrees",
    )


def _check_keys(record: WindTable, wind: Wind, where: Callable[[str], Where]) -> None:
    if wind.speed is None:
        message = f"is missing. {record.file_name} is a wind rose, so add the speed: {{mean, sd}}."
        raise input_error(where("speed"), message)
    for key in ("months", "hours", "units"):
        if getattr(wind, key):
            raise input_error(where(key), "does not apply to a wind rose. Remove it.")


def _sector_width(centre: Floats) -> float:
    """The least angle [degrees] between two neighbours, round the whole circle."""
    directions = np.unique(centre[np.isfinite(centre)] % FULL_CIRCLE)
    first_again = directions[:1] + FULL_CIRCLE  # empty if no row has a direction
    gaps = np.diff(directions, append=first_again)
    return float(gaps.min(initial=_WIDEST_SECTOR))


def _parse_frequency(text: str) -> float:
    value = parse_quantity(text.removesuffix("%").replace(",", "."), NUMBER)
    if value < 0:
        raise InvalidValue(f"{value:g} is negative. Give how often the wind comes from there.")
    return value

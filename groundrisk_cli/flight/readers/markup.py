"""Numbers and time stamps in the text of XML elements."""

import math
from collections.abc import Sequence

import numpy as np

from groundrisk_cli.diagnostics.errors import InvalidValue, Where, input_error, quoted
from groundrisk_cli.flight.readers.clock import parse_stamp
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.files.xml_tree import Element


def number(text: str, where: Where) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    fault = f"{quoted(text.strip())} is not a number" if text.strip() else "lacks a number"
    raise input_error(where, f"{fault}. Mend it, or export the file again.")


def stamps(elements: Sequence[Element | None]) -> Floats | None:
    """Seconds, NaN where one is missing. None unless most are there."""
    seconds = np.full(len(elements), np.nan)
    for index, element in enumerate(elements):
        if element and (text := element.text.strip()):
            try:
                seconds[index] = parse_stamp(text)
            except InvalidValue as mistake:
                raise input_error(element.where, str(mistake)) from None
    return seconds if 2 * np.isnan(seconds).sum() < len(seconds) else None

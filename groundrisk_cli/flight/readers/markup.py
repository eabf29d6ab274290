"""What the formats in XML share: numbers, time stamps, and documents in a zip archive."""

import math
from collections.abc import Sequence

import numpy as np

from groundrisk_cli.diagnostics.errors import InvalidValue, Where, input_error, quoted
from groundrisk_cli.flight.readers.clock import parse_stamp
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.files.archive import Archive
from groundrisk_cli.spec.files.text import as_text
from groundrisk_cli.spec.files.xml_tree import Element, parse_xml

_LONGEST_NAME = 100  # characters of a zipped file's name that an error shows


def zipped_xml(archive: Archive, name: str) -> Element:
    """The root of one file of the archive. Its errors name both."""
    file = f"{archive.where.file} [{name[:_LONGEST_NAME]}]"
    return parse_xml(as_text(archive.read(name), Where(file)), file)


def parse_number(text: str, where: Where) -> float:
    """The finite number that the text holds, or an error at `where`."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if math.isfinite(value):
        return value
    fault = f"{quoted(text.strip())} is not a number" if text.strip() else "lacks a number"
    raise input_error(where, f"{fault}. Mend it, or export the file again.")


def parse_stamps(elements: Sequence[Element | None]) -> Floats | None:
    """The seconds of each element's time stamp, NaN where one is missing. None unless most are there."""
    seconds = np.full(len(elements), np.nan)
    for index, element in enumerate(elements):
        if element is None:
            continue
        text = element.text.strip()
        if not text:
            continue
        try:
            seconds[index] = parse_stamp(text)
        except InvalidValue as mistake:
            raise input_error(element.where, str(mistake)) from None
    missing = np.isnan(seconds).sum()
    return seconds if missing < len(seconds) / 2 else None

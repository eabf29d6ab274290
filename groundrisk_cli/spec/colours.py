"""The colours that stand for a class of land cover in a picture."""

import re

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.spec.parsers import quantity
from groundrisk_cli.spec.schema import Entry
from groundrisk_cli.spec.units import NUMBER

Colour = tuple[int, int, int]  # red, green and blue, from 0 to 255

_CHANNELS = 3  # of a colour
_LONGEST_CHANNEL = 3  # characters, as in 255
_HEX_CODE = re.compile("#?(?P<digits>[0-9a-fA-F]{6})")
_EXAMPLE = 'colours such as ["#336633", [90, 120, 60]]; a # needs its quotes'
_channel = quantity(NUMBER, 0, 255)


def parse_colours(entry: Entry) -> tuple[Colour, ...]:
    """One colour or a list of them. Each is a code such as #336633, or a list of red, green and blue."""
    items = entry.one_or_more()
    if len(items) == _CHANNELS and all(map(_looks_like_channel, items)):
        return (_colour(entry),)
    return tuple(_colour(item) for item in items)


def _looks_like_channel(entry: Entry) -> bool:
    return isinstance(entry.node.value, str) and len(entry.node.value) <= _LONGEST_CHANNEL


def _colour(entry: Entry) -> Colour:
    if isinstance(entry.node.value, list):
        channels = [int(_channel(item)) for item in entry.items()]
    else:
        code = _HEX_CODE.fullmatch(entry.text(_EXAMPLE).strip())
        channels = list(bytes.fromhex(code["digits"])) if code else []
    if len(channels) != _CHANNELS:
        raise InvalidValue(f"is no colour. Give {_EXAMPLE}.")
    red, green, blue = channels
    return red, green, blue

"""Writes a picture of a few colours as a PNG, to embed in a map."""

import struct
import zlib
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_BITS = 8  # for each pixel
_USES_PALETTE = 3  # the header's colour type


def palette_png(shades: NDArray[np.uint8], colours: Sequence[str]) -> bytes:
    """`shades` is (row, col) from the top left, and gives each pixel's place in `colours`, which are "#rrggbb"."""
    height, width = shades.shape
    # The three zeros ask for the standard compression and filters, and no interlacing.
    header = struct.pack(">IIBBBBB", width, height, _BITS, _USES_PALETTE, 0, 0, 0)
    palette = bytes.fromhex("".join(colours).replace("#", ""))
    rows = np.insert(shades, 0, 0, axis=1)  # each row starts with the number of its filter, and 0 is none
    chunks = [
        _chunk(b"IHDR", header),
        _chunk(b"PLTE", palette),
        _chunk(b"IDAT", zlib.compress(rows.tobytes())),
        _chunk(b"IEND", b""),
    ]
    return _SIGNATURE + b"".join(chunks)


def _chunk(kind: bytes, data: bytes) -> bytes:
    length = struct.pack(">I", len(data))
    checksum = struct.pack(">I", zlib.crc32(kind + data))
    return length + kind + data + checksum

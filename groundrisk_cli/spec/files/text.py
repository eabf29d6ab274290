"""The one place where users' text files are read and decoded."""

import codecs
import stat
from pathlib import Path

from groundrisk_cli.diagnostics.errors import InputError, Where, input_error

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DOS_END_OF_FILE = "\x1a"
_SAMPLE_BYTES = 400  # that are looked at to tell UTF-16 with no mark
_LEAST_ZERO_SHARE = 0.7  # of the high bytes in that sample
BYTES_PER_MB = 1e6


def read_text(path: Path, max_bytes: int) -> str:
    """The text of a user's file, with plain newlines. Raises `InputError` if it is too large, or is no text."""
    return as_text(read_bytes(path, max_bytes), Where(str(path)))


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """The contents of a user's file. Raises `InputError` if it is too large, or cannot be read."""
    where = Where(str(path))
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise input_error(where, "is not a file. Give the path of a file.")
        check_size(status.st_size, max_bytes, where)
        return path.read_bytes()
    except OSError as error:
        raise input_error(where, f"cannot be read: {error.strerror}. Check the path.") from None


def check_size(size: int, max_bytes: int, where: Where) -> None:
    """Raises `InputError` for a file of `size` bytes that is over the limit."""
    if size > max_bytes:
        raise input_error(
            where,
            f"is {size / BYTES_PER_MB:,.1f} MB, over the limit of {max_bytes / BYTES_PER_MB:g} MB. "
            "Check that it is the right file, or make it smaller.",
        )


def too_many_rows(where: Where, max_rows: int) -> InputError:
    """The error for a table that is over the limit."""
    return input_error(where, f"has more than the limit of {max_rows:,} rows. Thin or split it.")


def as_text(data: bytes, where: Where) -> str:
    """The text with plain newlines, from whichever common encoding it was saved in."""
    try:
        text = _decode(data)
    except UnicodeError:
        raise input_error(where, "is cut short or damaged. Save it again as UTF-8 text.") from None
    if "\0" in text:
        raise input_error(where, "is not a text file. Save it as plain UTF-8 text.")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)


def _decode(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    even_bytes = data[0:_SAMPLE_BYTES:2]
    odd_bytes = data[1:_SAMPLE_BYTES:2]
    if _looks_like_utf16(low_bytes=even_bytes, high_bytes=odd_bytes):
        return data.decode("utf-16-le")
    if _looks_like_utf16(low_bytes=odd_bytes, high_bytes=even_bytes):
        return data.decode("utf-16-be")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Keys and numbers are ASCII in every legacy code page, so a wrong guess can only garble a name.
        return data.decode("cp1252", errors="replace")


def _looks_like_utf16(low_bytes: bytes, high_bytes: bytes) -> bool:
    """Latin text in UTF-16 leaves the high byte of most characters zero."""
    return high_bytes.count(0) > _LEAST_ZERO_SHARE * len(high_bytes) and 0 not in low_bytes

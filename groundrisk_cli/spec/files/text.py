"""The one place where users' text files are read and decoded."""

import codecs
import stat
from pathlib import Path

from groundrisk_cli.diagnostics.errors import Where, input_error

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DOS_END_OF_FILE = "\x1a"


def read_text(path: Path, max_bytes: int) -> str:
    return as_text(read_bytes(path, max_bytes), Where(str(path)))


def read_bytes(path: Path, max_bytes: int) -> bytes:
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
    if size > max_bytes:
        raise input_error(
            where,
            f"is {size / 1e6:,.1f} MB, over the limit of {max_bytes / 1e6:g} MB. "
            "Check that it is the right file, or make it smaller.",
        )


def as_text(data: bytes, where: Where) -> str:
    """With plain newlines, from whichever common encoding it was saved in."""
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
    # UTF-16 with no mark: Latin text leaves every other byte zero.
    head = data[:400]
    for zeros, others, encoding in ((head[1::2], head[::2], "utf-16-le"), (head[::2], head[1::2], "utf-16-be")):
        if zeros.count(0) > 0.7 * len(zeros) and 0 not in others:
            return data.decode(encoding)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Keys and numbers are ASCII in every legacy code page, so a wrong guess can only garble a name.
        return data.decode("cp1252", errors="replace")

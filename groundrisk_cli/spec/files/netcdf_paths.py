"""Opens NetCDF files at any path.

netCDF4 passes a path on as UTF-8. On Windows its C library reads those bytes in the system's code page, and so finds
no folder with an accent in its name. Elsewhere, only a name that is not UTF-8 fails. Such paths never reach it.
"""

import contextlib
import mmap
import sys
from pathlib import Path

import netCDF4

_LARGEST_COPIED = 1 << 20  # bytes: a larger file is mapped
_PADDING = 1 << 16  # bytes after a file of the classic format


def open_to_read(path: Path) -> netCDF4.Dataset:
    """The dataset in a file, which is handed over in memory if netCDF4 would not find it by its path."""
    path = path.resolve()  # so that no name is taken for a URL
    if can_be_passed(path):
        return netCDF4.Dataset(path)
    return netCDF4.Dataset("in-memory.nc", memory=_content(path))


def _content(path: Path) -> bytes | mmap.mmap:
    with path.open("rb") as file:
        if path.stat().st_size > _LARGEST_COPIED:  # mapped, so that only the part in use takes up memory
            return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        content = file.read()
    # The header of the classic format is read in blocks, which in memory must not reach past the end.
    return content + bytes(_PADDING) if content.startswith(b"CDF") else content


def create_from_its_folder(path: Path) -> netCDF4.Dataset:
    """A new NetCDF-4 file. Its own name must be ASCII. No other thread may be using a relative path."""
    # A file that is built in memory would lose the order of its variables, and could not be added to.
    with contextlib.chdir(path.parent):
        return netCDF4.Dataset(path.name, "w", format="NETCDF4")


def can_be_passed(path: Path) -> bool:
    """Whether netCDF4 finds a file by that absolute path."""
    if sys.platform == "win32":
        return str(path).isascii()
    # Python holds bytes that are not UTF-8 as unprintable surrogates. The C library turns a backslash into a slash.
    return str(path).isprintable() and "\\" not in str(path)

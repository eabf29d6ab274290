"""Each kind of result file as lines of text, so that two of them can be compared with `diff`."""

import hashlib
import json
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing
from html.parser import HTMLParser
from pathlib import Path

import netCDF4
import numpy as np


def as_text(path: Path) -> str:
    """All that the file holds. Long arrays of numbers stand as their digests."""
    if path.suffix == ".nc":
        return "\n".join(_netcdf_lines(path))
    if path.suffix == ".sqlite":
        return "\n".join(_store_lines(path))
    if path.suffix == ".tif":
        return _digest(path.read_bytes())
    if path.suffix == ".html":
        page = _PageOutline()
        page.feed(path.read_text(encoding="utf-8"))
        return "\n".join(page.lines)
    return path.read_text(encoding="utf-8")


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _netcdf_lines(path: Path) -> Iterator[str]:
    with netCDF4.Dataset(path) as file:
        for name, value in vars(file).items():
            yield f"{name}: {value}"
        for name, variable in file.variables.items():
            values = np.asarray(variable[...])
            content = str(values.tolist()).encode() if values.dtype == object else values.tobytes()
            yield f"{name}{variable.dimensions} {variable.dtype} {vars(variable)} {_digest(content)}"


def _store_lines(path: Path) -> Iterator[str]:
    with closing(sqlite3.connect(path)) as store:
        for key, words, numbers in store.execute("SELECT key, words, numbers FROM finished ORDER BY key"):
            yield f"{key} {_digest(zlib.decompress(numbers))}"
            yield json.dumps(json.loads(zlib.decompress(words)), indent=1)


class _PageOutline(HTMLParser):
    """A line for each tag and each text, without what a browser ignores: spacing, and the order of attributes."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        values = {name: " ".join((value or "").split()) for name, value in sorted(attrs)}
        if not values.get("class"):
            values.pop("class", None)
        self.lines.append(f"<{tag}> {values}")

    def handle_endtag(self, tag: str) -> None:
        self.lines.append(f"</{tag}>")

    def handle_data(self, data: str) -> None:
        if words := data.split():
            self.lines.append(" ".join(words))

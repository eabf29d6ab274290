"""The parsers of settings that name files."""

import glob
import re
from collections.abc import Iterable
from pathlib import Path

from groundrisk_cli.diagnostics.errors import InvalidValue, quoted
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.schema import Entry

_WILDCARD = re.compile(r"[*?\[]")


def existing_file(entry: Entry) -> Path:
    """The file at a path that is relative to the file that names it. Backslashes may stand for slashes."""
    text = entry.text("the path of a file").strip()
    spellings = dict.fromkeys([text, text.replace("\\", "/")])
    try:
        candidates = [folder / Path(name).expanduser() for folder in entry.node.folders for name in spellings]
        for path in candidates:
            if path.is_file():
                return path
    except (OSError, RuntimeError, ValueError) as error:
        raise InvalidValue(f"{quoted(text)} cannot be opened: {error}. Check the path.") from None
    raise InvalidValue(f"there is no file {candidates[0]}. Check the path: it is relative to the file that names it.")


def existing_files(entry: Entry) -> tuple[Path, ...]:
    """The files of a path, of a pattern such as tiles/*.tif, or of a list of either. Each comes once."""
    by_real_path = {path.resolve(): path for item in entry.one_or_more() for path in _file_or_matches(item)}
    if not 0 < len(by_real_path) <= sizes.MAX_TILES:
        raise InvalidValue(f"names {len(by_real_path):,} files. Give from 1 to the limit of {sizes.MAX_TILES}.")
    return tuple(by_real_path.values())


def _file_or_matches(entry: Entry) -> list[Path]:
    try:
        return [existing_file(entry)]
    except InvalidValue:
        pattern = entry.text("the path of a file").strip().replace("\\", "/")
        if not _WILDCARD.search(pattern):
            raise
    paths = _matching_files(pattern, entry.node.folders)
    if not paths:
        raise InvalidValue(f"no file matches {quoted(pattern)}. Check it: it is relative to the mission.")
    return paths


def _matching_files(pattern: str, folders: Iterable[Path]) -> list[Path]:
    """From the first of the folders in which anything matches."""
    for folder in folders:
        full_pattern = Path(glob.escape(str(folder)), pattern)
        matches = sorted(glob.glob(str(full_pattern)))  # noqa: PTH207 (`Path.glob` takes no absolute pattern)
        if matches:
            return [Path(match) for match in matches if Path(match).is_file()]
    return []

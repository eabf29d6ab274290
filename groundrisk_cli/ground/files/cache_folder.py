"""The cache folder. Everything in it can be fetched or made again."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

CONVERTED = "converted"  # the subfolder for grids that were made from tables and vector files
DOWNLOADED = "ghs-pop"  # the subfolder for downloaded tiles
KEY_DIGITS = 32  # hexadecimal, in the name of a converted grid
_PARTIAL = ".partial"  # ends the name of a folder in which a file is being written
# The folder may be one that the user keeps other things in, so only our own names are ever listed or removed.
_OUR_PATTERNS = (
    f"{DOWNLOADED}/GHS_POP_*.tif",
    f"{DOWNLOADED}/GHS_POP_*.sea",
    f"{CONVERTED}/*-{'[0-9a-f]' * KEY_DIGITS}.npz",
)


def cache_folder() -> Path:
    """The folder that GROUNDRISK_CACHE_DIR names, or else the platform's usual one. It may not exist yet."""
    import platformdirs

    return Path(os.environ.get("GROUNDRISK_CACHE_DIR") or platformdirs.user_cache_dir("groundrisk", appauthor=False))


@contextmanager
def written_whole(path: Path) -> Iterator[Path]:
    """Gives a file to write, which takes that name only if the block ends well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(_PARTIAL, dir=path.parent, ignore_cleanup_errors=True) as folder:
        draft = Path(folder, path.name)
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        draft.replace(path)


def cached_files() -> list[Path]:
    """The files that groundrisk has put in the cache folder."""
    return [path for pattern in _OUR_PATTERNS for path in sorted(cache_folder().glob(pattern))]


def clear_cache() -> int:
    """Removes the cached files, and gives their number."""
    files = cached_files()
    for path in files:
        path.unlink(missing_ok=True)
    for subfolder in (CONVERTED, DOWNLOADED):
        for leftover in cache_folder().glob(f"{subfolder}/tmp*{_PARTIAL}"):  # of a run that was killed
            shutil.rmtree(leftover, ignore_errors=True)
    return len(files)

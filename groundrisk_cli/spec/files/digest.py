"""The SHA-256 of input files, worked out once a run."""

import hashlib
from functools import lru_cache
from pathlib import Path

_COMPANION_SUFFIXES = (".dbf", ".shx", ".prj", ".cpg", ".hdr", ".tfw", ".pgw", ".jgw", ".wld")


def with_companions(path: Path) -> list[Path]:
    """The file, and those beside it that belong to it: a shapefile or a plain raster is several files."""
    suffixes = [spelling for suffix in _COMPANION_SUFFIXES for spelling in (suffix, suffix.upper())]
    candidates = [path.with_suffix(suffix) for suffix in suffixes]
    candidates.append(path.with_name(f"{path.name}.aux.xml"))
    return [path, *(candidate for candidate in candidates if candidate.is_file())]


def sha256(path: Path) -> str:
    """The hexadecimal digest of a file's contents. The file is read again only if it has changed."""
    status = path.stat()
    return _cached_digest(path.resolve(), status.st_size, status.st_mtime_ns, status.st_ctime_ns)


@lru_cache(maxsize=1024)
def _cached_digest(path: Path, *size_and_times: int) -> str:
    """`size_and_times` serve only as part of the cache's key."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()

"""Paths as they are written into files."""

import os
from pathlib import Path


def relative_to(path: Path, folder: Path) -> Path:
    """The way from `folder` to `path`. On Windows there is none to another drive, which leaves the whole path."""
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve()))
    except ValueError:
        return path.resolve()

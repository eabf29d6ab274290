"""Keeps the grid that a slow source was converted to."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import TypedDict

import numpy as np
from pyproj import CRS
from rasterio.transform import Affine

from groundrisk_cli.diagnostics.codes import stored_diagnostic
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.ground.files.cache_folder import CONVERTED, KEY_DIGITS, cache_folder, written_whole
from groundrisk_cli.ground.runs import RunGrid, Runs
from groundrisk_cli.spec.files.digest import sha256, with_companions
from groundrisk_cli.version import __version__

_SLOW_BYTES = 200_000  # a smaller file converts in less time than its grid would take to store
_LONGEST_NAME = 60  # characters of the source's name that the stored file's name repeats

Converter = Callable[[list[Diagnostic]], RunGrid]  # adds its diagnostics to the list


class _StoredFacts(TypedDict):
    """The JSON that is stored beside the runs: the other fields of a `RunGrid`. Users' caches hold these keys."""

    width: int
    height: int
    units: list[str]
    is_all_valid: bool
    description: str
    detail: float
    transform: list[float]  # the six terms of the Affine
    crs: str  # as WKT
    cautions: list[dict[str, object]]  # the diagnostics that the conversion raised


def converted(path: Path, options: object, diagnostics: list[Diagnostic], convert: Converter) -> RunGrid:
    """The grid that `convert` gives, from the cache if it holds one for this content and these `options`.

    A cache that cannot be used only costs time.
    """
    files = with_companions(path)
    identity = [__version__, path.name, options, *map(sha256, files)]
    key = hashlib.sha256(json.dumps(identity).encode()).hexdigest()
    stored = None
    with suppress(Exception):
        stored = cache_folder() / CONVERTED / f"{path.name[:_LONGEST_NAME]}-{key[:KEY_DIGITS]}.npz"
        return _load(stored, path.name, diagnostics)
    raised: list[Diagnostic] = []
    grid = convert(raised)
    diagnostics += raised
    if stored and sum(file.stat().st_size for file in files) > _SLOW_BYTES:
        _store(stored, grid, raised)
    return grid


def _store(stored: Path, grid: RunGrid, diagnostics: list[Diagnostic]) -> None:
    transform = grid.transform
    facts: _StoredFacts = {
        "width": grid.width,
        "height": grid.height,
        "units": list(grid.units),
        "is_all_valid": grid.is_all_valid,
        "description": grid.description,
        "detail": grid.detail,
        "transform": [transform.a, transform.b, transform.c, transform.d, transform.e, transform.f],
        "crs": grid.crs.to_wkt(),
        "cautions": [asdict(diagnostic) for diagnostic in diagnostics],
    }
    with suppress(OSError), written_whole(stored) as draft:
        np.savez(draft, *grid.runs, facts=np.array(json.dumps(facts)))


def _load(stored: Path, name: str, diagnostics: list[Diagnostic]) -> RunGrid:
    """The archive's checksums show any damage."""
    with np.load(stored) as archive:
        facts: _StoredFacts = json.loads(archive["facts"].item())
        runs = Runs(*(archive[f"arr_{index}"] for index in range(len(Runs._fields))))
    grid = RunGrid(
        name=name,
        width=facts["width"],
        height=facts["height"],
        transform=Affine(*facts["transform"]),
        crs=CRS.from_wkt(facts["crs"]),
        units=tuple(facts["units"]),
        is_all_valid=facts["is_all_valid"],
        runs=runs,
        description=facts["description"],
        detail=facts["detail"],
    )
    diagnostics += [stored_diagnostic(diagnostic) for diagnostic in facts["cautions"]]
    return grid

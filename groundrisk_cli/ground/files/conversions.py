"""Keeps the grid that a slow source was converted to."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import CRS
from rasterio.transform import Affine

from groundrisk_cli.diagnostics.codes import stored_diagnostic
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.ground.files.cache_folder import CONVERTED, cache_folder, written_whole
from groundrisk_cli.ground.runs import RunGrid, Runs
from groundrisk_cli.spec.files.digest import sha256, with_companions
from groundrisk_cli.version import __version__

_SLOW = 200_000  # bytes; a smaller file converts in less time than its grid would take to store
_PLAIN = ("width", "height", "units", "is_all_valid", "description", "detail")


def converted(
    path: Path, options: object, diagnostics: list[Diagnostic], convert: Callable[[list[Diagnostic]], RunGrid]
) -> RunGrid:
    """By the file's content and the `options` that shape the grid. A cache that cannot be used only costs time."""
    parts = with_companions(path)
    key = hashlib.sha256(json.dumps([__version__, path.name, options, *map(sha256, parts)]).encode()).hexdigest()
    stored = None
    with suppress(Exception):
        stored = cache_folder() / CONVERTED / f"{path.name[:60]}-{key[:32]}.npz"
        return _load(stored, path.name, diagnostics)
    found: list[Diagnostic] = []
    grid = convert(found)
    diagnostics += found
    if stored and sum(part.stat().st_size for part in parts) > _SLOW:
        facts = {name: getattr(grid, name) for name in _PLAIN}
        facts |= {
            "transform": grid.transform[:6],
            "crs": grid.crs and grid.crs.to_wkt(),
            "cautions": [*map(asdict, found)],
        }
        with suppress(OSError), written_whole(stored) as draft:
            np.savez(draft, *grid.runs.arrays, facts=np.array(json.dumps(facts)))
    return grid


def _load(stored: Path, name: str, diagnostics: list[Diagnostic]) -> RunGrid:
    """The archive's checksums show any damage."""
    with np.load(stored) as archive:
        facts = json.loads(archive["facts"].item())
        runs = Runs(*(archive[f"arr_{index}"] for index in range(len(fields(Runs)))))
    plain: dict[str, Any] = {key: facts[key] for key in _PLAIN} | {"units": tuple(facts["units"])}
    grid = RunGrid(name=name, transform=Affine(*facts["transform"]), crs=CRS.from_wkt(facts["crs"]), runs=runs, **plain)
    diagnostics += [stored_diagnostic(diagnostic) for diagnostic in facts["cautions"]]
    return grid

"""Makes Dask look as if it were not installed.

xarray imports Dask wherever it finds it, which takes a second, and only a cluster needs it. This uses Python's import
protocol alone, so every library sees just what it sees on a machine without Dask.
"""

import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType

_PACKAGES = ("dask", "distributed")


class _FinderWithoutDask(PathFinder):
    @classmethod
    def find_spec(
        cls, fullname: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if fullname in _PACKAGES:
            return None
        return super().find_spec(fullname, path, target)


def hide_dask() -> None:
    """Where Python finds its modules in another way, Dask stays in sight, which only costs time."""
    if PathFinder in sys.meta_path and "dask" not in sys.modules:
        sys.meta_path[sys.meta_path.index(PathFinder)] = _FinderWithoutDask

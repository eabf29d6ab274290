"""Ground risk of drone flights. The names below are public; every submodule is internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from groundrisk_cli.version import __version__

if TYPE_CHECKING:
    from groundrisk_cli.diagnostics.errors import InputError
    from groundrisk_cli.engine.preparation.case import load_mission
    from groundrisk_cli.features.assess.compute import assess
    from groundrisk_cli.features.assess.result import Assessment
    from groundrisk_cli.features.sweep.compute import sweep
    from groundrisk_cli.spec.mission import Mission

__all__ = ["Assessment", "InputError", "Mission", "__version__", "assess", "load_mission", "sweep"]

# Imported on first use, so that `groundrisk --help` loads neither Numba nor xarray.
_HOMES = {
    "Assessment": "features.assess.result",
    "assess": "features.assess.compute",
    "load_mission": "engine.preparation.case",
    "sweep": "features.sweep.compute",
    "InputError": "diagnostics.errors",
    "Mission": "spec.mission",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__

"""make test-newest, test-oldest and test-windows: runs tests/platforms on the installed wheel, and compares figures."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from scripts.platforms import environments
from scripts.platforms.environments import Environment
from scripts.platforms.supported import ROOT

_PLATFORMS = {"newest": environments.newest, "oldest": environments.oldest, "windows": environments.windows}
_MISSIONS = (ROOT / "sample_missions/kolding-aalborg.yaml", ROOT.parent / "shared/reference-mission.yaml")
_FIGURES = ("fatalities_per_hour", "fatalities_per_flight", "peak_fatalities_per_hour")
_TOLERANCE = 1e-5  # kernels work in single precision, and each compiler orders their sums in its own way
_SHOW_VERSIONS = (
    "import sys; from importlib.metadata import version; "
    "print(sys.platform, 'Python', sys.version.split()[0], *(f'{n} {version(n)}' for n in sys.argv[1:]))"
)


def main(name: str) -> None:
    if not all(mission.exists() for mission in _MISSIONS):
        sys.exit("This needs the reference mission and its data in ../shared.")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch)
        there = _PLATFORMS[name](folder, _build_wheel(folder))
        print(there.run("-c", _SHOW_VERSIONS, "numba", "numpy", "xarray", "netCDF4", "typer", cwd=folder), flush=True)
        print(there.run("-m", "pytest", "-q", "-p", "no:cacheprovider", "tests/platforms", cwd=ROOT), flush=True)
        here = Environment((sys.executable,), dict(os.environ))
        for mission in _MISSIONS:
            _compare(mission, _figures(here, mission, folder), _figures(there, mission, folder))


def _build_wheel(folder: Path) -> Path:
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    return next(folder.glob("*.whl"))


def _figures(environment: Environment, mission: Path, folder: Path) -> list[float]:
    """Of the total, and of each event. Run away from the checkout, so that the installed package is used."""
    environment.run("-m", "groundrisk_cli", "assess", os.path.relpath(mission, folder), "--out=results", cwd=folder)
    summary = json.loads((folder / "results/summary.json").read_text(encoding="utf-8"))
    return [part[key] for part in (summary, *summary["events"].values()) for key in _FIGURES]


def _compare(mission: Path, expected: list[float], found: list[float]) -> None:
    differences = [abs(value / usual - 1) for usual, value in zip(expected, found, strict=True)]
    print(f"{mission.name}: the figures differ from those with the tested versions by {max(differences):.1e} at most")
    if not all(difference <= _TOLERANCE for difference in differences):
        sys.exit(f"That is more than {_TOLERANCE:g}.")


if __name__ == "__main__":
    main(*sys.argv[1:])

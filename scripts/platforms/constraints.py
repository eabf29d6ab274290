"""make constraints: writes the newest versions that have wheels, as names and versions only."""

import subprocess
import sys
from pathlib import Path

from scripts.platforms.supported import ROOT, pythons

_USUAL = ROOT / "constraints.txt"
# Each needs a few libraries that the others do not.
_SYSTEMS = ("linux", "windows")


def main() -> None:
    oldest, *later = pythons()
    _USUAL.write_text(_newest_versions(oldest), encoding="utf-8")
    for stale in ROOT.glob("constraints-*.txt"):
        stale.unlink()
    for python in later:
        if _resolve(python, "linux", "--constraint", _USUAL).returncode:
            (ROOT / f"constraints-{python}.txt").write_text(_newest_versions(python), encoding="utf-8")


def _newest_versions(python: str) -> str:
    """Where the systems differ, the version is that of the first."""
    lines: dict[str, str] = {}
    for system in _SYSTEMS:
        resolved = _resolve(python, system)
        if resolved.returncode:
            sys.exit(resolved.stderr)
        for line in resolved.stdout.splitlines():
            lines.setdefault(line.partition("==")[0], line)
    return "".join(f"{lines[name]}\n" for name in sorted(lines))


def _resolve(python: str, system: str, *flags: str | Path) -> subprocess.CompletedProcess[str]:
    command: list[str | Path] = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--extra=dev"]
    command += [f"--python-version={python}", f"--python-platform={system}", "--only-binary=:all:"]
    command += ["--no-header", "--no-annotate", *flags]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


if __name__ == "__main__":
    main()

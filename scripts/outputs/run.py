"""Compares the outputs of this checkout with those of a commit: python -m scripts.outputs.run COMMIT [GROUP ...]"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from scripts.outputs.commands import command_groups
from scripts.outputs.record import SHARED

_ROOT = Path(__file__).parents[2]
_KEPT = _ROOT / "build/outputs"


def record(package_folder: Path, groups: list[str], into: Path) -> None:
    """Saves the outputs of the groundrisk in that folder. They appear in `into` only when they are whole."""
    into.mkdir(parents=True, exist_ok=True)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(package_folder), str(_ROOT)])}
    environment["OPENBLAS_NUM_THREADS"] = "1"  # as the command sets it. More threads change the last digit of a sum
    with tempfile.TemporaryDirectory(dir=into) as draft:
        command = [sys.executable, "-P", "-m", "scripts.outputs.record", draft, *groups]
        subprocess.run(command, env=environment, check=True)
        for group in groups:
            shutil.rmtree(into / group, ignore_errors=True)
            Path(draft, group).rename(into / group)


def outputs_of_commit(revision: str, groups: list[str]) -> Path:
    """The folder of a commit's outputs. They are kept, so each group is run only once."""
    commit = subprocess.check_output(["git", "rev-parse", "--short", revision], cwd=_ROOT, text=True).strip()
    folder = _KEPT / commit
    if missing := [group for group in groups if not (folder / group).is_dir()]:
        product = ["groundrisk_cli", "configs", "sample_missions"]
        archive = subprocess.check_output(["git", "archive", commit, *product], cwd=_ROOT)
        with tempfile.TemporaryDirectory() as checkout:
            subprocess.run(["tar", "-x", "-C", checkout], input=archive, check=True)
            record(Path(checkout), missing, folder)
    return folder


def main(revision: str, *chosen: str) -> int:
    """Prints each difference. Gives the exit code, which is 1 if there is any."""
    groups = list(chosen or command_groups(SHARED))
    before = outputs_of_commit(revision, groups)
    after = _KEPT / "now"
    record(_ROOT, groups, after)
    changed = [group for group in groups if subprocess.call(["diff", "-ru1", before / group, after / group])]
    print(f"These groups differ: {', '.join(changed)}" if changed else f"All {len(groups)} groups are the same.")
    return int(bool(changed))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

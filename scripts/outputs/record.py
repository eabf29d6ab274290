"""Runs groups of commands with the groundrisk that Python finds first, and saves all that they print and write."""

import contextlib
import os
import re
import shlex
import sys
import tempfile
from pathlib import Path

import groundrisk_cli
from groundrisk_cli.__main__ import main
from scripts.outputs.commands import command_groups
from scripts.outputs.readable import as_text

SHARED = (Path(__file__).parents[3] / "shared").resolve()
_COMPILING = re.compile(r"^Compiling numerical kernels.*\n", re.MULTILINE)


def record_group(commands: list[list[str]], into: Path) -> None:
    """Writes a text file for the terminal, and one for each file that the commands leave."""
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        folder = Path.cwd()
        (folder / "shared").symlink_to(SHARED)
        os.environ["GROUNDRISK_CACHE_DIR"] = str(folder / ".cache")
        os.environ["GROUNDRISK_GHS_POP_URL"] = (folder / ".no-downloads").as_uri()
        texts = {Path("terminal"): "".join(map(_transcript, commands))}
        for path in folder.rglob("*"):
            name = path.relative_to(folder)
            if path.is_file() and name.parts[0] not in ("shared", ".cache"):
                texts[name] = as_text(path)
    checkout = Path(groundrisk_cli.__file__).parents[1]
    for name, text in texts.items():
        target = into / f"{name}.txt"
        target.parent.mkdir(parents=True, exist_ok=True)
        portable = text.replace(str(folder), "<folder>").replace(str(checkout), "<checkout>")
        target.write_text(portable, encoding="utf-8")


def _transcript(arguments: list[str]) -> str:
    """All commands run in this one process, which saves the seconds of each start."""
    sys.argv = ["groundrisk", *arguments]
    code: object = 0
    with (
        tempfile.TemporaryFile("w+", encoding="utf-8") as stdout,
        tempfile.TemporaryFile("w+", encoding="utf-8") as stderr,
    ):
        with contextlib.redirect_stdout(stdout), contextlib.redirect_stderr(stderr):
            try:
                main()
            except SystemExit as end:
                code = end.code
        stdout.seek(0)
        stderr.seek(0)
        printed = stdout.read()
        if "--json" in arguments:
            printed = printed.replace(', "', ',\n"')
        errors = _COMPILING.sub("", stderr.read())
    return f"$ {shlex.join(sys.argv)}\n{printed}-- standard error\n{errors}-- exit code {code}\n\n"


if __name__ == "__main__":
    destination = Path(sys.argv[1])
    groups = command_groups(SHARED)
    for group in sys.argv[2:]:
        record_group(groups[group], destination / group)

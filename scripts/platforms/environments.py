"""Installs the wheel as users get it: with the newest libraries, with the oldest, and on Windows."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from scripts.platforms.supported import ROOT, USER_EXTRAS, oldest_libraries, pythons

_UV = (sys.executable, "-m", "uv", "--quiet")
_TEST_TOOLS = ("pytest", "hypothesis")
# A later Typer needs pydantic, whose library does not load in Debian's Wine 8.
_TYPER_FOR_WINE = "typer==0.20.0"
# Wine 8 miscounts empty messages in a pipe, which hangs any ProcessPoolExecutor. Windows does not, so this is for Wine.
_NO_EMPTY_MESSAGES = """
from multiprocessing.connection import PipeConnection
send = PipeConnection.send_bytes
PipeConnection.send_bytes = lambda self, message, *more: send(self, message or b" ", *more)
"""
# Bytecode is written as it is needed, which is quicker than compiling every library.
_VARIABLES = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}


@dataclass(frozen=True)
class Environment:
    python: tuple[str | Path, ...]  # the command that starts it
    variables: dict[str, str]

    def run(self, *arguments: str | Path, cwd: Path) -> str:
        """Gives what it printed. Ends this script if it fails."""
        # Windows' Python cannot use the streams that Wine inherits, but it can use pipes.
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        done = subprocess.run([*self.python, *arguments], cwd=cwd, env=self.variables, **pipes)  # type: ignore[call-overload]
        printed: str = done.stdout.decode(errors="replace")
        if done.returncode:
            sys.exit(printed or f"Python ended with the code {done.returncode}.")
        return printed


def newest(folder: Path, wheel: Path) -> Environment:
    return _on_this_system(folder, pythons()[-1], [_with_extras(wheel)])


def oldest(folder: Path, wheel: Path) -> Environment:
    return _on_this_system(folder, pythons()[0], [_with_extras(wheel), *oldest_libraries()])


def windows(folder: Path, wheel: Path) -> Environment:
    wine = _tool("wine", "Debian's packages wine and wine64")
    version = pythons()[0]
    home = folder / "Søren Łódź"  # as a home folder may be
    _create_python(home, version, "--platform=win-64")
    target = f"--target={home / 'Lib/site-packages'}", "--python-platform=windows", f"--python-version={version}"
    libraries = f"--requirements={ROOT / 'pyproject.toml'}", *(f"--extra={extra}" for extra in USER_EXTRAS)
    tested = f"--constraints={ROOT / 'constraints.txt'}"
    install = *_UV, "pip", "install", "--only-binary=:all:", *target
    _call(*install, tested, *libraries, *_TEST_TOOLS, "pip")
    _call(*install, _TYPER_FOR_WINE)
    (home / "Lib/site-packages/sitecustomize.py").write_text(_NO_EMPTY_MESSAGES, encoding="utf-8")
    variables = {
        "WINEPREFIX": str(folder / "wine"),
        "WINEDEBUG": "-all",
        # Wine's own C runtime lacks functions that NumPy needs. Mono and Gecko would be downloaded, and are not needed.
        "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml=",
        "LC_ALL": "C.UTF-8",
    }
    environment = Environment((wine, home / "python.exe"), _VARIABLES | variables)
    # By Windows' own pip, which makes groundrisk.exe.
    environment.run("-m", "pip", "--isolated", "install", "--no-deps", "--no-index", wheel.name, cwd=wheel.parent)
    return environment


def _on_this_system(folder: Path, version: str, requirements: list[str]) -> Environment:
    _create_python(folder / "python", version)
    python = folder / "python/bin/python"
    _call(*_UV, "pip", "install", f"--python={python}", *requirements, *_TEST_TOOLS)
    return Environment((python,), _VARIABLES)


def _with_extras(wheel: Path) -> str:
    return f"{wheel}[{','.join(USER_EXTRAS)}]"


def _create_python(folder: Path, version: str, *flags: str) -> None:
    create = _tool("micromamba", "conda-forge's package micromamba"), "create", "--yes", "--quiet"
    _call(*create, f"--prefix={folder}", "--override-channels", "--channel=conda-forge", *flags, f"python={version}")


def _tool(name: str, source: str) -> str:
    return shutil.which(name) or sys.exit(f"{name} is not on the PATH. Install it from {source}.")


def _call(*command: str | Path) -> None:
    subprocess.run(command, check=True)

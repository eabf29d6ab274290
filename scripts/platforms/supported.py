"""What the project says that it runs on."""

import re
import tomllib
from importlib.metadata import metadata
from pathlib import Path

ROOT = Path(__file__).parents[2]
USER_EXTRAS = ("cluster", "sim")
_PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def pythons() -> list[str]:
    """From the oldest that pyproject.toml allows to the newest that the installed Numba supports."""
    oldest = int(_PROJECT["requires-python"].removeprefix(">=3."))
    classifiers = "\n".join(metadata("numba").get_all("Classifier", []))
    newest = max(map(int, re.findall(r"Python :: 3\.(\d+)", classifiers)))
    return [f"3.{minor}" for minor in range(oldest, newest + 1)]


def oldest_libraries() -> list[str]:
    """Each library that a user installs, at exactly its lower bound."""
    requirements = list(_PROJECT["dependencies"])
    for extra in USER_EXTRAS:
        requirements += _PROJECT["optional-dependencies"][extra]
    return [requirement.replace(">=", "==") for requirement in requirements]

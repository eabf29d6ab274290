"""Looks the catalogue's entries up by their codes."""

import pkgutil
from collections.abc import Mapping
from functools import cache
from importlib import import_module

from groundrisk_cli.diagnostics import catalogue
from groundrisk_cli.diagnostics.diagnostic import Code, Diagnostic


@cache
def all_codes() -> dict[str, Code]:
    """Every entry of every file of the catalogue, by name."""
    codes: dict[str, Code] = {}
    for file in pkgutil.iter_modules(catalogue.__path__):
        for value in vars(import_module(f"{catalogue.__name__}.{file.name}")).values():
            if isinstance(value, Code) and codes.setdefault(value.name, value) is not value:
                raise AssertionError(f"{value.name} is defined twice")
    return codes


def stored_diagnostic(stored: Mapping[str, object]) -> Diagnostic:
    """One that was read from a file. Format 1 may lack the severity, and then the code's usual one holds."""
    name = str(stored["code"])
    severity = stored.get("severity")
    if severity is None and name in all_codes():
        severity = all_codes()[name].severity
    return Diagnostic(name, str(stored["message"]), "note" if severity == "note" else "warning")

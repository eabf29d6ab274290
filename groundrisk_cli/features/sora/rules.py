"""Looks things up in the regulation's tables."""

import tomllib
from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from pathlib import Path
from typing import Any

RULES: dict[str, Any] = tomllib.loads(Path(__file__).with_name("sora-2.5-easa-2025.toml").read_text(encoding="utf-8"))
_INTRINSIC = RULES["intrinsic"]
BANDS: list[float] = _INTRINSIC["below"]
CONTROLLED = -1  # as a row
OUT_OF_SCOPE = "out_of_scope"  # as a level of containment
OUT_OF_SCOPE_VERDICT = {
    "status": "exceeded",
    "reason": "containment is out of scope, so the operation is not in the specific category (S.4.8.4)",
}
_LEVELS = {"L": "low", "M": "medium", "H": "high", "X": OUT_OF_SCOPE}
_ASSEMBLIES = ("small", "medium", "large")
_FOOT = 0.3048


def column_of(dimension: float, speed: float) -> int | None:
    """The limits are taken as inclusive."""
    column = max(bisect_left(_INTRINSIC["dimension"], dimension), bisect_left(_INTRINSIC["speed"], speed))
    return column if column < len(_INTRINSIC["speed"]) else None


def row_of(density: float) -> int:
    return bisect_right(BANDS, density)


def intrinsic_class(row: int, column: int | None) -> int | None:
    """None is outside SORA."""
    classes: list[int] = _INTRINSIC["controlled"] if row == CONTROLLED else _INTRINSIC["classes"][row]
    return classes[column] if column is not None and column < len(classes) else None


def is_light(mass: float, speed: float) -> bool:
    return bool(mass <= _INTRINSIC["light"]["mass"] and speed <= _INTRINSIC["light"]["speed"])


def window_for(top: float) -> float:
    """The side of the smoothing window, for an operational volume that high."""
    sides = RULES["grid"]["side"]
    return float(sides[min(bisect_left(RULES["grid"]["top_ft"], round(top / _FOOT, 6)), len(sides) - 1)])


def credit(mitigations: Mapping[str, str]) -> int:
    return sum(RULES["mitigations"][name][level] for name, level in mitigations.items())


def final_class(intrinsic: int, column: int, mitigations: Mapping[str, str]) -> int:
    """No mitigation goes below controlled ground, and that floor raises no class."""
    return max(intrinsic - credit(mitigations), min(int(_INTRINSIC["controlled"][column]), intrinsic))


def sail_of(final: int, arc: str) -> int | None:
    """None is the certified category."""
    sails: list[int] = RULES["sail"][arc]
    return sails[final - 1] if final <= len(sails) else None


def adjacent_distance(speed: float) -> float:
    rule = RULES["adjacent"]
    return float(min(max(rule["time"] * speed, rule["least"]), rule["most"]))


def containment_table(dimension: float, speed: float, sheltered: bool) -> dict[str, Any] | None:
    """The first that fits. One for people in the open holds for the sheltered too."""
    fits = (
        table
        for table in RULES["containment"]
        if dimension <= table["dimension"] and speed < table["speed_below"] and sheltered >= table["sheltered"]
    )
    return next(fits, None)


def containment_level(table: Mapping[str, Any] | None, density: float, assembly: float, sail: int) -> str:
    small, medium = RULES["adjacent"]["assembly_sizes"]
    size = (assembly >= small) + (assembly > medium)
    rows = table["rows"] if table else []
    levels = [levels for below, largest, levels in rows if density < below and size <= _ASSEMBLIES.index(largest)]
    return _LEVELS[levels[-1][sail - 1] if levels else "X"]

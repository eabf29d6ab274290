"""Runs that are held against each other, summed, swept, or read back."""

from collections.abc import Iterable
from pathlib import Path

from groundrisk_cli.diagnostics.diagnostic import Code, Diagnostic
from groundrisk_cli.diagnostics.errors import quoted

BASELINE_DIFFERS = Code("baseline_differs", "warning")
OPERATION_NOT_SUMMED = Code("operation_not_summed", "warning")
OPERATION_NOT_YEARLY = Code("operation_not_yearly", "warning")
OPERATION_OUTDATED = Code("operation_outdated", "warning")
KEY_HAS_NO_EFFECT = Code("key_has_no_effect", "warning")
NO_MAPS = Code("no_maps", "note")


def baseline_of_other_mission(name: str) -> Diagnostic:
    """`name` is the baseline's."""
    return BASELINE_DIFFERS.says(f"The baseline is of another mission, {quoted(name)}.")


def baseline_of_other_population(population: str) -> Diagnostic:
    """`population` is the baseline's."""
    return BASELINE_DIFFERS.says(
        f"The baseline rests on another population, {quoted(population)}, so the figures may not compare."
    )


def baseline_has_more_events(events: Iterable[str]) -> Diagnostic:
    """A figure can fall only because these are gone."""
    return BASELINE_DIFFERS.says(f"The baseline assessed events that this run leaves out: {', '.join(events)}.")


def operation_not_summed() -> Diagnostic:
    """People under a shared corridor bear the risk of every mission."""
    return OPERATION_NOT_SUMMED.says(
        "Limits per year were held against each mission alone. Add --maps to hold them against the sum."
    )


def operation_not_yearly() -> Diagnostic:
    """Other missions of the call have `flights_per_year`."""
    return OPERATION_NOT_YEARLY.says(
        "Some missions have no flights_per_year, so the operation has no sum per year, and no verdict."
    )


def operation_outdated(folder: Path) -> Diagnostic:
    """This run wrote no sum."""
    return OPERATION_OUTDATED.says(f"{folder} holds the sum of an earlier run, not of these results.")


def keys_have_no_effect(keys: Iterable[str]) -> Diagnostic:
    """A sweep varies keys that its figures do not depend on."""
    return KEY_HAS_NO_EFFECT.says(
        f"{', '.join(keys)} changes no figure here. With limits.sail, `sora` sets each case's status."
    )


def no_maps() -> Diagnostic:
    """`report` was given results that were made without --maps."""
    return NO_MAPS.says(
        "These results have no maps, so the report shows no people, footprints or contours of individual risk. "
        "`groundrisk assess --report` gives them."
    )

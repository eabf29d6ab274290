"""What a comparison gives. Each TypedDict is the JSON that users get, key for key."""

from typing import TypedDict

from groundrisk_cli.diagnostics.diagnostic import Severity


class ComparedFigure(TypedDict):
    """A figure of both runs, in its own unit. That of an event, class or zone is in fatalities per flight hour."""

    name: str  # such as "fatalities_per_flight" or "events.glide"
    before: float | None  # None if that run has no such figure
    after: float | None
    change: float | None  # after / before - 1; None if either is missing, or `before` is 0


class ComparedText(TypedDict):
    """An input with its unit, or the status of a limit, in both runs."""

    name: str
    before: str | None  # None if that run lacks it
    after: str | None


class ComparedDiagnostic(ComparedText):
    """A warning or note that only one of the runs has. `name` is its code, and that run's text is its message."""

    severity: Severity


class Comparison(TypedDict):
    """compare.json, which `compare --json` prints too."""

    format: int  # the version of the file's format
    names: list[str]  # of the two missions: before, then after
    figures: list[ComparedFigure]  # all of them, starting with the fatalities per hour and per flight
    inputs: list[ComparedText]  # only those that changed
    limits: list[ComparedText]  # all of them
    warnings: list[ComparedDiagnostic]  # warnings, then notes

"""groundrisk footprint"""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated

import typer

from groundrisk_cli.cli.exits import Exit
from groundrisk_cli.cli.options import AsJson, MissionFile, Overrides, Quiet, StudyFolder, Threads

if TYPE_CHECKING:
    from groundrisk_cli.spec.events import Event

_PAST_THE_END = 0.05  # s that `--at` may pass the landing by, since messages round the duration to a tenth


def footprint(
    mission: MissionFile,
    event: Annotated[
        str | None, typer.Option(metavar="NAME", help="One of the mission's events. Default: its only one.")
    ] = None,
    at: Annotated[
        str | None, typer.Option(metavar="SECONDS", help="Since take-off, or such as `5 min`. Default: half way.")
    ] = None,
    out: StudyFolder = None,
    overrides: Overrides = None,
    as_json: AsJson = False,
    threads: Threads = None,
    quiet: Quiet = False,
) -> None:
    """Show where one failure would land, and how hard."""
    from groundrisk_cli.cli.study import Study
    from groundrisk_cli.diagnostics.errors import Problems, Where
    from groundrisk_cli.engine.preparation.case import read_flight
    from groundrisk_cli.features.footprint import compute
    from groundrisk_cli.features.footprint.files import FILE_NAMES, footprint_files
    from groundrisk_cli.features.footprint.text import footprint_overview

    study = Study("footprint", mission, out, as_json=as_json, quiet=quiet)

    def work() -> Exit:
        loaded, flight, terrain = read_flight(mission, overrides or [], events=True)
        problems = Problems()
        with problems.gather(Where("--event")):
            chosen_event = _choose_event(event, loaded.events)
        with problems.gather(Where("--at")):
            time = _parse_time(at, flight.duration)
        problems.raise_any()
        study.will_write(FILE_NAMES, loaded.input_files)
        result = compute.footprint(loaded, flight, terrain, chosen_event, time)
        return study.finish(result.summary, footprint_overview(result.summary), footprint_files(result))

    raise typer.Exit(study.run(work))


def _choose_event(name: str | None, events: Iterable["Event"]) -> "Event":
    from groundrisk_cli.diagnostics.errors import InvalidValue, quoted, suggestion

    by_name = {event.name: event for event in events}
    if name is None and len(by_name) > 1:
        raise InvalidValue(f"is missing. Use one of: {', '.join(by_name)}.")
    if not name:
        return next(iter(by_name.values()))
    if name not in by_name:
        raise InvalidValue(f"{quoted(name)} is no event of this mission. {suggestion(name, by_name)}")
    return by_name[name]


def _parse_time(text: str | None, duration: float) -> float:
    """Seconds since take-off, in a flight of that `duration` [s]."""
    from groundrisk_cli.diagnostics.errors import InvalidValue
    from groundrisk_cli.spec.units import TIME, parse_quantity

    if text is None:
        return duration / 2
    time = parse_quantity(text, TIME)
    if not 0 <= time <= duration + _PAST_THE_END:
        raise InvalidValue(f"{time:g} s is not within the flight. Give a time from 0 to {duration:.1f} s.")
    return time

"""groundrisk footprint"""

from functools import partial
from typing import Annotated

import typer

from groundrisk_cli.cli.exits import Exit
from groundrisk_cli.cli.options import AsJson, MissionFile, Overrides, Quiet, StudyFolder, Threads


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
    from groundrisk_cli.cli.study import Files, Study
    from groundrisk_cli.diagnostics.errors import InvalidValue, Problems, Where, quoted, suggestion
    from groundrisk_cli.engine.preparation.case import read_flight
    from groundrisk_cli.features.footprint import compute as studied
    from groundrisk_cli.features.footprint.page import footprint_page
    from groundrisk_cli.features.footprint.text import footprint_overview
    from groundrisk_cli.output.netcdf import write_grids
    from groundrisk_cli.output.staged_writes import text_file
    from groundrisk_cli.spec.units import TIME, parse_quantity

    study = Study("footprint", mission, out, as_json=as_json, quiet=quiet)

    def work() -> Exit:
        read, flight, terrain = read_flight(mission, overrides or [], events=True)
        events, problems = {each.name: each for each in read.events}, Problems()
        name, time = event or next(iter(events)), flight.duration / 2
        if event is None and len(events) > 1:
            problems.add(Where("--event"), f"is missing. Use one of: {', '.join(events)}.")
        elif name not in events:
            problems.add(Where("--event"), f"{quoted(name)} is no event of this mission. {suggestion(name, events)}")
        with problems.gather(Where("--at")):
            time = time if at is None else parse_quantity(at, TIME)
            if not 0 <= time <= flight.duration + 0.05:
                raise InvalidValue(
                    f"{time:g} s is not within the flight. Give a time from 0 to {flight.duration:.1f} s."
                )
        problems.raise_any()
        study.will_write(["footprint.nc", "footprint.html"], read.input_files)
        found = studied.footprint(read, flight, terrain, events[name], time)
        files: Files = {
            "footprint.nc": partial(write_grids, found.dataset),
            "footprint.html": text_file(footprint_page(found)),
        }
        return study.finish(found.summary, footprint_overview(found.summary), files)

    raise typer.Exit(study.run(work))

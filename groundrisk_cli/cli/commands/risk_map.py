"""groundrisk map"""

from typing import Annotated

import typer

from groundrisk_cli.cli.exits import Exit
from groundrisk_cli.cli.options import AsJson, MissionFile, Overrides, Quiet, StudyFolder, Threads
from groundrisk_cli.diagnostics.errors import InvalidValue, Problems, Where, quoted
from groundrisk_cli.spec.units import ANGLE, LENGTH, Range


def risk_map(
    mission: MissionFile,
    bounds: Annotated[
        str | None, typer.Option(metavar="W,S,E,N", help="The region, in degrees. Default: around the route.")
    ] = None,
    cell_size: Annotated[
        str | None, typer.Option(metavar="METRES", help="Default: 100, or less for a small region.")
    ] = None,
    heading: Annotated[
        str | None, typer.Option(metavar="DEGREES", help="From true north. Default: the mean and the worst of 24.")
    ] = None,
    height: Annotated[
        str | None, typer.Option(metavar="METRES", help="Above the ground. Default: the route's usual height.")
    ] = None,
    out: StudyFolder = None,
    overrides: Overrides = None,
    as_json: AsJson = False,
    threads: Threads = None,
    quiet: Quiet = False,
) -> None:
    """Map the fatalities per hour of flying over each place."""
    from groundrisk_cli.cli.study import Study
    from groundrisk_cli.engine.preparation.case import read_flight
    from groundrisk_cli.features.risk_map import compute as studied
    from groundrisk_cli.features.risk_map.page import risk_map_page
    from groundrisk_cli.features.risk_map.text import map_overview
    from groundrisk_cli.output.gis.rasters import field_raster
    from groundrisk_cli.output.staged_writes import text_file

    study = Study("map", mission, out, as_json=as_json, quiet=quiet)

    def work() -> Exit:
        problems, region = Problems(), None
        with problems.gather(Where("--bounds")):
            region = None if bounds is None else _bounds(bounds)
        numbers = [
            _number(flag, text, allowed, problems)
            for flag, text, allowed in (
                ("--cell-size", cell_size, Range(LENGTH, 1, 1e5)),
                ("--heading", heading, Range(ANGLE, 0, 360)),
                ("--height", height, Range(LENGTH, 1, 30_000)),
            )
        ]
        problems.raise_any()
        read, flight, _ = read_flight(mission, overrides or [], events=True)
        study.will_write(["risk_map.tif", "risk_map.html"], read.input_files)
        with study.output.progress("Mapping") as progress:
            found = studied.risk_map(read, flight, studied.MapRequest(region, *numbers), threads, progress)
        files = {
            "risk_map.tif": field_raster(found.grid, found.bands),
            "risk_map.html": text_file(risk_map_page(found)),
        }
        return study.finish(found.summary, map_overview(found.summary), files)

    raise typer.Exit(study.run(work))


def _number(flag: str, text: str | None, allowed: Range, problems: Problems) -> float | None:
    with problems.gather(Where(flag)):
        return None if text is None else allowed.parse(text)
    return None


def _bounds(text: str) -> tuple[float, float, float, float]:
    try:
        west, south, east, north = map(float, text.replace(",", " ").split())
    except ValueError:
        raise InvalidValue(
            f"{quoted(text)} is not west,south,east,north. Give four numbers, as 9.3,55.9,9.9,56.3."
        ) from None
    if not (abs(west) <= 180 and abs(east) <= 180 and west != east and -90 <= south < north <= 90):
        raise InvalidValue(
            f"{quoted(text)} is no region. Give west,south,east,north in degrees, with south below north."
        )
    return west, south, east, north

"""groundrisk map"""

from typing import TYPE_CHECKING, Annotated

import typer

from groundrisk_cli.cli.exits import Exit
from groundrisk_cli.cli.options import AsJson, MissionFile, Overrides, Quiet, StudyFolder, Threads
from groundrisk_cli.diagnostics.errors import InvalidValue, Problems, Where, quoted
from groundrisk_cli.spec.units import ANGLE, LENGTH, Range

if TYPE_CHECKING:
    from groundrisk_cli.features.risk_map.region import MapBounds

_CELL_SIZES = Range(LENGTH, 1, 1e5)  # m
_HEADINGS = Range(ANGLE, 0, 360)  # degrees
_HEIGHTS = Range(LENGTH, 1, 30_000)  # m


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
    from groundrisk_cli.features.risk_map import compute
    from groundrisk_cli.features.risk_map.files import FILE_NAMES, map_writers
    from groundrisk_cli.features.risk_map.text import map_overview

    study = Study("map", mission, out, as_json=as_json, quiet=quiet)

    def work() -> Exit:
        problems = Problems()
        request = compute.MapRequest(
            bounds=_parse_bounds(bounds, problems),
            cell=_parse_number("--cell-size", cell_size, _CELL_SIZES, problems),
            heading=_parse_number("--heading", heading, _HEADINGS, problems),
            height=_parse_number("--height", height, _HEIGHTS, problems),
        )
        problems.raise_any()
        loaded, flight, _ = read_flight(mission, overrides or [], events=True)
        study.will_write(FILE_NAMES, loaded.input_files)
        with study.output.progress("Mapping") as progress:
            result = compute.risk_map(loaded, flight, request, threads, progress)
        return study.finish(result.summary, map_overview(result.summary), map_writers(result))

    raise typer.Exit(study.run(work))


def _parse_number(flag: str, text: str | None, allowed: Range, problems: Problems) -> float | None:
    """None if the flag is not given, or has a mistake."""
    if text is not None:
        with problems.gather(Where(flag)):
            return allowed.parse(text)
    return None


def _parse_bounds(text: str | None, problems: Problems) -> "MapBounds | None":
    """None if the flag is not given, or has a mistake."""
    if text is not None:
        with problems.gather(Where("--bounds")):
            return _checked_bounds(text)
    return None


def _checked_bounds(text: str) -> "MapBounds":
    from groundrisk_cli.features.risk_map.region import MapBounds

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
    return MapBounds(west, south, east, north)

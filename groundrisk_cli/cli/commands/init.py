"""groundrisk init"""

import textwrap
from pathlib import Path
from typing import Annotated

import typer

from groundrisk_cli.cli.exits import Exit
from groundrisk_cli.cli.options import Quiet
from groundrisk_cli.diagnostics.diagnostic import Diagnostic, as_entries
from groundrisk_cli.spec.shipped import presets, samples

_SAMPLES = f"A mission ({', '.join(samples())}), or an aircraft to copy ({', '.join(presets())})."
# Click would break a name at its hyphen. It leaves alone a paragraph that starts with \b.
_SAMPLE_HELP = "\b\n" + textwrap.fill(_SAMPLES, 68, break_on_hyphens=False)


def init(
    sample: Annotated[str | None, typer.Argument(metavar="SAMPLE", help=_SAMPLE_HELP)] = None,
    route: Annotated[
        Path | None, typer.Option(metavar="FILE", readable=False, help="A flight plan, line, table or log to fly.")
    ] = None,
    aircraft: Annotated[
        str | None, typer.Option(metavar="NAME", help="With --route: a preset or an aircraft file. Default: phantom.")
    ] = None,
    terrain: Annotated[
        Path | None, typer.Option(metavar="FILE", readable=False, help="With --route: a raster of elevations.")
    ] = None,
    crs: Annotated[str | None, typer.Option(metavar="CODE", help="With --route: the CRS of projected points.")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder to write to. Default: the current one.")
    ] = None,
    quiet: Quiet = False,
) -> None:
    """Write a mission.yaml to start from.

    It is a commented starter, a sample, or a mission that flies your route. No file is overwritten.
    """
    from groundrisk_cli.cli.printing import Output
    from groundrisk_cli.diagnostics.errors import Where, input_error
    from groundrisk_cli.features.init.files import sample_files, write_new_files
    from groundrisk_cli.output.terminal import say

    output = Output(as_json=False, quiet=quiet)
    folder = out or Path()

    def work() -> Exit:
        guesses: list[Diagnostic] = []
        if route and sample:
            raise input_error(Where("--route"), "replaces a sample. Give one of them.")
        if route:
            from groundrisk_cli.features.init.from_route import mission_for_route

            text, guesses = mission_for_route(route, aircraft or "phantom", terrain, crs, folder)
            files = {"mission.yaml": text.encode()}
        elif aircraft or terrain or crs:
            flags = {"--aircraft": aircraft, "--terrain": terrain, "--crs": crs}
            raise input_error(Where(next(filter(flags.get, flags))), "goes with a route. Add --route FILE.")
        else:
            files = sample_files(sample or "starter")
        written = write_new_files(files, folder)
        output.written.append(folder)
        output.warn(as_entries(guesses))
        if output.for_people:
            following = f"groundrisk assess {written[0]}" if "mission.yaml" in files else "name it as `aircraft`"
            say(output.results, f"Wrote {' and '.join(map(str, written))}. Next: {following}")
        return Exit.DONE

    raise typer.Exit(output.run(work))

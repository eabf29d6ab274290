"""groundrisk simulate"""

from typing import Annotated

import typer

from groundrisk_cli.cli.exits import Exit
from groundrisk_cli.cli.options import AsJson, MissionFile, Overrides, Quiet, StudyFolder, Threads
from groundrisk_cli.spec import sizes


def simulate(
    mission: MissionFile,
    runs: Annotated[
        int, typer.Option(min=1, max=sizes.MAX_RUNS, metavar="N", help=f"Failures to fly, up to {sizes.MAX_RUNS:,}.")
    ] = 200,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="The same seed gives the same table.")] = 0,
    out: StudyFolder = None,
    overrides: Overrides = None,
    as_json: AsJson = False,
    threads: Threads = None,
    quiet: Quiet = False,
) -> None:
    """Fly engine failures to the ground in the JSBSim simulator.

    At random moments the engine stops and the controls freeze. The table of crashes is for an event with
    `model: radial`. This needs the `sim` extra.
    """
    from groundrisk_cli.cli.study import Study
    from groundrisk_cli.engine.preparation.case import read_flight
    from groundrisk_cli.features.simulate import compute
    from groundrisk_cli.features.simulate.files import FILE_NAMES, files_to_protect, simulation_files
    from groundrisk_cli.features.simulate.text import simulation_overview

    study = Study("simulate", mission, out, as_json=as_json, quiet=quiet)

    def work() -> Exit:
        loaded, flight, terrain = read_flight(mission, overrides or [], events=False)
        study.will_write(FILE_NAMES, [*loaded.input_files, *files_to_protect(study.folder, study.summary_file)])
        with study.output.progress("Simulating") as progress:
            result = compute.simulate(loaded, flight, terrain, runs, seed, threads, progress)
        return study.finish(result.summary, simulation_overview(result.summary), simulation_files(result))

    raise typer.Exit(study.run(work))

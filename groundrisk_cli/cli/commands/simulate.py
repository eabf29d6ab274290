"""groundrisk simulate"""

from typing import Annotated

import typer

from groundrisk_cli.cli.exits import Exit
from groundrisk_cli.cli.options import AsJson, MissionFile, Overrides, Quiet, StudyFolder, Threads
from groundrisk_cli.spec import sizes

_TABLE = "crashes.csv"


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
    from groundrisk_cli.features.simulate import compute as studied
    from groundrisk_cli.features.simulate.text import simulation_overview
    from groundrisk_cli.output.csv_tables import rows_csv
    from groundrisk_cli.output.staged_writes import text_file

    study = Study("simulate", mission, out, as_json=as_json, quiet=quiet)

    def work() -> Exit:
        read, flight, terrain = read_flight(mission, overrides or [], events=False)
        # A table with no summary beside it is the user's own, and may be of real crashes.
        own = [] if (study.folder / study.summary_file).exists() else [study.folder / _TABLE]
        study.will_write([_TABLE], [*read.input_files, *own])
        with study.output.progress("Simulating") as progress:
            found = studied.simulate(read, flight, terrain, runs, seed, threads, progress)
        return study.finish(
            found.summary, simulation_overview(found.summary), {_TABLE: text_file(rows_csv(found.rows))}
        )

    raise typer.Exit(study.run(work))

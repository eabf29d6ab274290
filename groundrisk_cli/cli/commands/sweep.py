"""groundrisk sweep"""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from groundrisk_cli.cli.exits import Exit, exit_code_of, worst
from groundrisk_cli.cli.options import AsJson, MissionFile, Overrides, Quiet, Scheduler, StudyFolder, Threads

_ROWS_SHOWN = 30


def sweep(
    mission: MissionFile,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUES", help="Such as wind.speed=3,5,7 or 0:10:2. Several give a full grid."),
    ] = None,
    cases: Annotated[
        Path | None, typer.Option(metavar="FILE", readable=False, help="A table with a column a key, and a row a case.")
    ] = None,
    scheduler: Scheduler = None,
    out: StudyFolder = None,
    overrides: Overrides = None,
    as_json: AsJson = False,
    threads: Threads = None,
    quiet: Quiet = False,
) -> None:
    """Assess many cases of a mission.

    After an interruption, the same command does only what is left.
    """
    from groundrisk_cli.cli.study import Files, Study
    from groundrisk_cli.diagnostics.errors import Problems, Where, input_error
    from groundrisk_cli.features.sweep.compute import sweep_dataset, sweep_summary
    from groundrisk_cli.features.sweep.files import write_cases
    from groundrisk_cli.features.sweep.page import sweep_page
    from groundrisk_cli.features.sweep.planning import plan
    from groundrisk_cli.features.sweep.text import sweep_overview
    from groundrisk_cli.output.netcdf import write_cases_netcdf
    from groundrisk_cli.output.staged_writes import text_file
    from groundrisk_cli.spec.variations import ONE_CASE, VARY, key_and_values, listed_values, read_cases

    study = Study("sweep", mission, out, as_json=as_json, quiet=quiet)

    def work() -> Exit:
        if not (vary or cases):
            raise input_error(
                Where(VARY), "is missing. Give it, such as --vary wind.speed=3,5,7; or give --cases FILE."
            )
        grid, problems = read_cases(cases) if cases else ONE_CASE, Problems()
        for text in vary or []:
            with problems.gather(Where(VARY, key=text.partition("=")[0][:80])):
                key, values = key_and_values(text)
                grid = grid.crossed_with(key, listed_values(values))
        problems.raise_any()
        planned = plan(mission, overrides or [], grid)
        study.will_write(["sweep.nc", "sweep.csv", "sweep.html"], [*planned.inputs, *filter(None, [cases])])
        outcome, failed = study.calculate(planned, threads, scheduler)
        summary = sweep_summary(outcome)
        files: Files = {
            "sweep.nc": lambda path: write_cases_netcdf(sweep_dataset(outcome), path),
            "sweep.csv": partial(write_cases, outcome),
            "sweep.html": text_file(sweep_page(summary, outcome)),
        }
        study.finish(summary, sweep_overview(summary, outcome, _ROWS_SHOWN), files)
        statuses = [(status, "") for status in ("exceeded", "inconclusive") if summary["statuses"][status]]
        study.say_unless_shown([f"{summary['statuses'][status]:,} cases: {status}." for status, _ in statuses])
        return worst([failed, exit_code_of(statuses)])

    raise typer.Exit(study.run(work))

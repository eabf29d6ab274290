"""groundrisk sweep"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from groundrisk_cli.cli.exits import Exit, worst
from groundrisk_cli.cli.options import AsJson, MissionFile, Overrides, Quiet, Scheduler, StudyFolder, Threads

if TYPE_CHECKING:
    from groundrisk_cli.spec.variations import Cases

_ROWS_SHOWN = 30  # in the terminal
_EXIT_BY_STATUS = {"exceeded": Exit.EXCEEDED, "inconclusive": Exit.INCONCLUSIVE}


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
    from groundrisk_cli.cli.study import Study
    from groundrisk_cli.features.sweep.files import FILE_NAMES, sweep_writers
    from groundrisk_cli.features.sweep.planning import plan_sweep
    from groundrisk_cli.features.sweep.summary import sweep_summary
    from groundrisk_cli.features.sweep.text import sweep_overview, unmet_lines

    study = Study("sweep", mission, out, as_json=as_json, quiet=quiet)

    def work() -> Exit:
        plan = plan_sweep(mission, overrides or [], _parse_cases(vary or [], cases))
        study.will_write(FILE_NAMES, [*plan.inputs, cases] if cases else plan.inputs)
        result, exit_of_failures = study.calculate(plan, threads, scheduler)
        summary = sweep_summary(result)
        study.finish(summary, sweep_overview(summary, result, _ROWS_SHOWN), sweep_writers(summary, result))
        study.say_unless_shown(unmet_lines(summary))
        exits_of_verdicts = [code for status, code in _EXIT_BY_STATUS.items() if summary["statuses"][status]]
        return worst([exit_of_failures, *exits_of_verdicts])

    raise typer.Exit(study.run(work))


def _parse_cases(vary: list[str], table: Path | None) -> "Cases":
    """Every mix of the table's rows and the values of each --vary."""
    from groundrisk_cli.diagnostics.errors import Problems, Where, at_assignment, input_error
    from groundrisk_cli.spec.variations import ONE_CASE, VARY_FLAG, key_and_values, listed_values, read_cases

    if not (vary or table):
        raise input_error(
            Where(VARY_FLAG), "is missing. Give it, such as --vary wind.speed=3,5,7; or give --cases FILE."
        )
    cases = read_cases(table) if table else ONE_CASE
    problems = Problems()
    for text in vary:
        with problems.gather(at_assignment(VARY_FLAG, text)):
            key, values = key_and_values(text)
            cases = cases.crossed_with(key, listed_values(values))
    problems.raise_any()
    return cases

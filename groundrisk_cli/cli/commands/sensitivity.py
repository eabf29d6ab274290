"""groundrisk sensitivity"""

import math
from typing import Annotated

import typer

from groundrisk_cli.cli.exits import Exit
from groundrisk_cli.cli.options import AsJson, MissionFile, Overrides, Quiet, Scheduler, StudyFolder, Threads


def sensitivity(
    mission: MissionFile,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=MIN:MAX", help="A range, for Sobol indices. Repeatable. With none: elasticities."),
    ] = None,
    figure: Annotated[
        str,
        typer.Option(metavar="NAME", help="fatalities_per_hour, fatalities_per_flight or peak_fatalities_per_hour."),
    ] = "fatalities_per_hour",
    samples: Annotated[
        int | None,
        typer.Option(min=8, metavar="N", help="With --vary: 8 or more. Default: 256, or 4096 if only scales vary."),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="The same seed gives the same samples.")] = 0,
    scheduler: Scheduler = None,
    out: StudyFolder = None,
    overrides: Overrides = None,
    as_json: AsJson = False,
    threads: Threads = None,
    quiet: Quiet = False,
) -> None:
    """Show which inputs the risk depends on most."""
    from groundrisk_cli.cli.study import Study
    from groundrisk_cli.diagnostics.errors import InvalidValue, Problems, Where, quoted, suggestion
    from groundrisk_cli.features.sensitivity.elasticities import elasticities, elasticity_plan
    from groundrisk_cli.features.sensitivity.page import sensitivity_page
    from groundrisk_cli.features.sensitivity.text import parameter_rows, sensitivity_overview
    from groundrisk_cli.features.sweep.compute import tally_of
    from groundrisk_cli.output.csv_tables import rows_csv
    from groundrisk_cli.output.staged_writes import text_file
    from groundrisk_cli.spec.limits import FIGURES
    from groundrisk_cli.spec.variations import VARY, bounds, key_and_values

    study = Study("sensitivity", mission, out, as_json=as_json, quiet=quiet)

    def work() -> Exit:
        ranges, problems = {}, Problems()
        if figure not in FIGURES:
            problems.add(Where("--figure"), f"{quoted(figure)} is not known. {suggestion(figure, FIGURES)}")
        for text in vary or []:
            with problems.gather(Where(VARY, key=text.partition("=")[0][:80])):
                key, values = key_and_values(text)
                if key in ranges:
                    raise InvalidValue("is varied twice. Give it one range.")
                ranges[key] = bounds(values)
        problems.raise_any()
        if ranges:
            from groundrisk_cli.features.sensitivity.sobol import sobol_figures, sobol_plan

            planned = sobol_plan(mission, overrides or [], ranges, samples, seed)
        else:
            planned, inputs = elasticity_plan(mission, overrides or [])
        study.will_write(["sensitivity.csv", "sensitivity.html"], planned.inputs)
        outcome, failed = study.calculate(planned, threads, scheduler)
        risk, summary = outcome.figure(figure), tally_of(outcome) | {"figure": figure}
        if ranges:
            summary |= {"method": "sobol", **sobol_figures(outcome, ranges, figure, seed)}
        else:
            found = elasticities(outcome, inputs, figure)
            summary |= {
                "method": "elasticity",
                "value": None if math.isnan(risk[0]) else float(risk[0]),
                "parameters": found,
            }
            # A step that cannot be flown is no fault of the mission's: the other side stands in.
            failed = Exit.DONE if failed == Exit.BAD_INPUT and summary["value"] is not None else failed
        files = {
            "sensitivity.csv": rows_csv(parameter_rows(summary)),
            "sensitivity.html": sensitivity_page(summary, risk),
        }
        study.finish(
            summary, sensitivity_overview(summary, bars=True), {name: text_file(text) for name, text in files.items()}
        )
        return failed

    raise typer.Exit(study.run(work))

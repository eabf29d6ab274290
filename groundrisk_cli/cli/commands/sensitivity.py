"""groundrisk sensitivity"""

from typing import TYPE_CHECKING, Annotated

import typer

from groundrisk_cli.cli.exits import Exit
from groundrisk_cli.cli.options import AsJson, MissionFile, Overrides, Quiet, Scheduler, StudyFolder, Threads

if TYPE_CHECKING:
    from groundrisk_cli.features.sensitivity.request import SensitivityRequest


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
    from groundrisk_cli.features.sensitivity.compute import plan_sensitivity, sensitivity_result
    from groundrisk_cli.features.sensitivity.files import FILE_NAMES, sensitivity_writers
    from groundrisk_cli.features.sensitivity.text import sensitivity_overview

    study = Study("sensitivity", mission, out, as_json=as_json, quiet=quiet)

    def work() -> Exit:
        plan = plan_sensitivity(mission, overrides or [], _parse_request(figure, vary or [], samples, seed))
        study.will_write(FILE_NAMES, plan.sweep.inputs)
        sweep, exit_of_failures = study.calculate(plan.sweep, threads, scheduler)
        result = sensitivity_result(plan, sweep)
        summary = result.summary
        study.finish(summary, sensitivity_overview(summary, bars=True), sensitivity_writers(result))
        if exit_of_failures == Exit.BAD_INPUT and summary["method"] == "elasticity" and summary["value"] is not None:
            # A step that cannot be flown is no fault of the mission's: the other side stands in.
            return Exit.DONE
        return exit_of_failures

    raise typer.Exit(study.run(work))


def _parse_request(figure: str, vary: list[str], samples: int | None, seed: int) -> "SensitivityRequest":
    from groundrisk_cli.diagnostics.errors import InvalidValue, Problems, Where, at_assignment, quoted, suggestion
    from groundrisk_cli.features.sensitivity.request import InputRange, SensitivityRequest
    from groundrisk_cli.spec.limits import FIGURES
    from groundrisk_cli.spec.variations import VARY_FLAG, key_and_values, parse_bounds

    problems = Problems()
    if figure not in FIGURES:
        problems.add(Where("--figure"), f"{quoted(figure)} is not known. {suggestion(figure, FIGURES)}")
    ranges = {}
    for text in vary:
        with problems.gather(at_assignment(VARY_FLAG, text)):
            key, values = key_and_values(text)
            if key in ranges:
                raise InvalidValue("is varied twice. Give it one range.")
            ranges[key] = InputRange(*parse_bounds(values))
    problems.raise_any()
    return SensitivityRequest(figure, ranges, samples, seed)

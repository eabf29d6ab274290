"""groundrisk check"""

import typer

from groundrisk_cli.cli.exits import Exit
from groundrisk_cli.cli.options import AsJson, MissionFile, Overrides, Quiet


def check(mission: MissionFile, overrides: Overrides = None, as_json: AsJson = False, quiet: Quiet = False) -> None:
    """Validate a mission, and show how each file was read.

    It writes no results.
    """
    from groundrisk_cli.cli.printing import Output
    from groundrisk_cli.engine.preparation.case import read_case
    from groundrisk_cli.features.check.compute import describe_reading
    from groundrisk_cli.features.check.terminal import show_reading

    output = Output(as_json=as_json, quiet=quiet)

    def work() -> Exit:
        reading = describe_reading(read_case(mission, overrides or []))
        output.json(reading)
        if output.for_people:
            show_reading(output.results, reading)
        output.warn(reading["warnings"])
        return Exit.DONE

    raise typer.Exit(output.run(work))

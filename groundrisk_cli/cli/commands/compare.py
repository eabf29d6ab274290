"""groundrisk compare"""

from pathlib import Path
from typing import Annotated

import typer

from groundrisk_cli.cli.exits import Exit
from groundrisk_cli.cli.options import AsJson, Quiet


def compare(
    before: Annotated[Path, typer.Argument(metavar="BEFORE", readable=False, help="The results of the earlier run.")],
    after: Annotated[Path, typer.Argument(metavar="AFTER", readable=False, help="The results of the later run.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")] = Path("results/compare"),
    as_json: AsJson = False,
    quiet: Quiet = False,
) -> None:
    """Show how the inputs and the risk of two runs differ."""
    from groundrisk_cli.cli.printing import Output
    from groundrisk_cli.features.assess.saved import read_saved
    from groundrisk_cli.features.compare.compute import compare_runs
    from groundrisk_cli.features.compare.files import COMPARISON_PAGE, comparison_files
    from groundrisk_cli.features.compare.reading import run_facts
    from groundrisk_cli.features.compare.terminal import show_comparison
    from groundrisk_cli.features.compare.text import run_lines
    from groundrisk_cli.output.staged_writes import check_destination, replace_files
    from groundrisk_cli.output.terminal import say

    output = Output(as_json=as_json, quiet=quiet)

    def work() -> Exit:
        earlier = read_saved(before)
        later = read_saved(after)
        comparison = compare_runs(run_facts(earlier, before), run_facts(later, after))
        about = run_lines(comparison, before, after)
        files = comparison_files(comparison, [earlier, later], about)
        check_destination(out, files, protected=[])
        replace_files(out, files, outdated=[])
        output.written.append(out)
        output.json(comparison)
        if output.for_people:
            show_comparison(output.results, comparison, about)
            say(output.results, f"Wrote {out / COMPARISON_PAGE}")
        return Exit.DONE

    raise typer.Exit(output.run(work))

"""groundrisk compare"""

import json
from pathlib import Path
from typing import Annotated

import typer

from groundrisk_cli.cli.exits import Exit
from groundrisk_cli.cli.options import AsJson, Quiet

_MOST_INPUTS = 30


def compare(
    before: Annotated[Path, typer.Argument(metavar="BEFORE", readable=False, help="The results of the earlier run.")],
    after: Annotated[Path, typer.Argument(metavar="AFTER", readable=False, help="The results of the later run.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")] = Path("results/compare"),
    as_json: AsJson = False,
    quiet: Quiet = False,
) -> None:
    """Show how the inputs and the risk of two runs differ."""
    from groundrisk_cli.cli.printing import Output
    from groundrisk_cli.features.assess.saved import damage_in, read_saved
    from groundrisk_cli.features.compare import compute as comparison
    from groundrisk_cli.features.compare.page import comparison_page
    from groundrisk_cli.features.compare.text import headline, tables
    from groundrisk_cli.output.staged_writes import check_destination, replace_files, text_file
    from groundrisk_cli.output.terminal import say, show_table

    output = Output(as_json=as_json, quiet=quiet)

    def work() -> Exit:
        runs, facts = [read_saved(before), read_saved(after)], []
        for folder, run in zip((before, after), runs, strict=True):
            with damage_in(folder):
                facts.append(comparison.facts(run))
        found = comparison.compared(*facts)
        about = [f"Before: {found['names'][0]}, in {before}", f"After: {found['names'][1]}, in {after}"]
        files = {
            "compare.html": comparison_page(found, runs, about),
            "compare.json": json.dumps(found, indent=2) + "\n",
        }
        check_destination(out, files, [])
        replace_files(out, {name: text_file(text) for name, text in files.items()}, [])
        output.written.append(out)
        output.json(found)
        if output.for_people:
            for line in (*about, ""):
                say(output.results, line)
            say(output.results, headline(found), "bold cyan")
            for grid in tables(found, _MOST_INPUTS).values():
                say(output.results)
                show_table(output.results, grid)
            say(output.results)
            say(output.results, f"Wrote {out / 'compare.html'}")
        return Exit.DONE

    raise typer.Exit(output.run(work))

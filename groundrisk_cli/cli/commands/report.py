"""groundrisk report"""

from pathlib import Path
from typing import Annotated

import typer

from groundrisk_cli.cli.exits import Exit
from groundrisk_cli.cli.options import AsJson, Quiet
from groundrisk_cli.diagnostics.catalogue.runs import no_maps
from groundrisk_cli.diagnostics.diagnostic import as_entries


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", readable=False, help="The results of `groundrisk assess`.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Default: beside the results.")] = None,
    as_json: AsJson = False,
    quiet: Quiet = False,
) -> None:
    """Make report.html again from saved results.

    No input file is needed.
    """
    from groundrisk_cli.cli.printing import Output
    from groundrisk_cli.features.assess.files import REPORT
    from groundrisk_cli.features.assess.report.page import report_page
    from groundrisk_cli.features.assess.saved import damage_in, read_saved
    from groundrisk_cli.output.staged_writes import check_destination, replace_files, text_file
    from groundrisk_cli.output.terminal import say

    output = Output(as_json=as_json, quiet=quiet)

    def work() -> Exit:
        saved = read_saved(folder)
        destination = out or (folder if folder.is_dir() else folder.parent)
        check_destination(destination, [REPORT], [])
        with damage_in(folder):
            page = report_page(saved)
        replace_files(destination, {REPORT: text_file(page)}, [])
        output.written.append(destination)
        output.json({"report": str(destination / REPORT)})
        if not saved.scenery:
            output.warn(as_entries([no_maps()]))
        if output.for_people:
            say(output.results, f"Wrote {destination / REPORT}")
        return Exit.DONE

    raise typer.Exit(output.run(work))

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
    from groundrisk_cli.features.assess.file_names import REPORT
    from groundrisk_cli.features.assess.files import report_file
    from groundrisk_cli.features.assess.saved import damage_in, read_saved
    from groundrisk_cli.output.staged_writes import check_destination, replace_files
    from groundrisk_cli.output.terminal import say

    output = Output(as_json=as_json, quiet=quiet)

    def work() -> Exit:
        saved = read_saved(folder)
        results_folder = folder if folder.is_dir() else folder.parent  # it may be given by its summary.json
        destination = out or results_folder
        check_destination(destination, [REPORT], protected=[])
        with damage_in(folder):
            files = report_file(saved)
        replace_files(destination, files, outdated=[])
        output.written.append(destination)
        output.json({"report": str(destination / REPORT)})
        if not saved.map_data:
            output.warn(as_entries([no_maps()]))
        if output.for_people:
            say(output.results, f"Wrote {destination / REPORT}")
        return Exit.DONE

    raise typer.Exit(output.run(work))

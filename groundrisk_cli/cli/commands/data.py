"""groundrisk data"""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from groundrisk_cli.cli.exits import Exit, worst
from groundrisk_cli.cli.help import Command, Group
from groundrisk_cli.cli.options import AsJson, Overrides, Quiet

data = typer.Typer(cls=Group, epilog="groundrisk data fetch mission.yaml", rich_markup_mode=None)


@data.callback(invoke_without_command=True)
def _data(context: typer.Context, as_json: AsJson = False) -> None:
    """Fetch, list or clear downloaded and converted data."""
    if context.invoked_subcommand is None:
        list_files(as_json)


@data.command("fetch", cls=Command, epilog="groundrisk data fetch mission.yaml")
def fetch(
    missions: Annotated[list[Path], typer.Argument(metavar="MISSION", readable=False, help="Mission files.")],
    overrides: Overrides = None,
    quiet: Quiet = False,
) -> None:
    """Download and convert all that missions need to run offline."""
    from groundrisk_cli.cli.printing import Output
    from groundrisk_cli.engine.preparation.case import read_case
    from groundrisk_cli.output.terminal import say

    output = Output(as_json=False, quiet=quiet)

    def work(path: Path) -> Exit:
        for source in read_case(path, overrides or []).ground.sources:
            if output.for_people:
                say(output.results, f"{path} is ready: {source.description}")
        return Exit.DONE

    def all_missions() -> Exit:
        return worst([output.attempt(partial(work, path)) for path in missions])

    raise typer.Exit(output.run(all_missions))


@data.command("list", cls=Command, epilog="groundrisk data list")
def list_files(as_json: AsJson = False) -> None:
    """Show what the cache holds."""
    from groundrisk_cli.cli.printing import Output
    from groundrisk_cli.ground.files.cache_folder import cache_folder, cached_files
    from groundrisk_cli.output.terminal import say

    output = Output(as_json=as_json, quiet=False)

    def work() -> Exit:
        files = {path.relative_to(cache_folder()).as_posix(): path.stat().st_size for path in cached_files()}
        listed = [{"name": name, "bytes": size} for name, size in files.items()]
        output.json({"folder": str(cache_folder()), "files": listed})
        if output.for_people:
            for name, size in files.items():
                say(output.results, f"{size / 1e6:9,.1f} MB  {name}")
            say(output.results, f"{len(files)} files, {sum(files.values()) / 1e6:,.1f} MB, in {cache_folder()}")
        return Exit.DONE

    raise typer.Exit(output.run(work))


@data.command("clear", cls=Command, epilog="groundrisk data clear")
def clear(quiet: Quiet = False) -> None:
    """Empty the cache. All of it can be fetched or converted again."""
    from groundrisk_cli.cli.printing import Output
    from groundrisk_cli.ground.files.cache_folder import cache_folder, clear_cache
    from groundrisk_cli.output.terminal import say

    output = Output(as_json=False, quiet=quiet)

    def work() -> Exit:
        count = clear_cache()
        if output.for_people:
            say(output.results, f"Removed {count} files from {cache_folder()}")
        return Exit.DONE

    raise typer.Exit(output.run(work))

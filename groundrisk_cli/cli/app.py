"""The list of commands. Each imports its heavy modules only when it runs."""

from collections.abc import Callable
from typing import Annotated, ClassVar

import typer

from groundrisk_cli.cli.commands.assess import assess
from groundrisk_cli.cli.commands.check import check
from groundrisk_cli.cli.commands.compare import compare
from groundrisk_cli.cli.commands.data import data
from groundrisk_cli.cli.commands.envelope import envelope
from groundrisk_cli.cli.commands.footprint import footprint
from groundrisk_cli.cli.commands.init import init
from groundrisk_cli.cli.commands.report import report
from groundrisk_cli.cli.commands.reroute import reroute
from groundrisk_cli.cli.commands.risk_map import risk_map
from groundrisk_cli.cli.commands.sensitivity import sensitivity
from groundrisk_cli.cli.commands.simulate import simulate
from groundrisk_cli.cli.commands.sora import sora
from groundrisk_cli.cli.commands.sweep import sweep
from groundrisk_cli.cli.help import Command, Group
from groundrisk_cli.version import __version__

# By purpose and name: the function, and its examples for --help.
_COMMANDS: dict[str, dict[str, tuple[Callable[..., None], list[str]]]] = {
    "Prepare a mission": {
        "init": (init, ["", "--route survey.plan --aircraft phantom"]),
        "check": (check, ["mission.yaml"]),
    },
    "Assess it": {
        "assess": (assess, ["mission.yaml --report", "mission.yaml --set wind.speed=8 --out results/windy"]),
        "sora": (sora, ["mission.yaml --set sora.arc=b --set population=ghs-pop"]),
        "report": (report, ["results/mission"]),
        "compare": (compare, ["results/mission results/windy"]),
    },
    "Lower the risk": {
        "map": (risk_map, ["mission.yaml --height 80"]),
        "reroute": (reroute, ["mission.yaml --max-detour 10%"]),
        "sweep": (sweep, ["mission.yaml --vary wind.speed=3,5,7"]),
        "sensitivity": (sensitivity, ["mission.yaml"]),
    },
    "Study one failure": {
        "footprint": (footprint, ["mission.yaml --event ballistic --at 30"]),
        "envelope": (envelope, ["cessna/mission.yaml --confidence 95%"]),
        "simulate": (simulate, ["mission.yaml --runs 20"]),
    },
}


class _Commands(Group):
    purposes: ClassVar = {**{purpose: list(names) for purpose, names in _COMMANDS.items()}, "Work offline": ["data"]}


app = typer.Typer(
    cls=_Commands,
    epilog="groundrisk init\ngroundrisk assess mission.yaml\ngroundrisk assess --help",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for commands in _COMMANDS.values():
    for name, (function, examples) in commands.items():
        epilog = "\n".join(f"groundrisk {name} {example}".strip() for example in examples)
        app.command(name, cls=Command, epilog=epilog)(function)
app.add_typer(data, name="data")


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"groundrisk {__version__}")
        raise typer.Exit


@app.callback()
def _main(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """How likely a drone flight is to kill someone on the ground, where, and why."""

"""The layout of --help. Typer's own cuts summaries short, and changes from one release to the next."""

import inspect
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar

from typer.core import TyperCommand, TyperGroup

# A context, a formatter and a parameter are Click's. Only their documented names are used here.


class Command(TyperCommand):
    """Its `epilog` holds its examples, one a line."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        """The parts of the usage line."""
        arguments = [parameter for parameter in self.params if parameter.param_type_name == "argument"]
        return ["[OPTIONS]", *map(_placeholder, arguments)]

    def format_help(self, ctx: Any, formatter: Any) -> None:
        """Writes the text of --help."""
        _write_start(self, ctx, formatter)
        _write_parameters(self, ctx, formatter)
        _write_examples(self, formatter)


class Group(TyperGroup):
    """Lists its commands under the headings of `purposes`."""

    purposes: ClassVar[Mapping[str, Sequence[str]]] = {}

    def format_help(self, ctx: Any, formatter: Any) -> None:
        """Writes the text of --help."""
        _write_start(self, ctx, formatter)
        width = max(map(len, self.commands))
        for heading, names in (self.purposes or {"Commands": list(self.commands)}).items():
            with formatter.section(heading):
                formatter.write_dl([(name.ljust(width), _summary(self.commands[name])) for name in names])
        _write_parameters(self, ctx, formatter)
        _write_examples(self, formatter)


def _paragraphs(command: Any) -> list[str]:
    return inspect.cleandoc(command.help).split("\n\n")


def _summary(command: Any) -> str:
    return _paragraphs(command)[0]


def _write_start(command: Any, context: Any, formatter: Any) -> None:
    formatter.write_usage(context.command_path, " ".join(command.collect_usage_pieces(context)))
    for paragraph in _paragraphs(command):
        formatter.write_paragraph()
        with formatter.indentation():
            formatter.write_text(paragraph)


def _write_parameters(command: Any, context: Any, formatter: Any) -> None:
    for heading, kind in (("Arguments", "argument"), ("Options", "option")):
        parameters = [parameter for parameter in command.get_params(context) if parameter.param_type_name == kind]
        if parameters:
            with formatter.section(heading):
                formatter.write_dl(list(_rows(parameters)))


def _rows(parameters: Sequence[Any]) -> Iterator[tuple[str, str]]:
    for parameter in parameters:
        if parameter.param_type_name == "argument":
            yield parameter.metavar, parameter.help or ""  # which an old Typer loses with a new Click
            continue
        flags = ", ".join(sorted(parameter.opts, key=len))
        if parameter.is_flag:
            yield flags, parameter.help
        elif parameter.default is None:
            yield f"{flags} {parameter.metavar}", parameter.help
        else:
            yield f"{flags} {parameter.metavar}", f"{parameter.help} Default: {parameter.default}."


def _placeholder(argument: Any) -> str:
    name = argument.metavar if argument.required else f"[{argument.metavar}]"
    return f"{name}..." if argument.nargs == -1 else str(name)


def _write_examples(command: Any, formatter: Any) -> None:
    examples = command.epilog.splitlines()
    with formatter.section("Examples" if len(examples) > 1 else "Example"):
        for example in examples:
            formatter.write(f"  {example}\n")  # never wrapped, so that it can be copied

import re
import shlex

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from groundrisk_cli.cli.app import app

COMMANDS = get_command(app).commands
PAGES = [[], *([name] for name in COMMANDS), *(["data", name] for name in COMMANDS["data"].commands)]


def help_of(words):
    return CliRunner().invoke(app, [*words, "--help"], prog_name="groundrisk", terminal_width=78).output


def test_each_command_has_one_whole_line_under_a_purpose():
    listed = help_of([]).partition("Options:")[0]
    assert sorted(re.findall(r"^  (\w+)  +[A-Z].*[^.]\.$", listed, re.M)) == sorted(COMMANDS)
    assert len(re.findall(r"^[A-Z][\w ]+:$", listed, re.M)) > 3


@pytest.mark.parametrize("words", PAGES, ids=" ".join)
def test_a_page_has_no_notation_of_python_and_its_examples_parse(words):
    page = help_of(words)
    assert not re.search(r"[{}]|<(list|path|str|int)|None|x>=|<=x|\x08|[a-z]-\n", page)
    examples = page.partition("\nExample")[2].splitlines()[1:]
    assert examples
    for example in examples:
        program, *arguments = shlex.split(example)
        assert [program, *arguments[: len(words)]] == ["groundrisk", *words]
        command = get_command(app)
        while hasattr(command, "commands"):
            command = command.commands[arguments.pop(0)]
        if "--help" not in arguments:
            command.make_context("example", arguments)  # which raises on an unknown flag or a missing argument


def test_assess_names_the_report(command, write_mission, tmp_path):
    path = re.search("The report is (.*)", command("assess", write_mission(), "--report").stdout)[1]
    assert (tmp_path / path).samefile(tmp_path / "results/mission/report.html")

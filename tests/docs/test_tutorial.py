"""Follows docs/tutorial.md as a reader would, and checks each figure that it quotes."""

import html
import json
import re
import shlex

import yaml

from tests.support import ROOT

TUTORIAL = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# Such as 4.50e-7, 42.9%, 480 m or 177.6 km.
FIGURE = re.compile(r"\d[\d,.]*(?:e-\d+|%| k?m\b)")
# Figures of the prose that are no output: the span, ghs-pop's cells, and a length that the test checks below.
NOT_PRINTED = {"3.3 m", "100 m", "5 km"}


def in_one_line(text):
    return " ".join(text.split())


def follow(command, folder):
    """Runs the commands in order. Gives all that they print, and the exit codes of `assess`."""
    mission = folder / "mission.yaml"
    printed = []
    exit_codes = []
    for language, block in BLOCK.findall(TUTORIAL):
        if language == "sh":
            for line in re.findall(r"^groundrisk (.*)", block, re.MULTILINE):
                done = command(*shlex.split(line))
                printed.append(in_one_line(done.stdout + done.stderr))
                if line.startswith("assess"):
                    exit_codes.append(done.returncode)
                else:
                    assert done.returncode == 0, done.stderr
        elif language == "text":
            for line in block.splitlines():
                assert in_one_line(line) in printed[-1]
        elif block.startswith("format:"):
            assert yaml.safe_load(block) == yaml.safe_load(mission.read_text(encoding="utf-8"))
        elif block.startswith("limits:"):
            mission.write_text(mission.read_text(encoding="utf-8") + block, encoding="utf-8")
    return " ".join(printed), exit_codes


def text_of_page(path):
    page = re.sub(r"<(style|script)\b.*?</\1>", "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
    return in_one_line(html.unescape(re.sub(r"<[^>]+>", " ", page)))


def worked_out_figures(results):
    """The phrases whose figures the tutorial works out from the printed ones."""
    summary = json.loads((results / "mission/summary.json").read_text(encoding="utf-8"))
    with_jarus = json.loads((results / "jarus/summary.json").read_text(encoding="utf-8"))
    per_hour = summary["fatalities_per_hour"]
    worst = summary["hotspots"][0]
    return [
        f"one death in about {1e-6 / per_hour:.1f} million flight hours",
        f"one death in about {round(1 / summary['fatalities_per_flight'], -4):,.0f} flights",
        f"about {summary['peak_fatalities_per_hour'] / per_hour:.0f} times the mean",
        f"about {with_jarus['fatalities_per_hour'] / per_hour:.0f} times as high",
        f"Less than {(worst['to_m'] - worst['from_m']) // 1000 + 1:.0f} km of the route",
    ]


def test_the_tutorial_quotes_what_the_commands_print(command, tmp_path):
    printed, exit_codes = follow(command, tmp_path)
    assert exit_codes == [4, 3, 4, 4]

    prose = in_one_line(BLOCK.sub("", TUTORIAL))
    report = text_of_page(tmp_path / "results/mission/report.html")
    assert set(FIGURE.findall(prose)) - set(FIGURE.findall(f"{printed} {report}")) <= NOT_PRINTED
    assert [phrase for phrase in worked_out_figures(tmp_path / "results") if phrase not in prose] == []
    assert "[coarse_map_cells]" in printed

    sections = re.search(r"\| Section \|.*?\n\n", TUTORIAL, re.DOTALL)[0].splitlines()[2:-1]
    headings = [heading for row in sections for heading in row.split("|")[1].strip().split(", ")]
    assert headings and [heading for heading in headings if heading not in report] == []

import json
from dataclasses import replace
from pathlib import Path

from groundrisk_cli.features.assess.saved import read_saved
from groundrisk_cli.features.compare.compute import compare_runs
from groundrisk_cli.features.compare.files import comparison_files
from groundrisk_cli.features.compare.reading import run_facts
from groundrisk_cli.features.compare.text import tables

STORED = Path(__file__).parents[1] / "formats/1"


def run_with(*diagnostics):
    """A saved run with these diagnostics, each a code and a severity."""
    saved = read_saved(STORED)
    entries = [{"code": code, "message": f"The {code} {kind}", "severity": kind} for code, kind in diagnostics]
    return replace(saved, summary=saved.summary | {"warnings": entries})


def compared(before, after):
    return compare_runs(run_facts(before, STORED), run_facts(after, STORED))


def test_warnings_come_before_notes_everywhere(tmp_path):
    before = run_with(("kept", "warning"), ("old", "warning"), ("minor", "note"))
    after = run_with(("kept", "warning"), ("grave", "warning"), ("slight", "note"))
    comparison = compared(before, after)
    for name, write in comparison_files(comparison, [before, after], []).items():
        write(tmp_path / name)
    assert json.loads((tmp_path / "compare.json").read_text())["warnings"] == [
        {"name": "old", "before": "The old warning", "after": None, "severity": "warning"},
        {"name": "grave", "before": None, "after": "The grave warning", "severity": "warning"},
        {"name": "minor", "before": "The minor note", "after": None, "severity": "note"},
        {"name": "slight", "before": None, "after": "The slight note", "severity": "note"},
    ]
    messages = ["The old warning", "The grave warning", "The minor note", "The slight note"]
    assert [message for _, message in tables(comparison, 30)["Warnings"].rows] == messages
    page = (tmp_path / "compare.html").read_text("utf-8")
    assert sorted(messages, key=page.index) == messages


def test_a_note_does_not_hide_a_warning_of_the_same_code():
    after = run_with(("screening_only", "warning"), ("screening_only", "note"))
    (changed,) = compared(run_with(), after)["warnings"]
    assert changed["severity"] == "warning"
    assert changed["after"] == "The screening_only warning"


def test_a_note_that_became_a_warning_is_listed():
    changed = compared(run_with(("screening_only", "note")), run_with(("screening_only", "warning")))["warnings"]
    assert [(item["before"], item["after"]) for item in changed] == [
        (None, "The screening_only warning"),
        ("The screening_only note", None),
    ]

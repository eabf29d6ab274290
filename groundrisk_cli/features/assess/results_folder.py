"""What an earlier run left in the folder that new results go to."""

import json
from collections.abc import Container, Iterable
from contextlib import suppress
from pathlib import Path

from groundrisk_cli.features.assess.file_names import OPTIONAL_FILES, REPORT, SUMMARY_JSON
from groundrisk_cli.output.staged_writes import check_destination
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.text import read_text

_REPORT_MARK = b'<p class="kind">Ground risk assessment</p>'  # tells our report.html from a user's own
_MARK_WITHIN = 20_000  # bytes from the start of the page
_UNREADABLE = (OSError, ValueError, LookupError, TypeError)  # what a summary raises that is missing, damaged or foreign


def check_results_folder(folder: Path, names: Iterable[str], protected: Iterable[Path]) -> None:
    """Refuses a folder that cannot take these files, or in which a protected file would be replaced or removed."""
    check_destination(folder, [*names, *_earlier_optional_files(folder, SUMMARY_JSON)], protected)


def outdated_files(folder: Path, new_files: Container[str], summary_name: str = SUMMARY_JSON) -> list[str]:
    """The names of the files that the earlier run wrote, and the new one does not."""
    return [name for name in _earlier_optional_files(folder, summary_name) if name not in new_files]


def other_mission_in(folder: Path, mission: Path) -> str | None:
    """The mission whose results are in the folder, if it is another file."""
    with suppress(*_UNREADABLE):
        earlier = json.loads(read_text(folder / SUMMARY_JSON, sizes.MAX_SUMMARY_BYTES))["mission"]
        if not mission.samefile(earlier):
            return str(earlier)
    return None


def _earlier_optional_files(folder: Path, summary_name: str) -> list[str]:
    """Only those that the earlier summary lists, so that a user's own file of the same name is left alone."""
    with suppress(*_UNREADABLE):
        listed = json.loads(read_text(folder / summary_name, sizes.MAX_SUMMARY_BYTES))["files"]
        # `groundrisk report` may have added the page since. It must not outlive its figures.
        if summary_name == SUMMARY_JSON and _is_our_report(folder / REPORT):
            listed = [*listed, REPORT]
        return [name for name in OPTIONAL_FILES if name in listed]
    return []


def _is_our_report(path: Path) -> bool:
    return path.is_file() and _REPORT_MARK in path.read_bytes()[:_MARK_WITHIN]

"""make pictures: the README's pictures of the report and of the terminal summary, taken in Chromium."""

import io
import os
import shutil
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import FloatRect, Page, sync_playwright
from rich.console import Console
from rich.terminal_theme import MONOKAI

from groundrisk_cli.engine.preparation.case import Case, read_case
from groundrisk_cli.features.assess.compute import assess_case
from groundrisk_cli.features.assess.file_names import REPORT
from groundrisk_cli.features.assess.files import result_files, write_results
from groundrisk_cli.features.assess.terminal import show_summary

_SAMPLE = Path("sample_missions/kolding-aalborg.yaml")
_PICTURES = Path("docs/pictures")
_WINDOW_WIDTH = 860  # pixels
_WINDOW_HEIGHT = 800  # pixels
_MARGIN = 8  # pixels under the report's first map
_TERMINAL_WIDTH = 78  # characters
_TERMINAL_PAGE = (
    '<meta charset="utf-8"><pre style="margin:0;padding:16px;width:fit-content;color:{foreground};'
    "background:{background};font:14px/1.17 'DejaVu Sans Mono',monospace\">{code}</pre>"
)


def main() -> None:
    """Replaces both pictures."""
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium")
    if not chromium:
        sys.exit("The pictures need Chromium: put it on the PATH, or name it in CHROMIUM.")
    case = read_case(_SAMPLE, ["limits.fatalities_per_hour=1e-6"])
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": _WINDOW_WIDTH, "height": _WINDOW_HEIGHT})
        _picture_report(page, case)
        _picture_terminal(page, case)


def _picture_report(page: Page, case: Case) -> None:
    """From its top down to its first map."""
    result = assess_case(case, None, maps=True)
    with tempfile.TemporaryDirectory() as folder:
        write_results(result_files(result, case, maps=True, report=True), Path(folder))
        page.goto(Path(folder, REPORT).as_uri())
        first_map = page.locator("figure").first.bounding_box()
        assert first_map
        height = first_map["y"] + first_map["height"] + _MARGIN
        top: FloatRect = {"x": 0, "y": 0, "width": _WINDOW_WIDTH, "height": height}
        page.screenshot(path=_PICTURES / "report.png", full_page=True, clip=top)


def _picture_terminal(page: Page, case: Case) -> None:
    result = assess_case(case, None)
    console = Console(file=io.StringIO(), width=_TERMINAL_WIDTH, record=True, force_terminal=True)
    show_summary(console, result.summary, result.dataset)
    page.goto("about:blank")
    page.set_content(console.export_html(theme=MONOKAI, code_format=_TERMINAL_PAGE, inline_styles=True))
    page.locator("pre").screenshot(path=_PICTURES / "terminal.png")


if __name__ == "__main__":
    main()

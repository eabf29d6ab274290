"""make pictures: the README's pictures of the report and of the terminal summary, taken in Chromium."""

import io
import os
import shutil
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright
from rich.console import Console
from rich.terminal_theme import MONOKAI

from groundrisk_cli.engine.preparation.case import read_case
from groundrisk_cli.features.assess.compute import assess_case
from groundrisk_cli.features.assess.files import REPORT, result_files, write_results
from groundrisk_cli.features.assess.sparkline import risk_profile
from groundrisk_cli.features.assess.terminal import show_summary

_SAMPLE, _PICTURES = Path("sample_missions/kolding-aalborg.yaml"), Path("docs/pictures")
_COLUMNS = 78
_TERMINAL = '<meta charset="utf-8"><pre style="margin:0;padding:16px;width:fit-content;color:{foreground};'
_TERMINAL += "background:{background};font:14px/1.17 'DejaVu Sans Mono',monospace\">{code}</pre>"


def main() -> None:
    program = os.environ.get("CHROMIUM") or shutil.which("chromium")
    if not program:
        sys.exit("The pictures need Chromium: put it on the PATH, or name it in CHROMIUM.")
    case = read_case(_SAMPLE, ["limits.fatalities_per_hour=1e-6"])
    plain, console = (
        assess_case(case, None),
        Console(file=io.StringIO(), width=_COLUMNS, record=True, force_terminal=True),
    )
    profile = risk_profile(plain.dataset, plain.summary["distance_m"], _COLUMNS, ascii_only=False)
    show_summary(console, plain.summary, profile)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        write_results(result_files(assess_case(case, None, maps=True), case, maps=True, report=True), Path(folder))
        page = playwright.chromium.launch(executable_path=program).new_page(viewport={"width": 860, "height": 800})
        page.goto(Path(folder, REPORT).as_uri())
        box = page.locator("figure").first.bounding_box()
        assert box
        top = {"x": 0, "y": 0, "width": 860, "height": box["y"] + box["height"] + 8}
        page.screenshot(path=_PICTURES / "report.png", full_page=True, clip=top)  # type: ignore[arg-type]
        page.goto("about:blank")
        page.set_content(console.export_html(theme=MONOKAI, code_format=_TERMINAL, inline_styles=True))
        page.locator("pre").screenshot(path=_PICTURES / "terminal.png")


if __name__ == "__main__":
    main()

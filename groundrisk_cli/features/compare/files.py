"""The files that `compare` writes."""

import json
from collections.abc import Callable
from pathlib import Path

from groundrisk_cli.features.assess.saved import SavedResults
from groundrisk_cli.features.compare.page import comparison_page
from groundrisk_cli.features.compare.result import Comparison
from groundrisk_cli.output.staged_writes import text_file

COMPARISON_PAGE = "compare.html"
COMPARISON_JSON = "compare.json"


def comparison_files(
    comparison: Comparison, runs: list[SavedResults], about: list[str]
) -> dict[str, Callable[[Path], object]]:
    """The writers of its files, by name. The page draws the risk along both `runs`, under the lines `about` them."""
    return {
        COMPARISON_PAGE: text_file(comparison_page(comparison, runs, about)),
        COMPARISON_JSON: text_file(json.dumps(comparison, indent=2) + "\n"),
    }

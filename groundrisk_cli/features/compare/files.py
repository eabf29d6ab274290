"""The files that `compare` writes."""

import json

from groundrisk_cli.features.assess.saved import SavedResults
from groundrisk_cli.features.compare.page import comparison_page
from groundrisk_cli.features.compare.result import Comparison
from groundrisk_cli.output.staged_writes import Writers, text_file

COMPARISON_PAGE = "compare.html"
COMPARISON_JSON = "compare.json"


def comparison_files(comparison: Comparison, runs: list[SavedResults], about: list[str]) -> Writers:
    """The writers of its files, by name. The page draws the risk along both `runs`, under the lines `about` them."""
    return {
        COMPARISON_PAGE: text_file(comparison_page(comparison, runs, about)),
        COMPARISON_JSON: text_file(json.dumps(comparison, indent=2) + "\n"),
    }

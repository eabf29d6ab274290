"""Keeps users' text as text, wherever it is shown."""

import re

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_MARKDOWN = re.compile(r"[\\`*\[\]|~#$!]|(?<![^\W_])_|_(?![^\W_])|(?<=www)\.|:(?=//)")


def printable(text: str) -> str:
    """With control characters written out, so that a terminal does not act on them."""
    return _CONTROLS.sub(lambda match: ascii(match.group())[1:-1], text)


def for_markdown(text: str) -> str:
    """With each character escaped that Markdown would act on."""
    escaped = _MARKDOWN.sub(lambda match: "\\" + match.group(), printable(text))
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def for_spreadsheet(text: str) -> str:
    """A leading apostrophe stops a spreadsheet from running the cell as a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text

"""A table of words, which the terminal, Markdown and the pages can each show."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TextTable:
    """Every cell is worded already."""

    headings: list[str]
    rows: list[list[str]]
    text_columns: tuple[int, ...]  # the others hold numbers

"""What a study says about its result, in the terminal and at the top of its page."""

from dataclasses import dataclass

from groundrisk_cli.output.text_table import TextTable


@dataclass(frozen=True)
class Overview:
    about: list[str]
    headline: str
    notes: list[str]
    tables: list[TextTable]

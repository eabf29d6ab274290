"""What a study says about its result, in the terminal and at the top of its page."""

from dataclasses import dataclass

from groundrisk_cli.output.text_table import Grid


@dataclass(frozen=True)
class Account:
    about: list[str]
    headline: str
    notes: list[str]
    grids: list[Grid]

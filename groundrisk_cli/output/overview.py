"""What a study says about its result, in the terminal and at the top of its page."""

from dataclasses import dataclass

from groundrisk_cli.output.text_table import TextTable


@dataclass(frozen=True)
class Overview:
    """In the order in which it is shown."""

    about: list[str]  # lines on what was studied
    headline: str  # the main figure, as a sentence without its full stop
    notes: list[str]  # lines below the headline
    tables: list[TextTable]

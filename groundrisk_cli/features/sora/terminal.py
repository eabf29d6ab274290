"""What `sora` prints."""

from groundrisk_cli.features.sora.result import SoraSummary
from groundrisk_cli.features.sora.sentences import (
    change_sentences,
    escapes_table,
    peak_sentences,
    sail_sentence,
    stretch_tables,
)
from groundrisk_cli.features.sora.text import DISCLAIMER, headline
from groundrisk_cli.output.numbers import length_in_words
from groundrisk_cli.output.overview import Overview
from groundrisk_cli.output.sentences import flight_line, source_lines


def sora_overview(summary: SoraSummary) -> Overview:
    """The result in brief. sora.md has every step."""
    contingency = length_in_words(summary["contingency_width_m"])
    buffer = length_in_words(summary["buffer_m"])
    adjacent = length_in_words(summary["adjacent_distance_m"])
    notes = [f"Contingency {contingency}, buffer {buffer}, adjacent area {adjacent}.", *peak_sentences(summary)]
    if summary["category"] == "specific" and not summary["sail"]:
        notes.append(sail_sentence(summary))
    notes += ["", "What would lower it:"]
    notes += [f"  {sentence}" for sentence in change_sentences(summary)]
    notes += ["", DISCLAIMER]
    return Overview(
        about=[summary["edition"], flight_line(summary), *source_lines(summary)],
        headline=headline(summary),
        notes=notes,
        tables=[*stretch_tables(summary), escapes_table(summary)],
    )

"""The sentences and tables that the terminal shares with SORA's steps in words."""

from groundrisk_cli.features.sora.result import DensityPeak, DetourChange, SoraChange, SoraSummary
from groundrisk_cli.features.sora.rules import OUT_OF_SCOPE, RULES
from groundrisk_cli.output.numbers import kilometres, length_in_words, percent, plain_number
from groundrisk_cli.output.text_table import TextTable


def column_in_words(column: int | None) -> str:
    """A column of the intrinsic class's table, from 1, such as "3 m, 35 m/s"."""
    if column is None:
        return "none"
    return f"{RULES.intrinsic.dimension[column - 1]} m, {RULES.intrinsic.speed[column - 1]} m/s"


def peak_sentences(summary: SoraSummary) -> list[str]:
    """Where the footprint is densest, smoothed and in a single cell."""
    if summary["row"] is None:
        return ["All of the footprint is controlled ground."]
    window = summary["window_m"]
    cell = summary["data_cell_m"]
    if cell >= window:
        smoothing = f"the data's cells of {cell:,.0f} m are no finer than the window of {window:,.0f} m"
    else:
        smoothing = f"the mean in a moving window of {window:,.0f} m"
    return [
        f"Highest density: {_peak_in_words(summary['peak'])} ({smoothing}).",
        f"Highest single cell: {_peak_in_words(summary['raw_peak'])}.",
    ]


def _peak_in_words(peak: DensityPeak) -> str:
    words = f"{plain_number(peak['density_per_km2'])} per km2 at {peak['lat']:.5f}, {peak['lon']:.5f}"
    if peak["near"]:
        words += f", near {peak['near']}"
    return words


def stretch_tables(summary: SoraSummary) -> list[TextTable]:
    """The table of the stretches that set the class, if there are any."""
    rows = []
    for stretch in summary["stretches"]:
        start = kilometres(stretch["from_m"], summary["distance_m"])
        end = kilometres(stretch["to_m"], summary["distance_m"])
        place = f"{stretch['lat']:.4f}, {stretch['lon']:.4f}"
        rows.append([f"{start} - {end}", stretch["near"] or "no town", plain_number(stretch["density_per_km2"]), place])
    if not rows:
        return []
    return [TextTable(["Sets the class, km", "Near", "People/km2", "Lat, lon"], rows, text_columns=(0, 1))]


def sail_sentence(summary: SoraSummary) -> str:
    """The SAIL. With no air risk class, the SAIL that each would give."""
    if summary["category"] == "certified":
        return "A final class above 7 belongs to the certified category."
    if summary["sail"]:
        return f"Final class {summary['final_grc']} with ARC-{summary['arc']}: SAIL {summary['sail']}."
    by_arc = ", ".join(f"ARC-{arc} {sail}" for arc, sail in summary["sail_by_arc"].items())
    return f"SAIL by air risk class: {by_arc}."


def escapes_table(summary: SoraSummary) -> TextTable:
    """How the impacts of each event that applies lie against the buffer."""
    rows = []
    for name, escapes in summary["events"].items():
        share = escapes["outside_share"]
        buffer = escapes["buffer_for_99_m"]
        if share is not None and buffer is not None:
            rows.append([name, percent(share), length_in_words(buffer)])
    return TextTable(["Event", "Lands outside the buffer", "Buffer that holds 99%"], rows, text_columns=(0,))


def change_sentences(summary: SoraSummary) -> list[str]:
    """Each single change that would lower the result, with what it would give."""
    if not summary["changes"]:
        return ["No single mitigation, detour or air risk class lowers it."]
    return [f"{_action(change)}: {_outcome(change)}." for change in summary["changes"]]


def _action(change: SoraChange) -> str:
    if change["kind"] == "detour":
        return _detour_action(change)
    if change["kind"] == "column":
        return f"Claim the column {column_in_words(change['value'])} by the critical area"
    if change["kind"] == "arc":
        return f"Lower the air risk to ARC-{change['value']}"
    return f"Claim {RULES.mitigations[change['kind']].name} at {change['value']}"


def _detour_action(detour: DetourChange) -> str:
    noun = "stretch" if detour["stretches"] == 1 else "stretches"
    extent = f"{length_in_words(detour['length_m'])} to move, in {detour['stretches']} {noun}"
    if detour["at_an_end"]:
        extent += ", an end of the route among them"
    return f"Keep the footprint under {detour['value']:,} per km2 ({extent})"


def _outcome(change: SoraChange) -> str:
    outcome = f"final class {change['final_grc']}"
    if change["sail"]:
        outcome += f", SAIL {change['sail']}"
    if change.get("containment") == OUT_OF_SCOPE:
        outcome += ", but containment is then out of scope"
    return outcome

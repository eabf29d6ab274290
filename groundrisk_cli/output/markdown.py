"""Lists and tables in Markdown. Users' text stays text."""

from groundrisk_cli.diagnostics.diagnostic import DiagnosticEntry
from groundrisk_cli.output.escaping import for_markdown
from groundrisk_cli.output.text_table import TextTable


def markdown_list(lines: list[str]) -> str:
    """A bullet for each line."""
    return "\n".join(f"- {for_markdown(line)}" for line in lines)


def markdown_table(table: TextTable) -> str:
    """With its numbers aligned to the right."""
    rule = [":--" if column in table.text_columns else "--:" for column in range(len(table.headings))]
    rows = [table.headings, rule, *([for_markdown(cell) for cell in row] for row in table.rows)]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def diagnostic_sections(entries: list[DiagnosticEntry], *, with_codes: bool) -> list[str]:
    """The blocks of a section of warnings and one of notes. An empty section is left out."""
    blocks = []
    for severity, title in (("warning", "Warnings"), ("note", "Notes")):
        section = [entry for entry in entries if entry["severity"] == severity]
        lines = [f"{entry['code']}: {entry['message']}" if with_codes else entry["message"] for entry in section]
        if lines:
            blocks += [f"## {title}", markdown_list(lines)]
    return blocks

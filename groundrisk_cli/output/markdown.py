"""Lists and tables in Markdown. Users' text stays text."""

from groundrisk_cli.output.escaping import for_markdown
from groundrisk_cli.output.text_table import TextTable


def markdown_list(lines: list[str]) -> str:
    return "\n".join(f"- {for_markdown(line)}" for line in lines)


def markdown_table(grid: TextTable) -> str:
    rule = [":--" if column in grid.text_columns else "--:" for column in range(len(grid.headings))]
    rows = [grid.headings, rule, *([for_markdown(cell) for cell in row] for row in grid.rows)]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)

"""sora.md: SORA's steps as a page that can go into an application."""

from groundrisk_cli.features.sora.result import SoraSummary
from groundrisk_cli.features.sora.text import DISCLAIMER, headline, steps
from groundrisk_cli.output.escaping import for_markdown
from groundrisk_cli.output.markdown import diagnostic_sections, markdown_list, markdown_table
from groundrisk_cli.output.verdicts import verdict_sentences


def sora_markdown(summary: SoraSummary) -> str:
    """The text of sora.md."""
    blocks = [
        f"# {for_markdown(summary['name'])}: ground risk by SORA",
        f"**{headline(summary)}.**",
        f"{summary['edition']}. {DISCLAIMER}",
    ]
    blocks += [f"**{verdict.status.upper()}** {verdict.text}" for verdict in verdict_sentences(summary["limits"])]
    blocks += diagnostic_sections(summary["warnings"], with_codes=False)
    for step in steps(summary):
        blocks += [f"## {step.title}", markdown_list(step.lines), *map(markdown_table, step.tables)]
    blocks += ["## Assumptions", markdown_list(summary["assumptions"])]
    blocks.append(f"Made by groundrisk {summary['version']}. {'. '.join(summary['credits'])}.")
    return "\n\n".join(blocks) + "\n"

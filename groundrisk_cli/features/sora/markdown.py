"""sora.md: SORA's steps as a page that can go into an application."""

from groundrisk_cli.output.escaping import for_markdown
from groundrisk_cli.output.markdown import diagnostic_sections, markdown_list, markdown_table
from groundrisk_cli.output.verdicts import verdict_sentences
from groundrisk_cli.summaries.parts import Summary


def sora_page(summary: Summary) -> str:
    from groundrisk_cli.features.sora.text import DISCLAIMER, headline, steps

    blocks = [f"# {for_markdown(summary['name'])}: ground risk by SORA", f"**{headline(summary)}.**"]
    blocks.append(f"{summary['edition']}. {DISCLAIMER}")
    blocks += [f"**{status.upper()}** {text}" for status, text in verdict_sentences(summary["limits"])]
    blocks += diagnostic_sections(summary["warnings"], with_codes=False)
    for step in steps(summary):
        blocks += [f"## {step.title}", markdown_list(step.lines), *map(markdown_table, step.tables)]
    blocks += ["## Assumptions", markdown_list(summary["assumptions"])]
    return "\n\n".join([*blocks, f"Made by groundrisk {summary['version']}. {'. '.join(summary['credits'])}."]) + "\n"

"""summary.md and sora.md: results as pages that can go into an application."""

from typing import Any

from groundrisk_cli.features.assess import text as wording
from groundrisk_cli.output.escaping import for_markdown
from groundrisk_cli.output.inputs import flat_inputs
from groundrisk_cli.output.markdown import diagnostic_sections, markdown_list, markdown_table
from groundrisk_cli.output.sentences import flight_line, grouped_assumptions, source_lines
from groundrisk_cli.output.text_table import TextTable
from groundrisk_cli.output.verdicts import verdict_sentences
from groundrisk_cli.summaries.parts import Summary


def summary_page(summary: Summary, mission: dict[str, Any]) -> str:
    blocks = [f"# {for_markdown(summary['name'])}"]
    if summary["screening"]:
        blocks.append(f"**{wording.SCREENING}**")
    blocks.append(f"**{wording.headline(summary)}.**")
    if without_idle := wording.without_idle(summary):
        blocks.append(without_idle)
    blocks.append(markdown_list([f"Flight: {flight_line(summary)}", *source_lines(summary)]))
    if verdicts := verdict_sentences(summary["limits"], summary.get("baseline")):
        blocks += ["## Verdict", "\n".join(f"- **{status.upper()}** {for_markdown(text)}" for status, text in verdicts)]
    blocks += diagnostic_sections(summary["warnings"], with_codes=True)
    blocks += ["## Risk by event", markdown_table(wording.events_table(summary))]
    if left_out := wording.left_out(summary):
        blocks.append(left_out)
    if groups := wording.groups_table(summary):
        blocks += ["## Risk by class and zone", markdown_table(groups)]
    if primitives := wording.primitives_table(summary, 100):
        blocks += ["## Risk by primitive", markdown_table(primitives)]
    if "individual_risk" in summary:
        blocks += [
            "## Individual risk",
            wording.individual_risk(summary),
            markdown_table(wording.individual_table(summary)),
        ]
    if summary["hotspots"]:
        blocks += ["## Worst stretches", markdown_table(wording.hotspots_table(summary))]
    if summary["assumptions"]:
        blocks += ["## Assumptions", markdown_list(grouped_assumptions(summary["assumptions"]))]
    rows = [[each.key, each.value, each.unit] for each in flat_inputs(mission, 0)]
    blocks += ["## Inputs", markdown_table(TextTable(["Input", "Value", "Unit"], rows, (0, 1, 2)))]
    blocks.append(
        f"Made by groundrisk {summary['version']}, after la Cour-Harbo 2019 and 2020. Mid-air collision, break-up "
        f"and fire are not modelled. {'. '.join(summary['credits'])}."
    )
    return "\n\n".join(blocks) + "\n"

"""summary.md and sora.md: results as pages that can go into an application."""

from typing import Any

from groundrisk_cli.features.assess import text as wording
from groundrisk_cli.features.assess.text import Grid, Summary
from groundrisk_cli.output.escaping import for_markdown
from groundrisk_cli.output.inputs import flat_inputs


def summary_page(summary: Summary, mission: dict[str, Any]) -> str:
    blocks = [f"# {for_markdown(summary['name'])}"]
    if summary["screening"]:
        blocks.append(f"**{wording.SCREENING}**")
    blocks.append(f"**{wording.headline(summary)}.**")
    if without_idle := wording.without_idle(summary):
        blocks.append(without_idle)
    blocks.append(_bullets([f"Flight: {wording.flight_line(summary)}", *wording.sources(summary)]))
    if verdicts := wording.verdicts(summary):
        blocks += ["## Verdict", "\n".join(f"- **{status.upper()}** {for_markdown(text)}" for status, text in verdicts)]
    if summary["warnings"]:
        blocks += ["## Warnings", _bullets([f"{w['code']}: {w['message']}" for w in summary["warnings"]])]
    blocks += ["## Risk by event", _table(wording.events_grid(summary))]
    if left_out := wording.left_out(summary):
        blocks.append(left_out)
    if groups := wording.groups_grid(summary):
        blocks += ["## Risk by class and zone", _table(groups)]
    if primitives := wording.primitives_grid(summary, 100):
        blocks += ["## Risk by primitive", _table(primitives)]
    if "individual_risk" in summary:
        blocks += ["## Individual risk", wording.individual_risk(summary), _table(wording.individual_grid(summary))]
    if summary["hotspots"]:
        blocks += ["## Worst stretches", _table(wording.hotspots_grid(summary))]
    if summary["assumptions"]:
        blocks += ["## Assumptions", _bullets(wording.grouped(summary["assumptions"]))]
    rows = [[each.key, each.value, each.unit] for each in flat_inputs(mission, 0)]
    blocks += ["## Inputs", _table(Grid(["Input", "Value", "Unit"], rows, (0, 1, 2)))]
    blocks.append(
        f"Made by groundrisk {summary['version']}, after la Cour-Harbo 2019 and 2020. Mid-air collision, break-up "
        f"and fire are not modelled. {'. '.join(summary['credits'])}."
    )
    return "\n\n".join(blocks) + "\n"


def sora_page(summary: Summary) -> str:
    from groundrisk_cli.features.sora.text import DISCLAIMER, headline, steps

    blocks = [f"# {for_markdown(summary['name'])}: ground risk by SORA", f"**{headline(summary)}.**"]
    blocks.append(f"{summary['edition']}. {DISCLAIMER}")
    blocks += [f"**{status.upper()}** {text}" for status, text in wording.verdicts(summary)]
    if summary["warnings"]:
        blocks += ["## Warnings", _bullets([each["message"] for each in summary["warnings"]])]
    for step in steps(summary):
        blocks += [f"## {step.title}", _bullets(step.lines), *map(_table, step.grids)]
    blocks += ["## Assumptions", _bullets(summary["assumptions"])]
    return "\n\n".join([*blocks, f"Made by groundrisk {summary['version']}. {'. '.join(summary['credits'])}."]) + "\n"


def _bullets(lines: list[str]) -> str:
    return "\n".join(f"- {for_markdown(line)}" for line in lines)


def _table(grid: Grid) -> str:
    rule = [":--" if column in grid.text_columns else "--:" for column in range(len(grid.headings))]
    rows = [grid.headings, rule, *([for_markdown(cell) for cell in row] for row in grid.rows)]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)

"""summary.md: the result as a page that can go into an application."""

from collections.abc import Iterable, Iterator

from groundrisk_cli.features.assess import text as wording
from groundrisk_cli.features.assess.result import AssessSummary
from groundrisk_cli.output.escaping import for_markdown
from groundrisk_cli.output.inputs import Input
from groundrisk_cli.output.markdown import diagnostic_sections, markdown_list, markdown_table
from groundrisk_cli.output.sentences import flight_line, grouped_assumptions, source_lines
from groundrisk_cli.output.text_table import TextTable
from groundrisk_cli.output.verdicts import verdict_sentences

_MOST_PRIMITIVES = 100  # rows of their table


def summary_markdown(summary: AssessSummary, inputs: Iterable[Input]) -> str:
    """The text of summary.md. Each function below gives the blocks of one part: headings, paragraphs and tables."""
    blocks = [
        *_opening(summary),
        *_verdicts(summary),
        *diagnostic_sections(summary["warnings"], with_codes=True),
        *_risk_tables(summary),
        *_assumptions_and_inputs(summary, inputs),
        _closing(summary),
    ]
    return "\n\n".join(blocks) + "\n"


def _opening(summary: AssessSummary) -> Iterator[str]:
    yield f"# {for_markdown(summary['name'])}"
    if summary["screening"]:
        yield f"**{wording.SCREENING}**"
    yield f"**{wording.headline(summary)}.**"
    if error := wording.numerical_error(summary):
        yield error
    if without_idle := wording.without_idle(summary):
        yield without_idle
    yield markdown_list([f"Flight: {flight_line(summary)}", *source_lines(summary)])


def _verdicts(summary: AssessSummary) -> Iterator[str]:
    if verdicts := verdict_sentences(summary["limits"], summary.get("baseline")):
        yield "## Verdict"
        yield "\n".join(f"- **{verdict.status.upper()}** {for_markdown(verdict.text)}" for verdict in verdicts)


def _risk_tables(summary: AssessSummary) -> Iterator[str]:
    yield "## Risk by event"
    yield markdown_table(wording.events_table(summary))
    if left_out := wording.left_out(summary):
        yield left_out
    if groups := wording.groups_table(summary):
        yield "## Risk by class and zone"
        yield markdown_table(groups)
    if primitives := wording.primitives_table(summary, _MOST_PRIMITIVES):
        yield "## Risk by primitive"
        yield markdown_table(primitives)
    if "individual_risk" in summary:
        yield "## Individual risk"
        yield wording.individual_risk(summary)
        yield markdown_table(wording.individual_table(summary))
    if summary["hotspots"]:
        yield "## Worst stretches"
        yield markdown_table(wording.hotspots_table(summary))


def _assumptions_and_inputs(summary: AssessSummary, inputs: Iterable[Input]) -> Iterator[str]:
    if summary["assumptions"]:
        yield "## Assumptions"
        yield markdown_list(grouped_assumptions(summary["assumptions"]))
    rows = [[given.key, given.value, given.unit] for given in inputs]
    yield "## Inputs"
    yield markdown_table(TextTable(["Input", "Value", "Unit"], rows, text_columns=(0, 1, 2)))


def _closing(summary: AssessSummary) -> str:
    return (
        f"Made by groundrisk {summary['version']}, after la Cour-Harbo 2019 and 2020. Mid-air collision, break-up "
        f"and fire are not modelled. {'. '.join(summary['credits'])}."
    )

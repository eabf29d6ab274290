"""report.html: the values for page.html.j2, from the saved results alone."""

from dataclasses import dataclass

from markupsafe import Markup

from groundrisk_cli.features.assess import text
from groundrisk_cli.features.assess.report.causes import risk_causes
from groundrisk_cli.features.assess.report.footprint_gallery import footprint_gallery
from groundrisk_cli.features.assess.report.input_tables import digests_table, input_tables
from groundrisk_cli.features.assess.report.map_data import route_views
from groundrisk_cli.features.assess.report.profile_plot import route_profile
from groundrisk_cli.features.assess.report.route_map import route_maps
from groundrisk_cli.features.assess.report.societal_plot import societal_plot
from groundrisk_cli.features.assess.result import AssessSummary
from groundrisk_cli.features.assess.saved import SavedResults
from groundrisk_cli.output.html.rendering import page_script, render
from groundrisk_cli.output.map_view import MapView
from groundrisk_cli.output.sentences import FIGURE_NAMES, flight_line, grouped_assumptions, source_lines
from groundrisk_cli.output.svg.drawing import Drawing
from groundrisk_cli.output.text_table import TextTable
from groundrisk_cli.output.verdicts import verdict_sentences
from groundrisk_cli.physics.descents.table import MODELS


@dataclass(frozen=True)
class FigureCard:
    """A main figure, in large type."""

    name: str  # a key of `FIGURE_NAMES`. Scripts find the figure by it
    value: float
    title: str


@dataclass(frozen=True)
class RiskBearers:
    """The section "Who bears it"."""

    sentence: str  # on the highest individual risk
    table: TextTable  # of the people that each event exposes
    curve: Drawing | None  # the F-N curve; None if no crash can kill anyone


@dataclass(frozen=True)
class MethodFacts:
    """What the section "Method" says of this run."""

    models: dict[str, str]  # by event: its descent model, in words
    version: str  # of groundrisk
    draws: int  # for each footprint
    spacing: float  # m between path samples
    command: str  # that makes the results and the report again


def report_page(saved: SavedResults) -> str:
    """The report as HTML."""
    summary = saved.summary
    views = _views(saved)
    return render(
        "features/assess/report/page.html.j2",
        script=page_script("hover.js"),
        name=summary["name"],
        about=[flight_line(summary), *source_lines(summary)],
        verdicts=verdict_sentences(summary["limits"], summary.get("baseline")),
        cards=_figure_cards(summary),
        numerical_error=text.numerical_error(summary),
        reservations=_reservations(summary),
        warnings=summary["warnings"],
        maps=route_maps(saved, views),
        hotspots=_numbered_hotspots(summary),
        profile=route_profile(saved, views),
        events_table=text.events_table(summary),
        causes=risk_causes(saved),
        gallery=footprint_gallery(saved),
        bearers=_risk_bearers(summary),
        sora_section=_sora_section(saved),
        input_tables=input_tables(saved),
        assumptions=grouped_assumptions(summary["assumptions"]),
        credits=summary["credits"],
        digests=digests_table(saved),
        method=_method_facts(summary),
    )


def _views(saved: SavedResults) -> list[MapView]:
    if saved.map_data:
        return [MapView(**stored["view"]) for stored in saved.map_data["maps"]]
    return route_views(saved.series, saved.summary)


def _figure_cards(summary: AssessSummary) -> list[FigureCard]:
    figures = {
        "fatalities_per_hour": summary["fatalities_per_hour"],
        "fatalities_per_flight": summary["fatalities_per_flight"],
        "peak_fatalities_per_hour": summary["peak_fatalities_per_hour"],
    }
    if "fatalities_per_year" in summary:
        figures["fatalities_per_year"] = summary["fatalities_per_year"]
    if "individual_risk" in summary:
        if "flights_per_year" in summary:
            figures["individual_risk_per_year"] = summary["individual_risk"]["max_per_year"]
        else:
            figures["individual_risk_per_flight"] = summary["individual_risk"]["max_per_flight"]
    return [FigureCard(name, float(value), _figure_name(name, summary)) for name, value in figures.items()]


def _figure_name(name: str, summary: AssessSummary) -> str:
    if name.startswith("individual_risk") and "controlled" in summary["individual_risk"]:
        return f"{FIGURE_NAMES[name]}, outside controlled ground"
    return FIGURE_NAMES[name]


def _reservations(summary: AssessSummary) -> list[str]:
    """What a reader must know before trusting the main figures."""
    screening = text.SCREENING if summary["screening"] else None
    sentences = [screening, text.left_out(summary), text.without_idle(summary)]
    return [sentence for sentence in sentences if sentence]


def _numbered_hotspots(summary: AssessSummary) -> TextTable:
    """With the numbers that the maps and the profile show."""
    table = text.hotspots_table(summary)
    rows = [[str(number), *row] for number, row in enumerate(table.rows, 1)]
    text_columns = (0, *(column + 1 for column in table.text_columns))
    return TextTable(["#", *table.headings], rows, text_columns)


def _risk_bearers(summary: AssessSummary) -> RiskBearers | None:
    if "individual_risk" not in summary:
        return None
    return RiskBearers(text.individual_risk(summary), text.individual_table(summary), societal_plot(summary))


def _sora_section(saved: SavedResults) -> Markup | None:
    if "sora" not in saved.summary:
        return None
    from groundrisk_cli.features.sora.page import sora_section

    sora = saved.summary["sora"]
    not_yet_shown = [entry for entry in sora["warnings"] if entry not in saved.summary["warnings"]]
    maps = saved.map_data.get("sora", []) if saved.map_data else []
    return sora_section(sora | {"warnings": not_yet_shown}, maps)


def _method_facts(summary: AssessSummary) -> MethodFacts:
    return MethodFacts(
        models={name: MODELS[event["model"]].description for name, event in summary["events"].items()},
        version=summary["version"],
        draws=summary["resolution"]["draws"],
        spacing=summary["resolution"]["spacing"],
        command=summary["command"] + " --report",
    )

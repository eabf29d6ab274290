"""report.html: a result in the order in which a reviewer asks. It is made from the saved results alone."""

import numpy as np

from groundrisk_cli.features.assess import text as wording
from groundrisk_cli.features.assess.report.map_data import route_views
from groundrisk_cli.features.assess.report.method import method
from groundrisk_cli.features.assess.report.profile_plot import profile_figure
from groundrisk_cli.features.assess.report.route_map import map_legend, map_svg
from groundrisk_cli.features.assess.report.societal_plot import societal_figure
from groundrisk_cli.features.assess.risk_line import risk_runs
from groundrisk_cli.features.assess.saved import SavedResults
from groundrisk_cli.features.footprint.regions_plot import regions_legend, regions_plot
from groundrisk_cli.output.html import look
from groundrisk_cli.output.inputs import file_name, flat_inputs
from groundrisk_cli.output.map_view import MapView, unpack_cells
from groundrisk_cli.output.numbers import kilometres, length_in_words, scientific
from groundrisk_cli.output.sentences import FIGURE_NAMES, flight_line, source_lines
from groundrisk_cli.output.text_table import TextTable
from groundrisk_cli.output.verdicts import verdict_sentences
from groundrisk_cli.physics.descents.table import MODELS
from groundrisk_cli.summaries.parts import Summary

_MOST_BARS, _MOST_ITEMS = 8, 100
_BAR = "#57606a"
_NO_MAPS = "These results were made without --maps, so they hold no {}."


def report_page(saved: SavedResults) -> str:
    summary, scenery = saved.summary, saved.scenery
    shown = [MapView(**each["view"]) for each in scenery["maps"]] if scenery else route_views(saved.series, summary, 0)
    body = [
        look.heading("Ground risk assessment", summary["name"], [flight_line(summary), *source_lines(summary)]),
        look.section("Verdict", *_verdict(summary)),
        *_maps(saved, shown),
        look.section("Risk along the route", profile_figure(saved, shown), together=True),
        look.section("What causes it", *_shares(saved)),
        look.section("Where each failure lands", _footprints(saved), together=True),
        look.section("Who bears it", *_who_bears_it(summary), together=True),
        *_sora(saved),
        look.section("Inputs", *_inputs(saved)),
        look.section("Assumptions", look.assumptions(summary)),
        look.section("Data", *_data(saved), together=True),
        look.section("Method", *method(saved)),
    ]
    return look.page(f"{summary['name']}: ground risk", body, "hover.js")


def _verdict(summary: Summary) -> list[str]:
    figures = {name: summary[name] for name in FIGURE_NAMES if name in summary}
    if "individual_risk" in summary:
        basis = "per_year" if "flights_per_year" in summary else "per_flight"
        figures[f"individual_risk_{basis}"] = summary["individual_risk"][f"max_{basis}"]
    cards = "".join(
        f'<div><b id="{name}" data-value="{float(value)!r}">{scientific(value)}</b>{FIGURE_NAMES[name]}</div>'
        for name, value in figures.items()
    )
    verdicts: list[tuple[str, str]] = [*verdict_sentences(summary["limits"], summary.get("baseline"))] or [
        ("unset", "The mission sets no limit, so these figures are not judged.")
    ]
    lines = [
        f'<p class="verdict {look.text(status)}"><b>'
        f"{look.text(status.replace('unset', 'no verdict').capitalize())}.</b> {look.text(sentence)}</p>"
        for status, sentence in verdicts
    ]
    doubts = [
        wording.SCREENING if summary["screening"] else None,
        wording.left_out(summary),
        wording.without_idle(summary),
    ]
    return [
        *lines,
        f'<div class="figures">{cards}</div>',
        *(look.paragraph(doubt, "warning") for doubt in doubts if doubt),
        look.warnings(summary),
    ]


def _maps(saved: SavedResults, shown: list[MapView]) -> list[str]:
    runs, found = risk_runs(saved.series), []
    for index, view in enumerate(shown):
        drawn = saved.scenery["maps"][index] if saved.scenery else None
        note = (
            "The square is the start"
            + ", and the numbers are the worst stretches" * bool(saved.summary["hotspots"])
            + ". "
        )
        if drawn:
            note += f"Contours follow cells of {saved.summary['individual_risk']['cell_size_m']:g} m."
        note += "" if drawn else _NO_MAPS.format("people or contours")
        found.append(
            look.figure(
                "map",
                map_svg(view, drawn, runs, saved),
                "Around the worst stretch." if index else map_legend(saved, drawn) + note,
            )
        )
    grid = wording.hotspots_table(saved.summary)
    numbered = TextTable(["#", *grid.headings], [[str(rank), *row] for rank, row in enumerate(grid.rows, 1)], (0, 2))
    return [look.section("Where", found[0], together=True), *found[1:], *[look.table(numbered)] * bool(grid.rows)]


def _shares(saved: SavedResults) -> list[str]:
    summary, series, total = saved.summary, saved.series, saved.summary["fatalities_per_hour"]
    events = look.table(wording.events_table(summary), "total")
    if not total:
        return [events]

    def largest(name: str, title: str, shares: dict[str, float], rest: str) -> str:
        ranked = [
            (label, share, _BAR) for label, share in sorted(shares.items(), key=lambda pair: -pair[1])[:_MOST_BARS]
        ]
        left = min(1 - sum(share for _, share, _ in ranked), 1)
        return look.bars(name, title, ranked + [(rest, left, "#b6bcc3")] * (left > 1e-6))

    deaths = np.bincount(series["leg"].values, series["fatality_rate"].values.sum(axis=1) * series["duration"].values)
    kind, whole, by_leg = "Primitive" if summary["primitives"] else "Leg", summary["distance_m"], {}
    for leg in np.argsort(-deaths, kind="stable")[: min(_MOST_BARS, np.count_nonzero(deaths))]:
        start = series["distance"].values[np.searchsorted(series["leg"].values, leg)]
        by_leg[f"{kind} {leg}, from {kilometres(start, whole)} km"] = float(deaths[leg] / deaths.sum())
    by_event = [
        (name, each["fatalities_per_hour"] / total, look.series_colour(n))
        for n, (name, each) in enumerate(summary["events"].items())
    ]
    groups = {name: each["share"] for name, each in (summary["classes"] | summary["zones"]).items()}
    charts = [look.bars("events", "By event", by_event), largest("legs", f"By {kind.lower()}", by_leg, "All others")]
    charts += [largest("classes", "By class of land cover, and zone", groups, "Everyone else")] if groups else []
    return [events, '<div class="side-by-side">', *charts, "</div>"]


def _footprints(saved: SavedResults) -> str:
    if not saved.scenery:
        return look.paragraph(_NO_MAPS.format("footprints"))
    summary, figures = saved.summary, []
    for name, each in saved.scenery["footprints"].items():
        picture = regions_plot(
            unpack_cells(each["regions"]),
            each["west"],
            each["south"],
            each["cell"],
            each["heading"],
            summary["wind"]["from"],
        )
        height = f", from {each['height']:,.0f} m up" * (not MODELS[summary["events"][name]["model"]].flies_away)
        words = f"at {kilometres(each['distance_m'], summary['distance_m'])} km{height}: "
        words += f"{length_in_words(each['mean_distance'])} away on average."
        figures.append(look.figure("footprint", picture, f"<b>{look.text(name)}</b> {words}"))
    about = f"Each event at its own worst place; the dot is the failure. Wind: {summary['wind']['description']}."
    return f'{look.paragraph(about)}{regions_legend()}<div class="gallery">{"".join(figures)}</div>'


def _who_bears_it(summary: Summary) -> list[str]:
    if "individual_risk" not in summary:
        return [look.paragraph(_NO_MAPS.format("individual or societal risk"))]
    return [
        look.paragraph(wording.individual_risk(summary)),
        look.table(wording.individual_table(summary)),
        societal_figure(summary),
    ]


def _sora(saved: SavedResults) -> list[str]:
    if "sora" not in saved.summary:
        return []
    from groundrisk_cli.features.sora.page import sora_section

    sora = saved.summary["sora"]
    not_yet_shown = [each for each in sora["warnings"] if each not in saved.summary["warnings"]]
    return [sora_section(sora | {"warnings": not_yet_shown}, (saved.scenery or {}).get("sora", []))]


def _inputs(saved: SavedResults) -> list[str]:
    defaults = tuple(f"{key}." for key in saved.attribute("defaults"))
    groups: dict[str, list[list[str]]] = {}
    for each in flat_inputs(saved.attribute("mission"), _MOST_ITEMS):
        events = (f"events.{name}." for name in saved.summary["events"])
        group = next((start for start in events if each.key.startswith(start)), each.key[: each.key.find(".") + 1])
        is_default = f"{each.key}.".startswith(defaults)
        row = [each.key.removeprefix(group), f"{each.value} {each.unit}".strip(), "default" * is_default]
        groups.setdefault(group.removesuffix(".") or "mission", []).append(row)
    tables = (look.table(TextTable([name, "", ""], rows, (0, 1, 2)), "inputs") for name, rows in groups.items())
    return [look.paragraph("A default is a value that the mission left to groundrisk.", "note"), *tables]


def _data(saved: SavedResults) -> list[str]:
    rows = [[file_name(path), digest] for path, digest in saved.attribute("input_sha256").items()]
    return [look.bullets(saved.summary["credits"]), look.table(TextTable(["File", "SHA-256"], rows, (0, 1)), "digests")]

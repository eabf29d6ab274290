"""sweep.html and sensitivity.html."""

import numpy as np

from groundrisk_cli.features.sweep.compute import labels
from groundrisk_cli.features.sweep.running import SweepResult
from groundrisk_cli.features.sweep.text import sweep_overview
from groundrisk_cli.output.html import look
from groundrisk_cli.output.map_view import WIDTH
from groundrisk_cli.output.numbers import scientific
from groundrisk_cli.output.overview import Overview
from groundrisk_cli.output.svg.plot import LIMIT_STROKE, RISK_TITLE, Axis, Plot
from groundrisk_cli.spec.resolved import unit_of
from groundrisk_cli.summaries.parts import Summary

_MOST_ROWS, _MOST_LINES, _MOST_POINTS, _MOST_WORDS = 200, 6, 200, 30
EXCEEDED_COLOUR = "#d55e00"


def cases_page(kind: str, summary: Summary, overview: Overview, figures: list[str]) -> str:
    body = [
        look.heading(kind, summary["name"], overview.about),
        look.paragraph(f"{overview.headline}.", "lead"),
        *map(look.paragraph, overview.notes),
        look.warnings(summary),
        *figures,
        *map(look.table, overview.tables),
        look.section("Assumptions of the first case", look.assumptions(summary)),
        look.paragraph(f"Made by groundrisk {summary['version']}.", "note"),
    ]
    return look.page(f"{summary['name']}: {kind.lower()}", body)


def sweep_page(summary: Summary, outcome: SweepResult) -> str:
    has_risk = (outcome.figure("fatalities_per_hour") > 0).any()
    figures = [
        _against(outcome, column) for column, values in enumerate(outcome.plan.cases.values) if has_risk and values
    ]
    return cases_page("Sweep", summary, sweep_overview(summary, outcome, _MOST_ROWS), figures)


def _against(outcome: SweepResult, column: int) -> str:
    cases, rate = outcome.plan.cases, outcome.figure("fatalities_per_hour")
    key, values, places = cases.keys[column], labels(outcome.plan, column), cases.chosen[:, column]
    known, exceeds = np.isfinite(rate) & (places >= 0), outcome.statuses == "exceeded"
    if values.dtype == object or len(np.unique(places[known])) < 2:
        highest = {
            str(cases.values[column][n]): rate[known & (places == n)].max()
            for n in np.unique(places[known])[:_MOST_WORDS]
        }
        top = max(highest.values(), default=0) or 1
        rows = [(word, 0.0, most / top, look.series_colour(0), scientific(most)) for word, most in highest.items()]
        return look.spans("words", f"The highest fatalities per flight hour, by {key}", rows)
    x, limit = values[places].astype(float), outcome.plan.mission.limits.fatalities_per_hour
    margin = 0.03 * np.ptp(x[known])
    across = Axis(f"{key}{f', {unit_of(key)}' * bool(unit_of(key))}", x[known].min() - margin, x[known].max() + margin)
    shown = np.append(rate[np.isfinite(rate)], [limit] if limit else [])
    is_wide = shown.max() > 30 * shown[shown > 0].min()
    plot = Plot(
        across,
        Axis.logarithmic(RISK_TITLE, shown, 8) if is_wide else Axis(RISK_TITLE, 0, 1.1 * shown.max()),
        WIDTH,
        300,
    )
    others, keys, dots = [n for n in range(len(cases.keys)) if n != column], [], []
    if "case" not in cases.dimensions and len(others) <= 1 and len(cases) // len(values[:-1]) <= _MOST_LINES:
        line_of = cases.chosen[:, others[0]] if others else np.zeros(len(cases), int)
        for line in np.unique(line_of):
            rows_of_line = np.flatnonzero(known & (line_of == line))
            own = rows_of_line[np.argsort(x[rows_of_line])][:: 1 + len(rows_of_line) // _MOST_POINTS]
            if len(own):
                plot.line(x[own], rate[own], f'{look.series_stroke(line)} stroke-width="2"')
            dots += [_dot(plot, x[case], rate[case], look.series_colour(line), exceeds[case]) for case in own]
            keys += [
                look.line_key(look.series_stroke(line), f"{cases.keys[other]} = {cases.values[other][line]}")
                for other in others
            ]
    else:
        _, first = np.unique(np.floor(across.share(np.sort(x[known])) * _MOST_POINTS), return_index=True)
        order = np.flatnonzero(known)[np.argsort(x[known], kind="stable")]
        least, most, any_exceeds = (
            each.reduceat(v[order], first)
            for each, v in ((np.minimum, rate), (np.maximum, rate), (np.maximum, exceeds))
        )
        for place, low, high, marked in zip(x[order][first], least, most, any_exceeds, strict=True):
            plot.line(np.full(2, place), np.array([low, high]), f'{look.series_stroke(4)} stroke-width="3"')
            dots.append(_dot(plot, place, high, look.series_colour(0), marked))
        keys = [look.line_key(look.series_stroke(4), "From the lowest to the highest case")]
    if limit:
        plot.line(np.array([across.low, across.high]), np.full(2, limit), f'{LIMIT_STROKE} stroke-width="2"')
        keys.append(look.line_key(LIMIT_STROKE, "Limit"))
    plot.marks += dots
    return look.figure(
        "numbers",
        plot.svg(),
        look.legend("", keys) + "A cross marks a case that exceeds a limit." * bool(exceeds.any()),
    )


def _dot(plot: Plot, x: float, y: float, colour: str, exceeds: bool) -> str:
    if exceeds:
        cross = f"M{plot.x(x) - 4:.1f} {plot.y(y) - 4:.1f}l8 8m0 -8l-8 8"
        return f'<path d="{cross}" stroke="{EXCEEDED_COLOUR}" stroke-width="2.2"/>'
    return f'<circle cx="{plot.x(x):.1f}" cy="{plot.y(y):.1f}" r="3" fill="{colour}"/>'

"""sensitivity.html: the values for page.html.j2."""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.features.sensitivity.result import ElasticitySummary, SensitivitySummary, SobolSummary
from groundrisk_cli.features.sensitivity.text import SLIGHT_ELASTICITY, sensitivity_overview
from groundrisk_cli.output.html.bars import Bar
from groundrisk_cli.output.html.rendering import render_study
from groundrisk_cli.output.map_view import WIDTH
from groundrisk_cli.output.sentences import FIGURE_NAMES
from groundrisk_cli.output.svg.axis import Axis
from groundrisk_cli.output.svg.drawing import Drawing
from groundrisk_cli.output.svg.palette import BLUE, ORANGE, VERMILION, Stroke
from groundrisk_cli.output.svg.plot import Plot
from groundrisk_cli.physics.arrays import Floats

_MIDDLE = 0.5  # of a bar's track, where the elasticity is 0
_SPREAD_HEIGHT = 280  # px
_QUANTILES = 201  # points of the spread's curve
_HEADROOM = 1.02  # the axis is this much longer than the highest risk


@dataclass(frozen=True)
class SobolCharts:
    """The charts of a study with ranges."""

    first_order: list[Bar]
    total_order: list[Bar]
    spread: Drawing  # the chance that the risk is higher than each value


def sensitivity_page(summary: SensitivitySummary, risk: Floats) -> str:
    """The page as HTML. `risk` is the studied figure of each case."""
    return render_study(
        "features/sensitivity/page.html.j2",
        summary,
        sensitivity_overview(summary, bars=False),
        tornado=_tornado_bars(summary) if summary["method"] == "elasticity" else [],
        sobol=_sobol_charts(summary, risk) if summary["method"] == "sobol" else None,
    )


def _tornado_bars(summary: ElasticitySummary) -> list[Bar]:
    """For each input that matters, a bar to the left or the right of the middle. The longest reaches the end."""
    elasticities = {key: parameter["elasticity"] or 0 for key, parameter in summary["parameters"].items()}
    notable = {key: elasticity for key, elasticity in elasticities.items() if abs(elasticity) >= SLIGHT_ELASTICITY}
    track = 2 * max(map(abs, notable.values()), default=1)
    return [
        Bar(
            label=key,
            start=_MIDDLE + min(elasticity, 0) / track,
            end=_MIDDLE + max(elasticity, 0) / track,
            colour=VERMILION if elasticity > 0 else BLUE,
            number=f"{elasticity:+.3f}",
        )
        for key, elasticity in notable.items()
    ]


def _sobol_charts(summary: SobolSummary, risk: Floats) -> SobolCharts | None:
    """None if there are no indices."""
    first_order = []
    total_order = []
    for key, indices in summary["parameters"].items():
        if indices["first_order"] is None or indices["total_order"] is None:
            return None
        first_order.append(_index_bar(key, indices["first_order"], BLUE))
        total_order.append(_index_bar(key, indices["total_order"], ORANGE))
    return SobolCharts(first_order, total_order, _spread(summary, risk))


def _index_bar(key: str, index: float, colour: str) -> Bar:
    """An estimate can lie a little outside 0 to 1, but its bar cannot."""
    return Bar(label=key, end=min(max(index, 0), 1), colour=colour, number=f"{index:.3f}")


def _spread(summary: SobolSummary, risk: Floats) -> Drawing:
    # Only the first two tables of Saltelli's design are independent samples. The others mix their columns.
    independent = risk[: 2 * summary["samples"]]
    across = Axis(FIGURE_NAMES[summary["figure"]], 0, _HEADROOM * independent.max())
    plot = Plot(across, Axis("Chance that the risk is higher, %", 0, 100), WIDTH, _SPREAD_HEIGHT)
    levels = np.linspace(0, 1, _QUANTILES)
    plot.line(np.quantile(independent, levels), 100 * (1 - levels), Stroke(BLUE), width=2.4)
    return Drawing(plot.svg())

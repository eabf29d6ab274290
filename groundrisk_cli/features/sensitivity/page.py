"""sensitivity.html."""

import numpy as np

from groundrisk_cli.features.sensitivity.text import SLIGHT, sensitivity_overview
from groundrisk_cli.features.sweep.page import EXCEEDED_COLOUR, cases_page
from groundrisk_cli.output.html import look
from groundrisk_cli.output.map_view import WIDTH
from groundrisk_cli.output.sentences import FIGURE_NAMES
from groundrisk_cli.output.svg.plot import Axis, Plot
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.summaries.parts import Summary


def sensitivity_page(summary: Summary, risk: Floats) -> str:
    parameters, figures = summary["parameters"], []
    if summary["method"] == "elasticity":
        notable = {
            key: each["elasticity"] for key, each in parameters.items() if abs(each["elasticity"] or 0) >= SLIGHT
        }
        top = 2 * max(map(abs, notable.values()), default=1)
        rows = [
            (
                key,
                0.5 + min(value, 0) / top,
                0.5 + max(value, 0) / top,
                EXCEEDED_COLOUR if value > 0 else look.series_colour(0),
                f"{value:+.3f}",
            )
            for key, value in notable.items()
        ]
        figures += [
            look.spans("tornado", "Elasticity: more of the input lowers the risk (left) or raises it (right)", rows)
        ] * bool(rows)
    elif all(each["total_order"] is not None for each in parameters.values()):
        for colour, (order, title) in enumerate((("first_order", "First-order index"), ("total_order", "Total index"))):
            rows = [
                (key, 0.0, min(max(each[order], 0), 1), look.series_colour(colour), f"{each[order]:.3f}")
                for key, each in parameters.items()
            ]
            figures.append(look.spans(order, title, rows))
        drawn = risk[: 2 * summary["samples"]]
        across = Axis(FIGURE_NAMES[summary["figure"]], 0, 1.02 * drawn.max())
        plot, levels = (
            Plot(across, Axis("Chance that the risk is higher, %", 0, 100), WIDTH, 280),
            np.linspace(0, 1, 201),
        )
        plot.line(np.quantile(drawn, levels), 100 * (1 - levels), f'{look.series_stroke(0)} stroke-width="2.4"')
        figures.append(
            look.figure("spread", plot.svg(), "Each input is taken as uniform within its range, and independent.")
        )
    return cases_page("Sensitivity", summary, sensitivity_overview(summary, bars=False), figures)

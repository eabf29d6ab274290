"""footprint.html."""

import numpy as np
import xarray as xr

from groundrisk_cli.features.footprint.compute import Footprint
from groundrisk_cli.features.footprint.regions_plot import FILLS, length_unit, regions_legend, regions_plot
from groundrisk_cli.features.footprint.text import FIT_NAMES, footprint_overview
from groundrisk_cli.output.html import look
from groundrisk_cli.output.numbers import plain_number
from groundrisk_cli.output.svg.plot import Axis, Plot

_LINES = {"lognormal": look.series_stroke(0), "skew_normal": f'stroke="{look.INK}" stroke-dasharray="6 4"'}


def footprint_page(footprint: Footprint) -> str:
    summary, dataset, overview = footprint.summary, footprint.dataset, footprint_overview(footprint.summary)
    cell = summary["resolution"]["cell_size"]
    west, south = (float(dataset[axis][0]) - cell / 2 for axis in "xy")
    where = regions_plot(dataset["region"].values, west, south, cell, summary["heading"], summary["wind"]["from"])
    body = [
        look.heading("Impact footprint", summary["name"], overview.about),
        look.paragraph(f"{overview.headline}.", "lead"),
        *map(look.paragraph, overview.notes),
        look.warnings(summary),
        '<div class="side-by-side">',
        look.figure("regions", where, f"{regions_legend()}The dot is the failure."),
        _distances(dataset),
        "</div>",
        *map(look.table, overview.tables),
        look.section("Assumptions", look.assumptions(summary)),
        look.paragraph(f"Made by groundrisk {summary['version']}, after la Cour-Harbo 2020.", "note"),
    ]
    return look.page(f"{summary['name']}: {summary['event']}", body)


def _distances(dataset: xr.Dataset) -> str:
    scale, unit = length_unit(float(dataset["distance"].max()))
    middles = dataset["distance"].values / scale
    names = [name for name in ("distance", *FIT_NAMES) if f"{name}_density" in dataset]
    if len(names) == 1:
        return look.paragraph(f"Every impact is {plain_number(middles[0])} {unit} away, so there is no curve to fit.")
    curves = {name: 100 * scale * dataset[f"{name}_density"].values for name in names}
    up = Axis(f"% of the impacts per {unit}", 0, 1.1 * max(map(np.max, curves.values())))
    plot = Plot.square(Axis(f"{unit} from the failure", middles[0], middles[-1]), up, 300)
    plot.area(middles, curves["distance"], FILLS[99])
    for name, stroke in _LINES.items():
        plot.line(middles, curves[name], f'{stroke} stroke-width="2"')
    keys = [
        look.swatch(FILLS[99], "Drawn"),
        *(look.line_key(stroke, FIT_NAMES[name]) for name, stroke in _LINES.items()),
    ]
    return look.figure("distances", plot.svg("small"), look.legend("", keys))

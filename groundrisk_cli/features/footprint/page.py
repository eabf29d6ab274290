"""footprint.html: the values for page.html.j2."""

import xarray as xr

from groundrisk_cli.features.footprint.regions_plot import (
    REGION_COLOURS,
    SIDE,
    LengthUnit,
    length_unit,
    regions_legend,
    regions_plot,
)
from groundrisk_cli.features.footprint.result import REGIONS, Footprint
from groundrisk_cli.features.footprint.text import FIT_NAMES, footprint_overview
from groundrisk_cli.output.html.rendering import render_study
from groundrisk_cli.output.svg.axis import Axis
from groundrisk_cli.output.svg.drawing import Drawing, Legend, colour_key, line_key
from groundrisk_cli.output.svg.palette import BLUE, INK, Stroke
from groundrisk_cli.output.svg.plot import Plot
from groundrisk_cli.physics.arrays import Floats

_FIT_STROKES = {"lognormal": Stroke(BLUE), "skew_normal": Stroke(INK, "6 4")}
_DRAWN_COLOUR = REGION_COLOURS[max(REGIONS)]
_HEADROOM = 1.1  # the axis is this much higher than the highest curve


def footprint_page(footprint: Footprint) -> str:
    """The page as HTML."""
    summary = footprint.summary
    distances = footprint.dataset["distance"].values
    unit = length_unit(float(distances.max()))
    return render_study(
        "features/footprint/page.html.j2",
        summary,
        footprint_overview(summary),
        event=summary["event"],
        regions=_regions(footprint),
        distances=_distances(footprint.dataset, unit),
        least_distance=distances[0] / unit.metres,
        distance_unit=unit.symbol,
    )


def _regions(footprint: Footprint) -> Drawing:
    summary = footprint.summary
    dataset = footprint.dataset
    cell = summary["resolution"]["cell_size"]
    svg = regions_plot(
        dataset["region"].values,
        west=float(dataset["x"][0]) - cell / 2,
        south=float(dataset["y"][0]) - cell / 2,
        cell=cell,
        heading=summary["heading"],
        wind_from=summary["wind"]["from"],
    )
    return Drawing(svg, [regions_legend()])


def _distances(dataset: xr.Dataset, unit: LengthUnit) -> Drawing | None:
    """How far from the failure the impacts lie, with the fitted curves. None if all are equally far."""
    fits = {name: _percent_per_unit(dataset, name, unit) for name in FIT_NAMES if f"{name}_density" in dataset}
    if not fits:
        return None
    drawn = _percent_per_unit(dataset, "distance", unit)
    middles = dataset["distance"].values / unit.metres
    highest = max(curve.max() for curve in (drawn, *fits.values()))
    across = Axis(f"{unit.symbol} from the failure", middles[0], middles[-1])
    up = Axis(f"% of the impacts per {unit.symbol}", 0, _HEADROOM * highest)
    plot = Plot.small_square(across, up, SIDE)
    plot.area(middles, drawn, _DRAWN_COLOUR)
    keys = [colour_key(_DRAWN_COLOUR, "Drawn")]
    for name, stroke in _FIT_STROKES.items():
        plot.line(middles, fits[name], stroke, width=2)
        keys.append(line_key(stroke, FIT_NAMES[name]))
    return Drawing(plot.svg(), [Legend(keys)])


def _percent_per_unit(dataset: xr.Dataset, curve: str, unit: LengthUnit) -> Floats:
    per_metre: Floats = dataset[f"{curve}_density"].values
    return 100 * unit.metres * per_metre

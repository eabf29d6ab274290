"""The picture of a footprint: the ground that holds 50, 95 and 99% of the impacts."""

from typing import NamedTuple

import numpy as np
from markupsafe import Markup
from numpy.typing import NDArray

from groundrisk_cli.features.footprint.result import REGIONS
from groundrisk_cli.output.svg.axis import Axis
from groundrisk_cli.output.svg.drawing import Legend, colour_key
from groundrisk_cli.output.svg.elements import element, px
from groundrisk_cli.output.svg.palette import BLUE, INK, WHITE
from groundrisk_cli.output.svg.plot import Plot
from groundrisk_cli.physics.arrays import Flags, Floats, Ints

REGION_COLOURS = dict(zip(REGIONS, ("#6a00a8", "#dd5e66", "#fdc328"), strict=True))  # by % of the impacts
SIDE = 300  # px of the frame
_KILOMETRES_FROM = 5000  # m: a longer axis is in km
_LEAST_EXTENT = 2.0  # m
_HALF_SIDE = 0.68  # of the footprint's extent. What is over a half leaves room for the arrows
_SMALL_AREA = 1000  # px2: the cells of a smaller footprint are enlarged, so that a point or a line shows
_ENLARGED_CELL = 4  # px
_OVERLAP = 0.2  # px between rows of cells, so that no seam shows
_ARROW_INSET = 28  # px from the frame's side
_ARROW_DROP = 20  # px from the frame's top


class LengthUnit(NamedTuple):
    """The unit of an axis."""

    metres: float
    symbol: str


class _Extent(NamedTuple):
    """The ground along one axis that holds the impacts and the failure, in metres from the failure."""

    low: float
    high: float

    @property
    def length(self) -> float:
        return self.high - self.low

    def axis(self, direction: str, half_side: float, unit: LengthUnit) -> Axis:
        middle = (self.low + self.high) / 2
        return Axis(
            f"{unit.symbol} {direction}", (middle - half_side) / unit.metres, (middle + half_side) / unit.metres
        )


def regions_legend() -> Legend:
    """What the colours of `regions_plot` mean."""
    keys = [colour_key(colour, f"{level}%") for level, colour in REGION_COLOURS.items()]
    return Legend(keys, "Share of the impacts")


def length_unit(metres: float) -> LengthUnit:
    """The unit that suits an axis of that length."""
    return LengthUnit(1000.0, "km") if metres > _KILOMETRES_FROM else LengthUnit(1.0, "m")


def regions_plot(
    region: NDArray[np.integer], *, west: float, south: float, cell: float, heading: float, wind_from: float | None
) -> Markup:
    """`region` is (row, col), from its south-west corner. Lengths are in metres from the failure, angles in degrees."""
    rows, cols = np.nonzero(region)
    eastward = _extent(west, cell, cols)
    northward = _extent(south, cell, rows)
    half_side = _HALF_SIDE * max(eastward.length, northward.length, _LEAST_EXTENT)
    unit = length_unit(2 * half_side)
    plot = Plot.small_square(eastward.axis("east", half_side, unit), northward.axis("north", half_side, unit), SIDE)

    row_count, col_count = region.shape
    lefts = plot.x((west + cell * np.arange(col_count)) / unit.metres)
    tops = plot.y((south + cell * np.arange(1, row_count + 1)) / unit.metres)
    cell_px = cell / half_side * SIDE / 2
    is_small = len(rows) * cell_px**2 < _SMALL_AREA
    drawn_cell = max(cell_px, _ENLARGED_CELL) if is_small else cell_px
    for level in reversed(REGIONS):
        inside = (region > 0) & (region <= level)
        path = _cells_path(inside, lefts, tops, cell_px, drawn_cell + _OVERLAP)
        plot.marks.append(element("path", d=path, fill=REGION_COLOURS[level]))

    plot.marks.append(element("circle", cx=px(plot.x(0)), cy=px(plot.y(0)), r=4, stroke=WHITE))
    arrow_y = plot.top + _ARROW_DROP
    plot.marks.append(_arrow("track", heading, INK, plot.left + _ARROW_INSET, arrow_y))
    if wind_from is not None:
        plot.marks.append(_arrow("wind", wind_from + 180, BLUE, plot.left + SIDE - _ARROW_INSET, arrow_y))
    return plot.svg()


def _extent(edge: float, cell: float, filled: Ints) -> _Extent:
    """Of the rows or columns that are `filled`, where the first of all starts at `edge`."""
    low = edge + cell * filled.min()
    high = edge + cell * (filled.max() + 1)
    return _Extent(min(low, 0), max(high, 0))


def _cells_path(inside: Flags, lefts: Floats, tops: Floats, cell_px: float, height: float) -> str:
    """One rectangle for each run of cells along a row. It is `height` px high, and at least as wide."""
    # Along each row, the changes are a run's start and its end in turn.
    change_rows, change_cols = np.nonzero(np.diff(inside, prepend=False, append=False, axis=1))
    rows = change_rows[::2]
    starts, ends = change_cols.reshape(-1, 2).T
    widths = np.maximum((ends - starts) * cell_px, height)
    return "".join(
        f"M{lefts[start]:.1f} {tops[row]:.1f}h{width:.1f}v{height:.1f}h-{width:.1f}z"
        for row, start, width in zip(rows, starts, widths, strict=True)
    )


def _arrow(name: str, towards: float, colour: str, x: int, y: int) -> Markup:
    """It points `towards` that many degrees from north, and has its name under it."""
    shape = "M0 14V-14M-5 -7L0 -14L5 -7"
    arrow = element("path", transform=f"rotate({towards:.1f})", d=shape, fill="none", stroke=colour, stroke_width=2)
    label = element("text", name, class_="halo", y=16, dy=".8em", text_anchor="middle", fill=colour)
    return element("g", arrow, label, transform=f"translate({x} {y})")

"""The picture of a footprint: the ground that holds 50, 95 and 99% of the impacts."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.features.footprint.compute import REGIONS
from groundrisk_cli.output.html.look import INK, legend, series_colour, swatch
from groundrisk_cli.output.svg.plot import Axis, Plot

FILLS = dict(zip(REGIONS, ("#6a00a8", "#dd5e66", "#fdc328"), strict=True))
_SIDE = 300  # px


def regions_legend() -> str:
    return legend("Share of the impacts", (swatch(fill, f"{level}%") for level, fill in FILLS.items()))


def length_unit(metres: float) -> tuple[float, str]:
    return (1000.0, "km") if metres > 5000 else (1.0, "m")


def regions_plot(
    region: NDArray[Any], west: float, south: float, cell: float, heading: float, wind_from: float | None
) -> str:
    """`region` is (row, col), from its south-west corner, in metres from the failure."""
    rows, cols = np.nonzero(region)
    ends = [
        (min(edge + cell * at.min(), 0), max(edge + cell * (at.max() + 1), 0))
        for edge, at in ((west, cols), (south, rows))
    ]
    half = 0.68 * max(*(high - low for low, high in ends), 2.0)
    scale, unit = length_unit(2 * half)
    across, up = (
        Axis(f"{unit} {way}", ((low + high) / 2 - half) / scale, ((low + high) / 2 + half) / scale)
        for way, (low, high) in zip(("east", "north"), ends, strict=True)
    )
    plot, size = Plot.square(across, up, _SIDE), cell / half * _SIDE / 2
    left, top = (
        plot.x((west + cell * np.arange(region.shape[1])) / scale),
        plot.y((south + cell * np.arange(1, len(region) + 1)) / scale),
    )
    least = max(size, 4 if len(rows) * size**2 < 1000 else 0) + 0.2  # px, so that a point or a line shows
    for level in reversed(REGIONS):
        row, col = np.nonzero(np.diff((region > 0) & (region <= level), prepend=False, append=False, axis=1))
        runs = zip(row[::2], col[::2], np.maximum((col[1::2] - col[::2]) * size, least), strict=True)
        path = "".join(f"M{left[c]:.1f} {top[r]:.1f}h{wide:.1f}v{least:.1f}h-{wide:.1f}z" for r, c, wide in runs)
        plot.marks.append(f'<path d="{path}" fill="{FILLS[level]}"/>')
    plot.marks.append(f'<circle cx="{plot.x(0):.1f}" cy="{plot.y(0):.1f}" r="4" stroke="#fff"/>')
    arrows = [("track", heading, INK), *([] if wind_from is None else [("wind", wind_from + 180, series_colour(0))])]
    for place, (name, towards, colour) in enumerate(arrows):
        plot.marks.append(
            f'<g transform="translate({plot.left + 28 + (_SIDE - 56) * place} {plot.top + 20})">'
            f'<path transform="rotate({towards:.1f})" d="M0 14V-14M-5 -7L0 -14L5 -7" fill="none" stroke="{colour}" '
            f'stroke-width="2"/><text class="halo" y="16" dy=".8em" text-anchor="middle" fill="{colour}">'
            f"{name}</text></g>"
        )
    return plot.svg("small")

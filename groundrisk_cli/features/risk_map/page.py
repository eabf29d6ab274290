"""risk_map.html."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.features.risk_map.compute import RiskMap
from groundrisk_cli.features.risk_map.text import band_title, map_overview
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.output.html import look
from groundrisk_cli.output.map_view import WIDTH, MapView, view_around, zones_in
from groundrisk_cli.output.numbers import scientific
from groundrisk_cli.output.svg.map import framed, picture_of, zone_mark
from groundrisk_cli.output.svg.route_line import route_line
from groundrisk_cli.physics.arrays import Flags, Floats

# Light to dark, and light enough for the names of towns. The first is for all that is lower.
_COLOURS = ("#ffffff", "#fbf9d0", "#f3ef6b", "#fdc328", "#f68f44", "#dd5e66", "#b12a90", "#6a00a8")
_NO_VALUE = "#dfe2e6"
_USUAL_TARGET = 1e-6  # fatalities per flight hour, behind SORA's classes
_LIMIT, _ROUTE = f'stroke="{look.INK}"', look.series_stroke(0)


def risk_map_page(found: RiskMap) -> str:
    summary, overview, (view, pictures, zones) = found.summary, map_overview(found.summary), _pictures(found)
    top = math.floor(2 * math.log10(max(band["peak"] for band in summary["bands"].values()) or 1e-9))
    floors = [float(f"{1 + 2 * (half % 2)}e{half // 2}") for half in range(top - len(_COLOURS) + 2, top + 1)]
    limit = summary["limit_per_hour"]
    line = (
        f"The limit, {scientific(limit)}"
        if limit is not None
        else f"{scientific(_USUAL_TARGET, 1)}, as no limit is set"
    )
    shades = map(look.swatch, (*_COLOURS, _NO_VALUE), ["lower", *(scientific(each, 1) for each in floors), "no value"])
    legend = look.legend("Fatalities per flight hour, from", shades)
    legend += look.legend("", [look.line_key(_LIMIT, line), look.line_key(_ROUTE, "The mission's route")])
    maps = []
    for name, values in pictures.items():
        ranks = np.where(np.isnan(values), len(_COLOURS), np.digitize(values, floors)).astype(np.uint8)
        contour = _edges(values, _USUAL_TARGET if limit is None else limit)
        marks = [
            picture_of(view, ranks, (*_COLOURS, _NO_VALUE)),
            f'<path class="contour" d="{contour}" fill="none" stroke-width="0.9" stroke-linecap="square" {_LIMIT}/>',
            *map(zone_mark, zones),
            route_line(view, found.case.flight.segments, _ROUTE),
        ]
        title = band_title(name, summary)
        maps.append(look.section(title, look.figure(name, framed(view, None, marks, title), legend), together=True))
    body = [
        look.heading("Risk map", summary["name"], overview.about),
        look.paragraph(f"{overview.headline}.", "lead"),
        *map(look.paragraph, overview.notes),
        *map(look.table, overview.tables),
        look.warnings(summary),
        *maps,
        look.paragraph("Where one dot of the picture holds several cells, it shows the highest.", "note"),
        look.section("Assumptions", look.assumptions(summary)),
        look.paragraph(f"Made by groundrisk {summary['version']}. {'. '.join(summary['credits'])}", "note"),
    ]
    return look.page(f"{summary['name']}: risk map", body)


def _edges(values: Floats, level: float) -> str:
    """Between the pixels over the level and the known ones that are not."""
    path = []
    for way, grid in (("v", values.T), ("h", values)):
        known = ~np.isnan(grid)
        is_edge: Flags = np.diff(grid > level, axis=0) & known[1:] & known[:-1]
        line, at = np.nonzero(np.diff(is_edge, prepend=False, append=False, axis=1))
        for across, start, end in zip((line[::2] + 1).tolist(), at[::2].tolist(), at[1::2].tolist(), strict=True):
            path.append(f"M{start} {across}h{end - start}" if way == "h" else f"M{across} {start}v{end - start}")
    return "".join(path)


def _pictures(risk_map: RiskMap) -> tuple[MapView, dict[str, Floats], list[dict[str, Any]]]:
    """A view of it all, each band at its pixels, and the zones. A pixel of many cells shows their highest."""
    from scipy import ndimage

    view = view_around(*risk_map.grid.outline(risk_map.grid.window), 0)
    view = replace(view, metres=view.metres / 1.18)
    x, y = np.meshgrid(np.arange(WIDTH) + 0.5 - WIDTH / 2, view.height / 2 - 0.5 - np.arange(view.height))
    at = risk_map.grid.fractional(*Frame(view.lon, view.lat, view.metres).position(x, y))
    cells: NDArray[Any] = np.rint(np.nan_to_num(at, nan=-1)).astype(int)
    inside, pictures = ((cells >= 0) & (cells < np.reshape(risk_map.grid.shape, (2, 1, 1)))).all(axis=0), {}
    for name, band in risk_map.bands.items():
        highest = ndimage.maximum_filter(np.nan_to_num(band, nan=-1), math.ceil(view.metres / risk_map.grid.cell))
        picture = np.where(inside, highest[*(cells * inside)], -1)
        pictures[name] = np.where(picture < 0, np.nan, picture)
    return view, pictures, list(zones_in(view, risk_map.case.ground))

"""risk_map.html: the values for page.html.j2."""

import math
from dataclasses import dataclass, replace

import numpy as np
from markupsafe import Markup

from groundrisk_cli.features.risk_map.result import MapSummary, RiskMap
from groundrisk_cli.features.risk_map.text import band_title, map_overview
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.output.html.rendering import render_study
from groundrisk_cli.output.map_view import WIDTH, MapView, view_around, zones_in
from groundrisk_cli.output.numbers import colour_steps, scientific
from groundrisk_cli.output.svg.drawing import Drawing, Legend, colour_key, line_key
from groundrisk_cli.output.svg.elements import stroked_path
from groundrisk_cli.output.svg.map import map_svg, shaded_image, zone_mark
from groundrisk_cli.output.svg.palette import BLUE, INK, Stroke
from groundrisk_cli.output.svg.route_line import route_line
from groundrisk_cli.physics.arrays import Floats

# Light to dark, and light enough for the names of towns. The first is for all that is lower.
_RISK_COLOURS = ("#ffffff", "#fbf9d0", "#f3ef6b", "#fdc328", "#f68f44", "#dd5e66", "#b12a90", "#6a00a8")
_NO_VALUE_COLOUR = "#dfe2e6"
_COLOURS = (*_RISK_COLOURS, _NO_VALUE_COLOUR)
_USUAL_TARGET = 1e-6  # fatalities per flight hour, behind SORA's classes
_LIMIT_STROKE = Stroke(INK)
_ROUTE_STROKE = Stroke(BLUE)
_ZOOM = 1.18  # takes back nearly all the room that `view_around` leaves, where this map has no values
_UNKNOWN = -1  # stands for NaN among risks or the indices of cells, since it is lower than any of them


@dataclass(frozen=True)
class BandMap:
    """The section of one band."""

    name: str  # its key in the summary's `bands`
    title: str
    drawing: Drawing


def risk_map_page(risk_map: RiskMap) -> str:
    """The page as HTML."""
    summary = risk_map.summary
    return render_study(
        "features/risk_map/page.html.j2",
        summary,
        map_overview(summary),
        bands=_band_maps(risk_map),
        credits=summary["credits"],
    )


def _band_maps(risk_map: RiskMap) -> list[BandMap]:
    summary = risk_map.summary
    view = view_around(*risk_map.grid.outline(risk_map.grid.window))
    view = replace(view, metres=view.metres / _ZOOM)
    floors = _colour_floors(summary)
    limit = summary["limit_per_hour"]
    legends = _legends(floors, limit)
    zones = [zone_mark(zone) for zone in zones_in(view, risk_map.case.ground)]
    route = route_line(view, risk_map.case.flight.segments, _ROUTE_STROKE)
    maps = []
    for name, risk in _risk_at_pixels(risk_map, view).items():
        shades = np.where(np.isnan(risk), _COLOURS.index(_NO_VALUE_COLOUR), np.digitize(risk, floors))
        image = shaded_image(view, shades.astype(np.uint8), _COLOURS)
        contour = _contour(risk, _USUAL_TARGET if limit is None else limit)
        title = band_title(name, summary)
        svg = map_svg(view, [image, contour, *zones, route], title)
        maps.append(BandMap(name, title, Drawing(svg, legends)))
    return maps


def _colour_floors(summary: MapSummary) -> list[float]:
    """The fatalities per flight hour at which each colour after the first starts: 1, 3, 10, 30 and so on."""
    peak = max(band["peak"] for band in summary["bands"].values())
    return colour_steps(peak, len(_RISK_COLOURS))


def _legends(floors: list[float], limit: float | None) -> list[Legend]:
    labels = ["lower", *(scientific(floor, digits=1) for floor in floors), "no value"]
    colour_keys = [colour_key(colour, label) for colour, label in zip(_COLOURS, labels, strict=True)]
    if limit is None:
        contour_label = f"{scientific(_USUAL_TARGET, digits=1)}, as no limit is set"
    else:
        contour_label = f"The limit, {scientific(limit)}"
    line_keys = [line_key(_LIMIT_STROKE, contour_label), line_key(_ROUTE_STROKE, "The mission's route")]
    return [Legend(colour_keys, "Fatalities per flight hour, from"), Legend(line_keys)]


def _contour(risk: Floats, level: float) -> Markup:
    """The line between the pixels over the level and the known ones that are not."""
    upright = [f"M{x} {top}v{length}" for x, top, length in _edges_between_rows(risk.T, level)]
    across = [f"M{left} {y}h{length}" for y, left, length in _edges_between_rows(risk, level)]
    path = "".join(upright + across)
    return stroked_path(path, _LIMIT_STROKE, width=0.9, class_="contour", fill="none", stroke_linecap="square")


def _edges_between_rows(risk: Floats, level: float) -> list[tuple[int, int, int]]:
    """Each straight piece of the contour as the row under it, its first column and its length."""
    known = ~np.isnan(risk)
    is_edge = np.diff(risk > level, axis=0) & known[1:] & known[:-1]
    # Along each row, the changes are a piece's start and its end in turn.
    change_rows, change_cols = np.nonzero(np.diff(is_edge, prepend=False, append=False, axis=1))
    rows_under = change_rows[::2] + 1
    starts, ends = change_cols.reshape(-1, 2).T
    return list(zip(rows_under.tolist(), starts.tolist(), (ends - starts).tolist(), strict=True))


def _risk_at_pixels(risk_map: RiskMap, view: MapView) -> dict[str, Floats]:
    """By band, (row, col) from the top left, with NaN for no value. A pixel of many cells shows their highest."""
    from scipy import ndimage

    grid = risk_map.grid
    east, north = np.meshgrid(np.arange(WIDTH) + 0.5 - WIDTH / 2, view.height / 2 - 0.5 - np.arange(view.height))
    lon, lat = Frame(view.lon, view.lat, view.metres).position(east, north)
    rows, cols = np.rint(np.nan_to_num(grid.fractional(lon, lat), nan=_UNKNOWN)).astype(int)
    row_count, col_count = grid.shape
    inside = (rows >= 0) & (rows < row_count) & (cols >= 0) & (cols < col_count)
    # A pixel outside the grid reads the first cell, and is then blanked.
    rows[~inside] = 0
    cols[~inside] = 0
    cells_per_pixel = math.ceil(view.metres / grid.cell)
    pictures = {}
    for name, band in risk_map.bands.items():
        highest = ndimage.maximum_filter(np.nan_to_num(band, nan=_UNKNOWN), cells_per_pixel)
        picture = np.where(inside, highest[rows, cols], _UNKNOWN)
        pictures[name] = np.where(picture < 0, np.nan, picture)
    return pictures

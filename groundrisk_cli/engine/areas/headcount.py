"""The people within an outline."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
import xarray as xr

from groundrisk_cli.diagnostics.catalogue.coverage import area_has_nodata, area_outside_data, headcount_rests_on_builtin
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.engine.areas.canvas import Canvas, Shape
from groundrisk_cli.ground.charts import Box
from groundrisk_cli.ground.files.vectors import polygon_rings
from groundrisk_cli.ground.grid import Sum
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.outlines import rasterise
from groundrisk_cli.ground.population import Layer, patch_window
from groundrisk_cli.ground.sources import Ground, Source
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import Disc
from groundrisk_cli.spec.mission import Mission

_CELLS_ACROSS = 256  # of a piece
_WIDEST_PIECE = 40_000.0  # m, unless that gives too many
_MOST_PIECES_ACROSS = 60  # of a shape
_EDGES_A_SIDE = 32  # of a piece, so that its outline follows the bends of the population's chart
_FINEST_CELL = 1e-6  # of a cell of the chart, so that a piece with no extent has a size of cell
_LEAST_COVER = 1e-300  # cells, to divide by
_NOTABLE = 1e-3  # of the area


@dataclass(frozen=True)
class Headcount:
    """The people within a shape, and how far that number can be trusted."""

    people: float  # sheltered or not, in the period of the flight that has the most
    screening_share: float  # of them, who rest on `builtin`
    diagnostics: list[Diagnostic]


def headcount(shape: Shape, canvas: Canvas, ground: Ground, mission: Mission) -> Headcount:
    """Counts the people within a shape on the canvas. It enforces `outside: error`."""
    totals_by_period = [layers_within(shape, canvas, period) for period in ground.periods]
    diagnostics: list[Diagnostic] = []
    for start, totals in zip(ground.starts, totals_by_period, strict=True):
        source = ground.sources[int(ground.source_at(start))]
        diagnostics += _coverage_diagnostics(totals / shape.area, source, mission)
    people, screened = max(map(_people_and_screened, totals_by_period))
    if screened:
        diagnostics.append(headcount_rests_on_builtin(screened / people))
    return Headcount(people, screened / people if people else 0.0, list(dict.fromkeys(diagnostics)))


def _people_and_screened(totals: Floats) -> tuple[float, float]:
    in_groups = totals[len(Layer) :].sum()
    return float(totals[Layer.PEOPLE] + in_groups), float(totals[Layer.SCREENED])


def _coverage_diagnostics(layer_means: Floats, source: Source, mission: Mission) -> Iterator[Diagnostic]:
    """Of the shares of a shape that lie outside a source's data, or on its nodata."""
    outside = layer_means[Layer.OUTSIDE]
    if isinstance(source.population, MappedPopulation) and outside > _NOTABLE:
        name = source.population.raster.name
        if source.outside == "error":
            raise input_error(
                mission.where(f"{source.spec.key}.outside"),
                f"{name} does not cover {outside:.1%} of the ground in reach. Use wider data, or set builtin.",
            )
        yield area_outside_data(name, outside, source.outside, misses_towns=bool(layer_means[Layer.BLIND]))
    nodata = layer_means[Layer.NODATA]
    if nodata > _NOTABLE and f"{source.spec.key}.nodata" not in mission.origins:
        yield area_has_nodata(nodata)


def layers_within(shape: Shape, canvas: Canvas, population: ZonedPopulation) -> Floats:
    """Each `Layer` times the area [m2] that it has in the shape, with nobody sheltered."""
    pieces = split_into_pieces(shape, population.cell_size)
    return np.asarray(np.sum([_layers_in_piece(piece, canvas, population.everyone()) for piece in pieces], axis=0))


def split_into_pieces(shape: Shape, cell_size: float) -> Iterator[Shape]:
    """The shape cut into pieces, each small enough for one patch, across which cells of that size [m] have one area."""
    left, bottom, right, top = shape.bounds
    side = min(_CELLS_ACROSS * cell_size, _WIDEST_PIECE)
    side = max(side, max(right - left, top - bottom) / _MOST_PIECES_ACROSS)
    x, y = np.meshgrid(np.arange(left, right, side), np.arange(bottom, top, side))
    squares = shapely.box(x, y, x + side, y + side).ravel()
    shapely.prepare(shape)
    pieces = shapely.intersection(squares[shapely.intersects(shape, squares)], shape)
    yield from shapely.segmentize(pieces[shapely.area(pieces) > 0], side / _EDGES_A_SIDE)


def _layers_in_piece(piece: Shape, canvas: Canvas, population: ZonedPopulation) -> Floats:
    lon, lat = canvas.position(*shapely.get_coordinates(piece).T)
    chart = population.chart(Disc.around(lon, lat, 1))
    col, row = chart.index(lon, lat)
    box = Box.around(col, row)
    cell_size = 2.0 ** math.floor(math.log2(max(box.longest / _CELLS_ACROSS, _FINEST_CELL)))  # on the chart
    patch = population.patch(chart, box, cell_size)
    on_chart = shapely.transform(piece, lambda _: np.column_stack([col, row]))
    cover = cell_cover(on_chart, patch)
    layer_means = np.einsum("ij,ijk->k", cover, patch.values) / max(cover.sum(), _LEAST_COVER)
    return np.asarray(layer_means * piece.area)


def cell_cover(shape: Shape, patch: xr.DataArray) -> Floats:
    """The share of each cell of a patch that lies in a shape on the patch's chart."""
    rings = polygon_rings(np.array([shape]))
    window = patch_window(patch)
    col = rings.x / window.col_step - window.col
    row = rings.y / window.row_step - window.row
    runs = rasterise(rings, col, row, np.ones(1), window.width, window.height)
    return runs.dense(0, 0, window.width, window.height)[..., Sum.VALID]

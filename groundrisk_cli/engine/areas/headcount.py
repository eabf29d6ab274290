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
from groundrisk_cli.ground.files.vectors import rings_of
from groundrisk_cli.ground.grid import Sum
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.outlines import fill
from groundrisk_cli.ground.population import Layer, window_of
from groundrisk_cli.ground.sources import Ground
from groundrisk_cli.ground.zoned import Zoned
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import Disc
from groundrisk_cli.spec.mission import Mission

_CELLS_ACROSS, _MOST_PIECES_ACROSS, _WIDEST = 256, 60, 40_000.0  # of a piece; the last in m
_NOTABLE = 1e-3  # of the area


@dataclass(frozen=True)
class Headcount:
    people: float  # sheltered or not, in the period of the flight that has the most
    screening_share: float
    diagnostics: list[Diagnostic]


def headcount(shape: Shape, canvas: Canvas, ground: Ground, mission: Mission) -> Headcount:
    sums = [layers_within(shape, canvas, period) for period in ground.periods]
    diagnostics: list[Diagnostic] = []
    for start, layers in zip(ground.starts, np.array(sums), strict=True):
        source = ground.sources[int(ground.source_at(start))]
        outside, blind, nodata = layers[Layer.OUTSIDE : Layer.NODATA + 1] / shape.area
        if isinstance(source.population, MappedPopulation) and outside > _NOTABLE:
            fact = f"{source.population.raster.name} does not cover {outside:.1%} of the ground in reach"
            if source.outside == "error":
                raise input_error(
                    mission.where(f"{source.spec.key}.outside"), f"{fact}. Use wider data, or set builtin."
                )
            diagnostics.append(
                area_outside_data(source.population.raster.name, outside, source.outside, misses_towns=bool(blind))
            )
        if nodata > _NOTABLE and f"{source.spec.key}.nodata" not in mission.origins:
            diagnostics.append(area_has_nodata(nodata))
    people, screened = max(
        (float(s[Layer.PEOPLE] + s[len(Layer) :].sum()), float(s[Layer.SCREENED])) for s in np.array(sums)
    )
    if screened:
        diagnostics.append(headcount_rests_on_builtin(screened / people))
    return Headcount(people, screened / people if people else 0.0, list(dict.fromkeys(diagnostics)))


def layers_within(shape: Shape, canvas: Canvas, population: Zoned) -> Floats:
    """Each layer times the area that it has in the shape, with nobody sheltered."""
    return np.asarray(
        np.sum([_sum(piece, canvas, population.everyone()) for piece in pieces_of(shape, population.cell_size)], axis=0)
    )


def pieces_of(shape: Shape, cell_size: float) -> Iterator[Shape]:
    """Each is small enough for one patch, across which the cells have one area."""
    left, bottom, right, top = shape.bounds
    side = max(min(_CELLS_ACROSS * cell_size, _WIDEST), max(right - left, top - bottom) / _MOST_PIECES_ACROSS)
    x, y = (axis.ravel() for axis in np.meshgrid(np.arange(left, right, side), np.arange(bottom, top, side)))
    squares = shapely.box(x, y, x + side, y + side)
    shapely.prepare(shape)
    pieces = shapely.intersection(squares[shapely.intersects(shape, squares)], shape)
    yield from shapely.segmentize(pieces[shapely.area(pieces) > 0], side / 32)


def _sum(piece: Shape, canvas: Canvas, population: Zoned) -> Floats:
    lon, lat = canvas.position(*shapely.get_coordinates(piece).T)
    chart = population.chart(Disc.around(lon, lat, 1))
    col, row = chart.index(lon, lat)
    box = Box.around(col, row)
    patch = population.patch(chart, box, 2.0 ** math.floor(math.log2(max(box.longest / _CELLS_ACROSS, 1e-6))))
    cover = cover_of(shapely.transform(piece, lambda _: np.column_stack([col, row])), patch)
    return np.asarray(np.einsum("ij,ijk->k", cover, patch.values) / max(cover.sum(), 1e-300) * piece.area)


def cover_of(shape: Shape, patch: xr.DataArray) -> Floats:
    """The share of each cell that lies in a shape on the patch's chart."""
    rings, window = rings_of(np.array([shape])), window_of(patch)
    col, row = rings.x / window.col_step - window.col, rings.y / window.row_step - window.row
    runs = fill(rings, col, row, np.ones(1), window.width, window.height)
    return runs.dense(0, 0, window.width, window.height)[..., Sum.VALID]

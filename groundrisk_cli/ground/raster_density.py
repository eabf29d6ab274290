"""The people of a raster: on its own cells, at points, and in groups. Counts are never interpolated."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.ground.charts import Box, Window
from groundrisk_cli.ground.grid import Sum
from groundrisk_cli.ground.population import PER_KM2
from groundrisk_cli.ground.population_raster import PopulationRaster
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.physics.earth import Disc
from groundrisk_cli.spec import sizes


@dataclass(frozen=True)
class Reading:
    """What the file says of some ground. The rest of each cell lies beyond the file's edge."""

    density: Floats  # people per m2
    valid: Floats  # share
    nodata: Floats  # share


def on_window(raster: PopulationRaster, window: Window) -> Reading:
    means = raster.summed(window) / (window.col_step * window.row_step)
    per_m2 = 1 / _cell_areas(raster, window) if raster.units == "count" else PER_KM2
    return Reading(means[..., Sum.VALUE] * per_m2, means[..., Sum.VALID], means[..., Sum.NODATA])


def _cell_areas(raster: PopulationRaster, window: Window) -> Floats:
    """Interpolated from 3 by 3 cells: across a patch the area changes slowly."""

    def anchors_and_weights(centres: Floats) -> tuple[Floats, Floats]:
        anchors = np.linspace(centres[0], centres[-1], 3)
        return anchors, np.stack([np.interp(centres, anchors, unit) for unit in np.eye(3)], axis=1)

    (cols, across), (rows, down) = anchors_and_weights(window.cols), anchors_and_weights(window.rows)
    return np.asarray(np.einsum("ja,ab->jb", down, raster.cell_area(*np.meshgrid(cols, rows))) @ across.T)


def at_points(raster: PopulationRaster, lon: Floats, lat: Floats, *, exact: bool = True) -> Reading:
    """Without `exact`, the density only tells somebody from nobody."""
    col, row = (axis.ravel() for axis in raster.index(lon, lat))
    found = raster.sampled(col, row)
    settled = np.flatnonzero(found[:, Sum.VALUE] * exact)
    if len(settled) and raster.units == "count":
        _, first, cell_of = np.unique(
            row[settled] // 1 * raster.width + col[settled] // 1, return_index=True, return_inverse=True
        )
        found[settled, Sum.VALUE] /= raster.cell_area(*(axis[settled[first]] // 1 + 0.5 for axis in (col, row)))[
            cell_of
        ]
    else:
        found[settled, Sum.VALUE] *= PER_KM2
    return Reading(*(found[:, part].reshape(lon.shape) for part in (Sum.VALUE, Sum.VALID, Sum.NODATA)))


def nobody_near(raster: PopulationRaster, lon: Floats, lat: Floats, distance: float) -> Flags:
    """Points within the raster's bounds that have no people within `distance` along either axis of its grid."""
    col, row = raster.index(lon, lat)
    deserted = np.zeros(len(col), bool)
    inside = raster.holds(col, row)
    if not inside.any():
        return deserted
    sides = raster.cell_sides(Box(col[inside].min(), row[inside].min(), col[inside].max(), row[inside].max()))
    across, down = (max(int(distance / 3 / side), 1) for side in sides)
    reach_cols, reach_rows = distance / sides[0], distance / sides[1]
    for members, window in raster.groups(col, row, across, down, max(reach_cols, reach_rows)):
        settled = np.pad((raster.summed(window)[..., Sum.VALUE] > 0).cumsum(axis=0).cumsum(axis=1), (1, 0))
        left, right = (np.floor((col[members] + s * reach_cols) / across).astype(int) - window.col for s in (-1, 1))
        top, bottom = (np.floor((row[members] + s * reach_rows) / down).astype(int) - window.row for s in (-1, 1))
        right, bottom = right + 1, bottom + 1
        deserted[members] = settled[bottom, right] + settled[top, left] == settled[top, right] + settled[bottom, left]
    return deserted


def boxes_in_reach(raster: PopulationRaster, disc: Disc) -> list[Box]:
    """Boxes of the raster that hold the disc: two where the edge of a world map cuts it."""
    across = 33
    col, row = raster.index(*disc.probes(across))
    known = np.isfinite(col) & np.isfinite(row)
    order = np.argsort(col[known])
    cols, rows = col[known][order], row[known][order]
    if len(cols) < 2:
        return [Box(0, 0, raster.width - 1e-6, raster.height - 1e-6)]
    # The probes stop short of a cut or a pole by up to their own spacing.
    steps = [
        np.abs(np.diff(index, axis=axis))[np.isfinite(np.diff(index, axis=axis))]
        for index in (col, row)
        for axis in (0, 1)
    ]
    typical = [float(np.sort(step)[int(0.9 * len(step))]) if len(step) else 0.0 for step in steps]
    col_margin, row_margin = 2 * max(typical[:2]), 2 * max(typical[2:])
    cut = int(np.diff(cols).argmax()) + 1
    is_cut = cols[cut] - cols[cut - 1] > max(8 * col_margin, raster.width / 2)
    boxes = [
        Box(
            max(cols[part].min() - col_margin, 0),
            max(rows[part].min() - row_margin, 0),
            min(cols[part].max() + col_margin, raster.width - 1e-6),
            min(rows[part].max() + row_margin, raster.height - 1e-6),
        )
        for part in ([slice(cut), slice(cut, None)] if is_cut else [slice(None)])
    ]
    boxes = [box for box in boxes if box.left < box.right and box.top < box.bottom]
    cells = sum((box.right - box.left) * (box.bottom - box.top) for box in boxes)
    if cells > sizes.MAX_CELLS_IN_REACH and not raster.grid.is_sparse:
        raise input_error(
            raster.where,
            f"the flight can reach {cells:,.0f} cells of {raster.name}, over the limit of "
            f"{sizes.MAX_CELLS_IN_REACH:,}. Sum the file into coarser cells, or crop it.",
        )
    return boxes


def parcels(raster: PopulationRaster, disc: Disc, size: float) -> Iterator[tuple[Floats, Floats, Floats]]:
    """The people in reach, in groups at most `size` metres across: longitude, latitude and number."""
    for box in boxes_in_reach(raster, disc):
        ratios = [size / side for side in raster.cell_sides(box)]
        across, down = (max(int(ratio), 1) for ratio in ratios)
        window = box.window(across, down)
        sums = raster.summed(window, wraps=False)
        if min(ratios) >= 1:
            value, col_moment, row_moment = sums[sums[..., Sum.VALUE] > 0, : Sum.VALID].T
            col, row = col_moment / value, row_moment / value
            people = value if raster.units == "count" else value * PER_KM2 * raster.cell_area(col, row)
        else:
            col, row, people = _divided(raster, box, window, sums[..., Sum.VALUE], ratios)
        lon, lat = raster.position(col, row)
        yield lon, lat, people


def _divided(
    raster: PopulationRaster, box: Box, window: Window, values: Floats, ratios: list[float]
) -> tuple[Floats, Floats, Floats]:
    """Cells that are larger than a parcel, shared out by true area."""
    col_step, row_step = (int(ratio) if ratio >= 1 else 1 / math.ceil(1 / ratio) for ratio in ratios)
    fine = box.window(col_step, row_step)
    per_m2 = 1 / raster.cell_area(*window.centres()) if raster.units == "count" else PER_KM2
    density = fine.taken_from(window, values * per_m2 / (window.col_step * window.row_step))
    col, row = (axis[density > 0] for axis in fine.centres())
    return col, row, density[density > 0] * raster.cell_area(col, row) * col_step * row_step

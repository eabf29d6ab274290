"""The people of a raster that a flyaway can reach, gathered into parcels: small groups, each at one point."""

import math
from collections.abc import Iterator

import numpy as np

from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.ground.charts import Box, Window
from groundrisk_cli.ground.grid import Sum
from groundrisk_cli.ground.population import PER_KM2
from groundrisk_cli.ground.population_raster import PopulationRaster
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import Disc
from groundrisk_cli.spec import sizes

_PROBES_ACROSS = 33  # points a side, which show where a disc lies on a raster
_EDGE_INSET = 1e-6  # cells, so that a box ends within the raster's last cell
_TYPICAL_QUANTILE = 0.9  # of the steps between probes; it leaves out the jumps across a cut
_MARGIN_STEPS = 2  # typical steps between probes, which are added around a box
_CUT_MARGINS = 8  # a gap between probes must be wider than this many margins, to be the edge of a world map


def parcels_in_reach(raster: PopulationRaster, disc: Disc, size: float) -> Iterator[tuple[Floats, Floats, Floats]]:
    """The longitude, latitude and people of parcels at most `size` metres across, for each box in reach."""
    for box in boxes_in_reach(raster, disc):
        cell_width, cell_height = raster.cell_sides(box)
        cols_per_parcel = size / cell_width
        rows_per_parcel = size / cell_height
        window = box.window(max(int(cols_per_parcel), 1), max(int(rows_per_parcel), 1))
        sums = raster.summed(window, wraps=False)
        if min(cols_per_parcel, rows_per_parcel) >= 1:
            col, row, people = _merged_cells(raster, sums)
        else:
            parcels = box.window(_aligned_step(cols_per_parcel), _aligned_step(rows_per_parcel))
            col, row, people = _divided_cells(raster, window, sums[..., Sum.VALUE], parcels)
        lon, lat = raster.position(col, row)
        yield lon, lat, people


def boxes_in_reach(raster: PopulationRaster, disc: Disc) -> list[Box]:
    """Boxes of the raster that hold the disc: two where the edge of a world map cuts it. Refuses too many cells."""
    probe_cols, probe_rows = raster.index(*disc.probes(_PROBES_ACROSS))
    is_on_map = np.isfinite(probe_cols) & np.isfinite(probe_rows)
    order = np.argsort(probe_cols[is_on_map])
    cols = probe_cols[is_on_map][order]
    rows = probe_rows[is_on_map][order]
    last_col = raster.width - _EDGE_INSET
    last_row = raster.height - _EDGE_INSET
    if len(cols) < 2:
        return [Box(0, 0, last_col, last_row)]
    # The probes stop short of a cut or a pole by up to their own spacing.
    col_margin = _MARGIN_STEPS * _typical_step(probe_cols)
    row_margin = _MARGIN_STEPS * _typical_step(probe_rows)
    boxes = []
    for part in _split_at_cut(cols, max(_CUT_MARGINS * col_margin, raster.width / 2)):
        box = Box(
            left=max(cols[part].min() - col_margin, 0),
            top=max(rows[part].min() - row_margin, 0),
            right=min(cols[part].max() + col_margin, last_col),
            bottom=min(rows[part].max() + row_margin, last_row),
        )
        if box.left < box.right and box.top < box.bottom:
            boxes.append(box)
    _refuse_too_many_cells(raster, boxes)
    return boxes


def _typical_step(index: Floats) -> float:
    """The cells from one probe to the next, along whichever axis of the probes has more."""
    typical_steps = []
    for axis in (0, 1):
        steps = np.abs(np.diff(index, axis=axis))
        steps = np.sort(steps[np.isfinite(steps)])
        if len(steps):
            typical_steps.append(float(steps[int(_TYPICAL_QUANTILE * len(steps))]))
    return max(typical_steps, default=0.0)


def _split_at_cut(sorted_cols: Floats, least_gap: float) -> list[slice]:
    """The probes on either side of their widest gap; or all as one part, if that gap is no wider than `least_gap`."""
    gaps = np.diff(sorted_cols)
    if gaps.max() <= least_gap:
        return [slice(None)]
    cut = int(gaps.argmax()) + 1
    return [slice(cut), slice(cut, None)]


def _refuse_too_many_cells(raster: PopulationRaster, boxes: list[Box]) -> None:
    cells = sum((box.right - box.left) * (box.bottom - box.top) for box in boxes)
    if cells > sizes.MAX_CELLS_IN_REACH and not raster.grid.is_sparse:
        raise input_error(
            raster.where,
            f"the flight can reach {cells:,.0f} cells of {raster.name}, over the limit of "
            f"{sizes.MAX_CELLS_IN_REACH:,}. Sum the file into coarser cells, or crop it.",
        )


def _aligned_step(cells: float) -> float:
    """The largest step up to that many cells that is a whole number of cells, or a whole part of one."""
    return int(cells) if cells >= 1 else 1 / math.ceil(1 / cells)


def _merged_cells(raster: PopulationRaster, sums: Floats) -> tuple[Floats, Floats, Floats]:
    """The column, row and people of each settled block, at its people's mean position."""
    value, col_moment, row_moment = sums[sums[..., Sum.VALUE] > 0, : Sum.VALID].T
    col = col_moment / value
    row = row_moment / value
    people = value if raster.holds_counts else value * PER_KM2 * raster.cell_area(col, row)
    return col, row, people


def _divided_cells(
    raster: PopulationRaster, window: Window, values: Floats, parcels: Window
) -> tuple[Floats, Floats, Floats]:
    """The column, row and people of each settled parcel. The window's larger cells are shared out by true area."""
    to_per_m2 = 1 / raster.cell_area(*window.centres()) if raster.holds_counts else PER_KM2
    density = parcels.taken_from(window, values * to_per_m2 / (window.col_step * window.row_step))
    is_settled = density > 0
    col, row = parcels.centres()
    col = col[is_settled]
    row = row[is_settled]
    people = density[is_settled] * raster.cell_area(col, row) * parcels.col_step * parcels.row_step
    return col, row, people

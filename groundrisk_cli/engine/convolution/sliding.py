"""The kernels that look up the people under each impact (la Cour-Harbo 2019, Eq. 7).

Density is constant within a cell, and a zone has its exact outline. Nothing is binned, so only the draws err.
"""

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.physics.arrays import Floats, Ints, Singles
from groundrisk_cli.physics.kernel import helper, inlined, kernel

# A kernel may use only the constants of its own file, so these indices repeat those of other files.
# The axes of a chart.
_COL = 0
_ROW = 1
# `Layer`. The `Consequence` of each layer after PEOPLE has the next index.
_PEOPLE = 0
_SCREENED = 1
# What `slide` sums: `Consequence`, then two powers of the deaths of a crash, and then two values for each group.
_STRUCK = 0
_KILLED = 1
SQUARES = 7
CUBES = 8
FIRST_GROUP = 9
_CHANNELS_A_GROUP = 2
# The columns of `ZoneTable.rows`, after the box.
_FIRST_BAND = 4
_BANDS = 5
_DENSITY = 6
_AREA = 7
_HEADS = 8

_Indices = NDArray[np.uint32]
_Axis = Singles | Floats  # a column or a row for each point


@helper
def _points_within(
    zone: Floats, band_starts: Ints, edges: Floats, origin: Floats, cols: _Axis, rows: _Axis, points: _Indices
) -> int:
    """Writes to `points` those that lie in the zone, and gives their count. They are offsets from `origin`."""
    left, top, right, bottom = zone[:_FIRST_BAND]
    first_col, first_row = origin
    # No branch depends on a point: it would be mispredicted for half of them.
    in_box = 0
    for point in range(len(cols)):
        col = first_col + cols[point]
        row = first_row + rows[point]
        points[np.uint64(in_box)] = point
        in_box += (left <= col) & (col <= right) & (top <= row) & (row <= bottom)
    first_band = zone[_FIRST_BAND]
    last_band = zone[_BANDS] - 1
    bands_a_row = zone[_BANDS] / (bottom - top)
    count = 0
    for entry in range(in_box):
        point = points[entry]
        col = first_col + cols[point]
        row = first_row + rows[point]
        band = np.uint32(first_band + min((row - top) * bands_a_row, last_band))
        is_within = False
        for edge in range(np.uint64(band_starts[band]), np.uint64(band_starts[band + 1])):
            is_crossed = (edges[edge, 0] <= row) & (row < edges[edge, 1])
            is_within ^= is_crossed & (edges[edge, 2] + edges[edge, 3] * (row - edges[edge, 0]) < col)
        points[np.uint64(count)] = point
        count += is_within
    return count


@inlined
def _meets(zones: Floats, zone: int, box: Floats) -> bool:
    left, top, right, bottom = box
    return bool(
        left <= zones[zone, 2] and zones[zone, 0] <= right and top <= zones[zone, 3] and zones[zone, 1] <= bottom
    )


@helper
def _at_sample(values: Singles, node: int, blend: Floats, moment: Singles, blended: Singles) -> Singles:
    """The values of each draw from a path sample. On a slope, they are written to `blended`."""
    middle = np.float32(blend[0])
    span = np.float32(blend[1])
    first: Singles = values[node]
    if not span:
        return first
    last = values[node + 1]
    for d in range(len(blended)):
        blended[d] = first[d] + (middle + span * moment[d]) * (last[d] - first[d])
    return blended


@helper
def _find_cells(cols: Singles, rows: Singles, aircraft: Floats, grids: Floats, cells: _Indices) -> None:
    """Fills `cells` with the index of each impact's, in the finest patch that holds it."""
    first_cell = np.int32(0)
    for patch in range(len(grids)):
        left, top, step, width, height = grids[patch]
        per_step = np.float32(1 / step)
        first_col = np.float32((aircraft[_COL] - left) / step)
        first_row = np.float32((aircraft[_ROW] - top) / step)
        stride = np.int32(width)
        last_col = np.int32(width - 1)
        last_row = np.int32(height - 1)
        for d in range(len(cells)):
            col = np.int32(first_col + cols[d] * per_step)
            row = np.int32(first_row + rows[d] * per_step)
            is_within = (col > 0) & (col < last_col) & (row > 0) & (row < last_row)
            col = max(min(col, last_col), np.int32(0))
            row = max(min(row, last_row), np.int32(0))
            cell = np.uint32(np.int32(np.int32(row * stride) + col) + first_cell)
            cells[d] = cell if is_within | (patch == 0) else cells[d]
        first_cell += np.int32(width * height)


@helper
def _add_people(
    density: Floats,
    cells: _Indices,
    weights: Floats,
    striking: Singles,
    killing: Singles,
    deaths: Floats,
    sums: Floats,
    channel: int,
) -> None:
    """Adds the people struck and killed to two channels of each replicate's `sums`, and the latter to `deaths`."""
    size = np.uint64(len(cells) // len(sums))
    for replicate in range(len(sums)):
        first = np.uint64(replicate) * size
        struck = killed = 0.0
        for d in range(first, first + size):
            people = density[cells[d]]
            struck += weights[d] * striking[d] * people
            killed += weights[d] * killing[d] * people
            deaths[d] += killing[d] * people
        sums[replicate, channel + _STRUCK] += struck
        sums[replicate, channel + _KILLED] += killed


@helper
def _add_layer(layer: Floats, cells: _Indices, weights: Floats, factors: Singles, sums: Floats, channel: int) -> None:
    size = np.uint64(len(cells) // len(sums))
    for replicate in range(len(sums)):
        first = np.uint64(replicate) * size
        total = 0.0
        for d in range(first, first + size):
            total += weights[d] * factors[d] * layer[cells[d]]
        sums[replicate, channel] += total


@helper
def _add_powers(deaths: Floats, weights: Floats, seconds: float, sums: Floats, importance: Floats) -> None:
    """Adds the squares and cubes of the deaths of each crash, and clears those."""
    size = np.uint64(len(deaths) // len(sums))
    for replicate in range(len(sums)):
        first = np.uint64(replicate) * size
        squares = cubes = 0.0
        for d in range(first, first + size):
            square = weights[d] * deaths[d] * deaths[d]
            squares += square
            cubes += square * deaths[d]
            importance[d] += seconds * square
            deaths[d] = 0.0
        sums[replicate, SQUARES] += squares
        sums[replicate, CUBES] += cubes


def working_space(draws: int) -> tuple[Singles, Singles, _Indices, _Indices, Floats, Floats]:
    """For `slide`. A kernel that made its own arrays would load a further part of Numba in every run."""
    blended = np.empty((5, draws), np.float32)
    cells, hits = np.empty((2, draws), np.uint32)
    return blended, np.ones(draws, np.float32), cells, hits, np.zeros(draws), np.empty(draws)


@kernel
def slide(
    # As in `PlacedImpacts` and `Footprints`:
    offsets: Singles,
    striking: Singles,
    killing: Singles,
    in_the_open: Singles,
    weights: Floats,
    moment: Singles,
    # By path sample:
    first_node: Ints,
    blend: Floats,
    position: Floats,
    boxes: Floats,
    seconds: Floats,
    # As in `PeopleBelow` and `ZoneTable`:
    layers: Floats,
    kinds: Ints,
    grids: Floats,
    controlled: int,
    zones: Floats,
    band_starts: Ints,
    edges: Floats,
    # From `working_space`:
    scratch: Singles,
    ones: Singles,
    cells: _Indices,
    hits: _Indices,
    deaths: Floats,
    uncontrolled: Floats,
    # Added to:
    sums: Floats,  # (path sample, replicate, channel)
    importance: Floats,  # by draw: what it adds to the squares, over the flight
) -> None:
    """Slides the footprints over the people, to each path sample."""
    draws = len(weights)
    size = np.uint32(draws // sums.shape[1])
    for s in range(len(position)):
        node = first_node[s]
        cols = _at_sample(offsets[_COL], node, blend[s], moment, scratch[0])
        rows = _at_sample(offsets[_ROW], node, blend[s], moment, scratch[1])
        strikes = _at_sample(striking, node, blend[s], moment, scratch[2])
        kills = _at_sample(killing, node, blend[s], moment, scratch[3])
        _find_cells(cols, rows, position[s], grids, cells)

        # Controlled ground takes away the source's people, but never a crowd.
        on_source = weights
        for zone in range(controlled):
            if _meets(zones, zone, boxes[s]):
                for d in range(draws):
                    uncontrolled[d] = on_source[d]
                for hit in range(_points_within(zones[zone], band_starts, edges, position[s], cols, rows, hits)):
                    uncontrolled[hits[hit]] = 0.0
                on_source = uncontrolled
        _add_people(layers[_PEOPLE], cells, on_source, strikes, kills, deaths, sums[s], _STRUCK)
        for layer in range(_PEOPLE + 1, len(kinds)):
            factors = kills if kinds[layer] == _SCREENED else ones
            _add_layer(layers[layer], cells, on_source, factors, sums[s], kinds[layer] + 1)
        channel = FIRST_GROUP
        for layer in range(len(kinds), len(layers)):
            _add_people(layers[layer], cells, on_source, strikes, kills, deaths, sums[s], channel)
            channel += _CHANNELS_A_GROUP
        if controlled:
            for d in range(draws):
                deaths[d] *= on_source[d] > 0

        for zone in range(controlled, len(zones)):
            if _meets(zones, zone, boxes[s]):
                people = zones[zone, _DENSITY]
                kills = _at_sample(in_the_open, node, blend[s], moment, scratch[4])
                for hit in range(_points_within(zones[zone], band_starts, edges, position[s], cols, rows, hits)):
                    d = hits[hit]
                    replicate = d // size
                    sums[s, replicate, channel + _STRUCK] += weights[d] * strikes[d] * people
                    sums[s, replicate, channel + _KILLED] += weights[d] * kills[d] * people
                    deaths[d] += kills[d] * people
            channel += _CHANNELS_A_GROUP
        _add_powers(deaths, weights, seconds[s], sums[s], importance)


@kernel
def look_up(
    cols: Floats,
    rows: Floats,
    striking: Floats,  # m2, by point
    density: Floats,  # people per m2, by cell
    grids: Floats,
    controlled: int,
    zones: Floats,
    band_starts: Ints,
    edges: Floats,
    # Filled, by point:
    residents: Floats,  # people per m2 of the source
    in_crowds: Floats,  # people per m2 of all the crowds there
    struck: Floats,  # their people within the striking area, which may be larger than a zone
    heads: Floats,  # their head count
) -> None:
    """The people at some points of the chart."""
    corner = grids[0, : _ROW + 1]
    cells = np.empty(len(cols), np.uint32)
    _find_cells(
        (cols - corner[_COL]).astype(np.float32), (rows - corner[_ROW]).astype(np.float32), corner, grids, cells
    )
    left = top = np.inf
    right = bottom = -np.inf
    for point in range(len(cols)):
        residents[point] = density[cells[point]]
        in_crowds[point] = struck[point] = heads[point] = 0.0
        left = min(left, cols[point])
        top = min(top, rows[point])
        right = max(right, cols[point])
        bottom = max(bottom, rows[point])
    box = np.array([left, top, right, bottom])
    origin = np.zeros(2)
    hits = np.empty(len(cols), np.uint32)
    for zone in range(len(zones)):
        if not _meets(zones, zone, box):
            continue
        for point in hits[: _points_within(zones[zone], band_starts, edges, origin, cols, rows, hits)]:
            if zone < controlled:
                residents[point] = 0.0
                continue
            in_crowds[point] += zones[zone, _DENSITY]
            struck[point] += zones[zone, _DENSITY] * min(striking[point], zones[zone, _AREA])
            heads[point] += zones[zone, _HEADS]

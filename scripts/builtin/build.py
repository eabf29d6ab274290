"""python -m scripts.builtin.build FOLDER: fits the table, writes it, and prints its error.

FOLDER holds europe_census_1km.tif, and gpw_v4_population_count_rev11_2020_1_deg.asc for the worldwide check.
"""

import io
import sys
import zipfile
from dataclasses import astuple
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from groundrisk_cli.ground import places as table
from groundrisk_cli.physics.arrays import Floats
from scripts.builtin.census import CENSUS_FILE, COUNTRIES, FITTED, random_lines
from scripts.builtin.errors import print_errors
from scripts.builtin.model import Constants, Gazetteer


class _SearchRange(NamedTuple):
    """Where the fit looks for one constant."""

    start: float
    least: float
    most: float


# In the order in which `Constants.from_values` takes them.
_SEARCH = {
    "core_radius": _SearchRange(900, 400, 3000),
    "growth": _SearchRange(0.35, 0.1, 0.6),
    "core_share": _SearchRange(0.6, 0.1, 0.95),
    "outskirts_ratio": _SearchRange(3, 1.2, 8),
    "town_scale": _SearchRange(0.85, 0.4, 1.2),
    "district_reach": _SearchRange(0.7, 0.05, 3),
    "rural_reach": _SearchRange(1.5, 0.5, 5),
    "rural_by_population": _SearchRange(0.3, 0, 1),
    "rural_by_radius": _SearchRange(0.5, -1, 2),
}
_LINE_COUNTS = {50: 3000, 5: 6000}  # by their length in km
_TOO_LOW_WEIGHT = 1.1  # on the error in the logarithm: too few people is the worse fault
_DENSITY_POWER = 0.15  # in a line's weight: towns carry most of the risk, so their lines count for more
_PULL = 0.1  # of each country towards the worldwide town scale, which makes that their mean
_FEW_PEOPLE = 2.0  # per km2, added to both sides so that empty lines do not rule the fit


def fit(census: Path, world: Gazetteer) -> Constants:
    """The constants, to three digits, that best match the census along random lines."""
    census_places = Gazetteer(COUNTRIES)
    line_sets = [random_lines(census, world, FITTED, km, count, seed=km) for km, count in _LINE_COUNTS.items()]
    point_sets = [lines.points for lines in line_sets]

    def misfit(values: Floats) -> Floats:
        constants = Constants.from_values(values, COUNTRIES)
        errors = []
        for lines, points in zip(line_sets, point_sets, strict=True):
            estimate = census_places.density(constants, points).mean(axis=1)
            errors.append(_weighted_errors(estimate, lines.census))
        country_scales = values[len(_SEARCH) :]
        return np.concatenate([*errors, _PULL * (country_scales - constants.town_scale)])

    by_country = [_SEARCH["town_scale"]] * len(COUNTRIES)
    start, least, most = np.array([*_SEARCH.values(), *by_country]).T
    solution = least_squares(misfit, start, bounds=(least, most), x_scale=start, diff_step=1e-3, ftol=1e-4)
    rounded = np.array([float(f"{value:.3g}") for value in solution.x])
    return Constants.from_values(rounded, COUNTRIES)


def write_table(world: Gazetteer, constants: Constants) -> None:
    """Replaces the table that ships in the package."""
    arrays = _table_arrays(world, constants)
    with zipfile.ZipFile(table.TABLE, "w") as archive:
        archive.comment = f"Derived from {table.CREDIT}".encode()
        for name, array in arrays.items():
            content = io.BytesIO()
            np.save(content, array)
            # A bare ZipInfo has a fixed date, so the same inputs give the same file.
            archive.writestr(zipfile.ZipInfo(f"{name}.npy"), content.getvalue(), zipfile.ZIP_DEFLATED, compresslevel=9)


def main(folder: Path) -> None:
    """Fits the table to the data files in that folder, writes it, and prints its constants and its error."""
    world = Gazetteer()
    constants = fit(folder / CENSUS_FILE, world)
    write_table(world, constants)
    print(constants)
    print(f"{len(world.names):,} places in {table.TABLE.stat().st_size / 1e6:.2f} MB")
    print_errors(folder, world)


def _weighted_errors(estimate: Floats, census: Floats) -> Floats:
    """By line, from its mean people per km2."""
    error = np.log((estimate + _FEW_PEOPLE) / (census + _FEW_PEOPLE))
    weight = (census + _FEW_PEOPLE) ** _DENSITY_POWER
    return np.asarray(np.where(error < 0, _TOO_LOW_WEIGHT, 1) * error * weight / np.linalg.norm(weight))


def _table_arrays(world: Gazetteer, constants: Constants) -> dict[str, NDArray[np.generic]]:
    """The arrays of the table by name, laid out as groundrisk_cli/ground/places.py describes."""
    places = world.places(constants)
    steps_per_tile = table.TILE_DEGREES * table.STEPS_PER_DEGREE
    steps_east = np.round((places.lon + 180) * table.STEPS_PER_DEGREE).astype(int)
    steps_north = np.round((places.lat + 90) * table.STEPS_PER_DEGREE).astype(int)
    col, x = np.divmod(steps_east % (steps_per_tile * table.TILES_ACROSS), steps_per_tile)
    row, y = np.divmod(steps_north, steps_per_tile)
    position_bytes = [*np.divmod(x, table.BYTE_VALUES), *np.divmod(y, table.BYTE_VALUES)]
    size_bytes = [_size_byte(getattr(places, name)) for name in table.SIZES]
    place_bytes = np.stack([*position_bytes, *size_bytes]).astype(np.uint8)
    tiles = row * table.TILES_ACROSS + col
    order = np.lexsort((x, y))  # neighbours pack better
    arrays: dict[str, NDArray[np.generic]] = {"constants": np.array(astuple(constants.shape))}
    for tile in np.unique(tiles):
        members = order[tiles[order] == tile]
        names = "\n".join(world.names[member] for member in members)
        arrays[f"places{tile}"] = np.ascontiguousarray(place_bytes[:, members])
        arrays[f"names{tile}"] = np.frombuffer(names.encode(), np.uint8)
    return arrays


def _size_byte(size: Floats) -> Floats:
    """A size on the table's logarithmic scale."""
    steps = np.round(np.log2(np.maximum(size, 1)) * table.STEPS_PER_OCTAVE)
    return np.asarray(np.minimum(steps, table.BYTE_VALUES - 1))


if __name__ == "__main__":
    main(Path(sys.argv[1]))

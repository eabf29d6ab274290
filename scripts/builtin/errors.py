"""The error of the table as shipped, on data that it was not fitted to."""

from pathlib import Path

import numpy as np
import rasterio

from groundrisk_cli.ground.builtin import Builtin
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import MEAN_RADIUS
from scripts.builtin.census import CENSUS_FILE, HELD_OUT, random_lines
from scripts.builtin.model import M2_PER_KM2, Gazetteer

_WORLD_FILE = "gpw_v4_population_count_rev11_2020_1_deg.asc"
_SETTLED = 10  # people per km2
_POINTS_PER_DEGREE = 12
_LINES = 4000
_LINES_TO_PICK_FROM = 20_000  # where only the dense ones count


def line_ratios(census: Path, world: Gazetteer, kilometres: int, least: float = 0) -> Floats:
    """The mean density of `builtin` over that of the census, for held-out lines with over `least` people per km2."""
    count = _LINES_TO_PICK_FROM if least else _LINES
    lines = random_lines(census, world, HELD_OUT, kilometres, count, seed=1)
    ratios = M2_PER_KM2 * Builtin().density(lines.lon, lines.lat, 0).mean(axis=1) / lines.census
    return np.asarray(ratios[lines.census > least])


def world_ratios(gpw: Path) -> Floats:
    """The mean density of `builtin` over that of the Gridded Population of the World, in settled 1 degree cells."""
    with rasterio.open(gpw) as dataset:
        people = dataset.read(1, masked=True).filled(0)
    ratios = []
    within_cell = (np.arange(_POINTS_PER_DEGREE) + 0.5) / _POINTS_PER_DEGREE
    metres_per_degree = np.radians(MEAN_RADIUS)
    for row, counts in enumerate(people):
        top = 90 - row  # degrees north
        cell_area = metres_per_degree**2 * np.cos(np.radians(top - 0.5))
        density = counts / cell_area
        settled = np.flatnonzero(density * M2_PER_KM2 >= _SETTLED)
        if len(settled):
            lon, lat = np.broadcast_arrays(settled[:, None, None] - 180 + within_cell, top - within_cell[:, None])
            estimate = Builtin().density(lon, lat, metres_per_degree / _POINTS_PER_DEGREE).mean(axis=(1, 2))
            ratios.append(estimate / density[settled])
    return np.concatenate(ratios)


def print_errors(folder: Path, world: Gazetteer) -> None:
    """Prints the errors as rows of a Markdown table, from the data files in that folder."""
    census = folder / CENSUS_FILE
    print("| Compared on | Count | Within 2x | Over 2x too low | Median ratio | Lowest 5% | Lowest 1% |")
    comparisons = {
        "50 km lines, held-out census": line_ratios(census, world, 50),
        "5 km lines, held-out census": line_ratios(census, world, 5),
        "5 km lines over 500 people per km2, held-out census": line_ratios(census, world, 5, least=500),
        "1 degree cells, worldwide": world_ratios(folder / _WORLD_FILE),
    }
    for name, ratios in comparisons.items():
        print(_table_row(name, ratios))


def _table_row(name: str, ratios: Floats) -> str:
    first_percentile, fifth_percentile, median = np.percentile(ratios, [1, 5, 50])
    within_twice = np.mean((ratios > 0.5) & (ratios < 2))
    too_low = np.mean(ratios <= 0.5)
    return (
        f"| {name} | {len(ratios):,} | {within_twice:.0%} | {too_low:.1%} | {median:.2f} "
        f"| {1 / fifth_percentile:.1f}x too low | {1 / first_percentile:.1f}x too low |"
    )

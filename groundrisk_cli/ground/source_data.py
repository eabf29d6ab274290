"""The raster behind a source that has an edge: a population file, land cover, or ghs-pop."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.ground.charts import Box
from groundrisk_cli.ground.files import ghs_pop
from groundrisk_cli.ground.files.land_cover import Cover, open_land_cover
from groundrisk_cli.ground.files.people import open_people
from groundrisk_cli.ground.population_raster import PopulationRaster
from groundrisk_cli.ground.runs import RunGrid
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.population import FileSource, LandCoverSource, SourceSpec


@dataclass(frozen=True)
class SourceData:
    """A source's files, opened."""

    raster: PopulationRaster
    kind: str  # what it holds, in words, such as "people per cell"
    cover: Cover | None = None  # if it is land cover
    downloads: list[Path] = field(default_factory=list)  # the files of the cache that it reads


def open_source_data(
    given: SourceSpec,
    mission: Mission,
    reach: Callable[[], tuple[Floats, Floats]],
    diagnostics: list[Diagnostic],
    assumptions: list[str],
) -> SourceData:
    """Opens a file or land cover. Any other source is ghs-pop, whose tiles under the points of `reach` are fetched."""
    if isinstance(given, FileSource):
        raster = open_people(given, mission, diagnostics, assumptions)
        return SourceData(raster, _file_kind(raster, given.scale))
    if isinstance(given, LandCoverSource):
        cover = open_land_cover(given, mission, diagnostics)
        kind = f"land cover in {len(cover.classes)} classes"
        if cover.is_picture:
            kind += ", told by colour"
        return SourceData(cover.raster, kind, cover)
    return _open_ghs_pop(ghs_pop.tiles_under(*reach()), mission.where(given.key))


def cell_under_route(raster: PopulationRaster, lon: Floats, lat: Floats, mission: Mission) -> tuple[float, float]:
    """The greatest width and height [m] of the cells under a route. Refuses a route that misses the raster."""
    col, row = raster.index(lon, lat)
    is_over_data = raster.holds(col, row)
    if is_over_data.any():
        return raster.cell_sides(Box.around(col[is_over_data], row[is_over_data]))
    if np.abs(lon).max() <= 90 and raster.holds(*raster.index(lon=lat, lat=lon)).any():
        advice = "Latitude and longitude seem to be swapped: give latitude first."
    else:
        advice = "Use data that covers the route, or `population: builtin`."
    middle_lon, middle_lat = raster.position(np.array([raster.width / 2]), np.array([raster.height / 2]))
    raise input_error(
        mission.where("route"),
        f"misses {raster.name} entirely. It starts at lat {lat[0]:.3f}, lon {lon[0]:.3f}, and the data's middle is "
        f"at lat {middle_lat.item():.3f}, lon {middle_lon.item():.3f}. {advice}",
    )


def _file_kind(raster: PopulationRaster, scale: float) -> str:
    if isinstance(raster.grid, RunGrid):
        kind = raster.grid.description
    elif raster.holds_counts:
        kind = "people per cell"
    else:
        kind = "people per km2"
    return kind if scale == 1 else f"{kind}, times {scale:g}"


def _open_ghs_pop(tiles: list[ghs_pop.GhsTile], where: Where) -> SourceData:
    raster = ghs_pop.open_ghs_pop(tiles, where)
    names = " ".join(tile.name for tile in tiles)
    downloads = [tile.file for tile in tiles if tile.file.exists()]  # open sea has no file
    return SourceData(raster, f"people per cell in 2025, tiles {names}", downloads=downloads)

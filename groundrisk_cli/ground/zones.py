"""Zones: crowds that add to a population, and controlled ground that empties it."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from pyproj import Transformer
from pyproj.exceptions import ProjError

from groundrisk_cli.diagnostics.catalogue.population_files import features_ignored
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.ground.charts import Box, Chart, Window
from groundrisk_cli.ground.files.gdal import head_of
from groundrisk_cli.ground.files.georeference import chosen_crs, off_the_earth
from groundrisk_cli.ground.files.vectors import VectorFile, rings_of
from groundrisk_cli.ground.grid import Sum
from groundrisk_cli.ground.outlines import Rings, fill
from groundrisk_cli.ground.population import PER_KM2
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import WGS84, Disc, travel
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.population import Zone

_CORNERS = 360  # of a circle
_LONGEST_EDGE = 500.0  # m, so that an outline keeps its shape on any chart


@dataclass(frozen=True)
class Outline:
    """A zone on the ground."""

    spec: Zone
    name: str
    rings: Rings  # in longitude and latitude
    disc: Disc  # around it
    area: float  # m2
    width: float  # m: twice its area over its perimeter, which for a circle is its radius

    @property
    def density(self) -> float:
        """People per m2."""
        return (self.spec.people or 0) / self.area + (self.spec.density or 0) * PER_KM2

    def box(self, chart: Chart) -> Box:
        col, row = chart.index(self.rings.x, self.rings.y)
        return Box.around(col, row)

    def cover(self, chart: Chart, window: Window) -> Floats:
        """The share of each cell that lies in the zone."""
        col, row = chart.index(self.rings.x, self.rings.y)
        col, row = col / window.col_step - window.col, row / window.row_step - window.row
        runs = fill(self.rings, col, row, np.ones(self.rings.owner.max() + 1), window.width, window.height)
        return runs.dense(0, 0, window.width, window.height)[..., Sum.VALID]


def open_zone(zone: Zone, number: int, mission: Mission, diagnostics: list[Diagnostic]) -> Outline:
    if zone.file:
        at_file, at_crs = (mission.where(f"population.zones.{number}.{key}") for key in ("file", "crs"))
        rings = read_outline(zone.file, zone.crs, at_file, at_crs, diagnostics)
    else:
        # The polygon is as large as the circle.
        radius = (zone.radius or 0) / math.sqrt(math.sin(2 * math.pi / _CORNERS) * _CORNERS / (2 * math.pi))
        lon, lat, _ = travel(
            np.array(zone.lon),
            np.array(zone.lat),
            np.arange(_CORNERS + 1) % _CORNERS * 360 / _CORNERS,
            np.array(radius),
        )
        rings = Rings(lon, lat, np.zeros(len(lon), np.int64), np.zeros(1, bool), np.zeros(1, np.int64))
    starts = np.flatnonzero(np.diff(rings.ring)) + 1
    areas, lengths = np.array(
        [
            WGS84.polygon_area_perimeter(*ring)
            for ring in zip(np.split(rings.x, starts), np.split(rings.y, starts), strict=True)
        ]
    ).T
    area = float((np.abs(areas) * (1 - 2 * rings.is_hole)).sum())
    if not area > 0.1:
        raise input_error(
            mission.where(f"population.zones.{number}"), "has no area on Earth. Check its outline and its CRS."
        )
    return Outline(
        zone, zone.name or f"zone {number}", rings, Disc.around(rings.x, rings.y, 0), area, 2 * area / lengths.sum()
    )


def read_outline(
    path: Path, stated_crs: str | None, where: Where, at_crs: Where, diagnostics: list[Diagnostic]
) -> Rings:
    """Every polygon and closed line of the file, as one."""
    import shapely

    file, outlines, ignored = VectorFile.open(path, head_of(path, where), where), [], 0
    for layer in file.layers().values():
        features = shapely.from_wkb(file.read(layer, None)[0], on_invalid="fix")
        shapes = shapely.get_parts(shapely.get_parts(features))
        loops = shapes[shapely.is_closed(shapes) & (shapely.get_num_points(shapes) > 3)]
        shapes = [*shapes[shapely.get_dimensions(shapes) == 2], *(shapely.Polygon(loop.coords) for loop in loops)]
        is_area = (shapely.get_dimensions(features) == 2) | shapely.is_closed(features)
        ignored += int((~is_area | shapely.is_empty(features)).sum())
        if not shapes:
            continue
        crs = chosen_crs(file.describe(layer)[0], stated_crs, file.name, at_crs, diagnostics)
        metres = crs.axis_info[0].unit_conversion_factor * (WGS84.a if crs.is_geographic else 1)
        try:
            whole = shapely.union_all(shapely.make_valid(shapes, method="structure", keep_collapsed=False))
            whole = shapely.segmentize(whole, max(_LONGEST_EDGE / metres, whole.length / 100_000))
            outlines.append(
                shapely.transform(whole, Transformer.from_crs(crs, 4326, always_xy=True).transform, interleaved=False)
            )
        except (ProjError, shapely.errors.ShapelyError):
            raise off_the_earth(file.name, crs, at_crs) from None
        if not (np.abs(shapely.get_coordinates(outlines[-1])) <= (360, 90)).all():
            raise off_the_earth(file.name, crs, at_crs)
    rings = rings_of(np.array([outlines[0] if len(outlines) == 1 else shapely.union_all(outlines)]))
    if not len(rings.x):
        raise input_error(where, f"{file.name} holds no polygon. Draw the outline as one.")
    if ignored:
        diagnostics.append(features_ignored(file.name, ignored))
    return rings

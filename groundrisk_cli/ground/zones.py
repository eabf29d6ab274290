"""Zones: crowds that add to a population, and controlled ground that empties it."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from groundrisk_cli.diagnostics.catalogue.population_files import features_ignored
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.ground.charts import Box, Chart, Window
from groundrisk_cli.ground.files.gdal import read_head
from groundrisk_cli.ground.files.georeference import chosen_crs, off_the_earth, unit_length
from groundrisk_cli.ground.files.vectors import Geometries, VectorFile, polygon_rings
from groundrisk_cli.ground.grid import Sum
from groundrisk_cli.ground.outlines import Rings, rasterise
from groundrisk_cli.ground.population import PER_KM2
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import WGS84, Disc, travel
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.population import Zone

if TYPE_CHECKING:  # a mission with no vector file does not import it
    from shapely import Geometry

_CIRCLE_CORNERS = 360  # of the polygon that stands for a circle
_LEAST_AREA = 0.1  # m2
_SLIVER = 1e-3  # of a zone: no smaller outline counts as a part of its own
_LONGEST_EDGE = 500.0  # m, so that an outline keeps its shape on any chart
_MOST_ADDED_VERTICES = 100_000  # a longer outline gets longer edges
_MOST_DEGREES = (360, 90)  # of longitude and of latitude
_AREA_DIMENSIONS = 2  # what shapely gives for a polygon
_LEAST_LOOP_POINTS = 4  # of a closed line that holds an area; its first point counts twice


@dataclass(frozen=True)
class OpenZone:
    """A zone on the ground."""

    spec: Zone  # as the mission gives it
    name: str
    rings: Rings  # in longitude and latitude
    disc: Disc  # around it
    area: float  # m2
    width: float  # m: twice its area over its perimeter, which for a circle is its radius
    smallest_part: float  # m2, of its outlines

    @property
    def density(self) -> float:
        """People per m2."""
        return (self.spec.people or 0) / self.area + (self.spec.density or 0) * PER_KM2

    @property
    def density_in_the_open(self) -> float:
        """People per m2."""
        return self.density * self.spec.exposed

    @property
    def heads(self) -> float:
        """The most that one crash can kill in it. A zone that is given as a density has no head count."""
        return math.inf if self.spec.people is None else math.ceil(self.spec.people)

    def box(self, chart: Chart) -> Box:
        """The least box on the chart that holds the zone."""
        col, row = chart.index(self.rings.x, self.rings.y)
        return Box.around(col, row)

    def cover(self, chart: Chart, window: Window) -> Floats:
        """The share of each cell that lies in the zone."""
        col, row = chart.index(self.rings.x, self.rings.y)
        col = col / window.col_step - window.col
        row = row / window.row_step - window.row
        polygon_count = self.rings.owner.max() + 1
        runs = rasterise(self.rings, col, row, np.ones(polygon_count), window.width, window.height)
        return runs.dense(0, 0, window.width, window.height)[..., Sum.VALID]


def open_zone(zone: Zone, number: int, mission: Mission, diagnostics: list[Diagnostic]) -> OpenZone:
    """The outline of the mission's zone of that number, counted from 1."""
    key = f"population.zones.{number}"
    if zone.file:
        at_file = mission.where(f"{key}.file")
        at_crs = mission.where(f"{key}.crs")
        rings = read_outline(zone.file, zone.crs, at_file, at_crs, diagnostics)
    else:
        rings = _circle(zone)
    areas, perimeter = _areas_and_perimeter(rings)
    area = float((areas * rings.area_signs).sum())
    if not area > _LEAST_AREA:
        raise input_error(mission.where(key), "has no area on Earth. Check its outline and its CRS.")
    name = zone.name or f"zone {number}"
    smallest_part = max(float(areas[~rings.is_hole].min()), _SLIVER * area)
    return OpenZone(zone, name, rings, Disc.around(rings.x, rings.y, 0), area, 2 * area / perimeter, smallest_part)


def read_outline(
    path: Path, stated_crs: str | None, where: Where, at_crs: Where, diagnostics: list[Diagnostic]
) -> Rings:
    """Every polygon and closed line of the file, as one shape in longitude and latitude."""
    import shapely

    file = VectorFile.open(path, read_head(path, where), where)
    outlines = []
    ignored = 0
    for layer in file.layers().values():
        wkb, _ = file.read(layer, None)
        features = shapely.from_wkb(wkb, on_invalid="fix")
        polygons = _polygons_and_loops(features)
        ignored += _count_without_area(features)
        if polygons:
            file_crs, _ = file.describe(layer)
            crs = chosen_crs(file_crs, stated_crs, file.name, at_crs, diagnostics)
            outlines.append(_union_in_degrees(polygons, crs, file.name, at_crs))
    outline = outlines[0] if len(outlines) == 1 else shapely.union_all(outlines)
    rings = polygon_rings(np.array([outline]))
    if not len(rings.x):
        raise input_error(where, f"{file.name} holds no polygon. Draw the outline as one.")
    if ignored:
        diagnostics.append(features_ignored(file.name, ignored))
    return rings


def _circle(zone: Zone) -> Rings:
    """A regular polygon that has the area of the zone's circle."""
    share_of_circumcircle = math.sin(2 * math.pi / _CIRCLE_CORNERS) * _CIRCLE_CORNERS / (2 * math.pi)
    radius = (zone.radius or 0) / math.sqrt(share_of_circumcircle)
    corners = np.arange(_CIRCLE_CORNERS + 1) % _CIRCLE_CORNERS  # back to the first
    lon, lat, _ = travel(np.array(zone.lon), np.array(zone.lat), corners * 360 / _CIRCLE_CORNERS, np.array(radius))
    return Rings(lon, lat, ring=np.zeros(len(lon), np.int64), is_hole=np.zeros(1, bool), owner=np.zeros(1, np.int64))


def _areas_and_perimeter(rings: Rings) -> tuple[Floats, float]:
    """The area [m2] of each ring and the length [m] of them all, on the ellipsoid."""
    starts = np.flatnonzero(np.diff(rings.ring)) + 1
    by_ring = zip(np.split(rings.x, starts), np.split(rings.y, starts), strict=True)
    areas, lengths = np.array([WGS84.polygon_area_perimeter(lon, lat) for lon, lat in by_ring]).T
    return np.abs(areas), lengths.sum()


def _polygons_and_loops(features: Geometries) -> list["Geometry"]:
    """The polygons among the features, and one for each closed line."""
    import shapely

    parts = shapely.get_parts(shapely.get_parts(features))  # a collection may hold multi-part shapes
    polygons = parts[shapely.get_dimensions(parts) == _AREA_DIMENSIONS]
    loops = parts[shapely.is_closed(parts) & (shapely.get_num_points(parts) >= _LEAST_LOOP_POINTS)]
    return [*polygons, *(shapely.Polygon(loop.coords) for loop in loops)]


def _count_without_area(features: Geometries) -> int:
    import shapely

    is_area = (shapely.get_dimensions(features) == _AREA_DIMENSIONS) | shapely.is_closed(features)
    return int((~is_area | shapely.is_empty(features)).sum())


def _union_in_degrees(polygons: list["Geometry"], crs: CRS, name: str, at_crs: Where) -> "Geometry":
    import shapely

    longest_edge = _LONGEST_EDGE / unit_length(crs)
    try:
        union = shapely.union_all(shapely.make_valid(polygons, method="structure", keep_collapsed=False))
        union = shapely.segmentize(union, max(longest_edge, union.length / _MOST_ADDED_VERTICES))
        to_degrees = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        in_degrees = shapely.transform(union, to_degrees.transform, interleaved=False)
    except (ProjError, shapely.errors.ShapelyError):
        raise off_the_earth(name, crs, at_crs) from None
    if not (np.abs(shapely.get_coordinates(in_degrees)) <= _MOST_DEGREES).all():
        raise off_the_earth(name, crs, at_crs)
    return in_degrees

"""The people of the footprint and the adjacent area. S.4.2.4 and S.4.8."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from groundrisk_cli.diagnostics.catalogue.coverage import sora_area_has_nodata
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.engine.areas.canvas import Canvas, Shape
from groundrisk_cli.engine.areas.headcount import cover_of, layers_within, pieces_of
from groundrisk_cli.features.sora.volumes import Volumes
from groundrisk_cli.flight.segments import Segments, parts_within
from groundrisk_cli.ground.builtin import Builtin, nearest_town
from groundrisk_cli.ground.charts import Box
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.population import PER_KM2, Layer
from groundrisk_cli.ground.regridding import box_means, everyone_in
from groundrisk_cli.ground.sources import Ground, Source
from groundrisk_cli.ground.zoned import Zoned
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import Disc
from groundrisk_cli.spec.mission import Mission

_USE = "Use `population: ghs-pop`, or a census that covers the footprint and the adjacent area."
_ALONG_THE_EDGE, _FINEST, _UNDER_A_ZONE = 20, 64, 8  # steps in a window's side
_SLIVER = 1.0  # m2
_NOTABLE = 1e-3  # of an area
_ROUTE_POINTS = 4000


def rounded(density: float) -> float:
    """So that the rounding of a cell's area cannot put 50 people on a km2 into the band below 50."""
    return float(f"{density:.6g}")


@dataclass(frozen=True)
class Densities:
    """People per km2, at points all over the footprint's uncontrolled ground."""

    lon: Floats
    lat: Floats
    smoothed: Floats
    raw: Floats

    def peak(self, values: Floats) -> dict[str, Any]:
        if not len(values):
            return {"density_per_km2": 0.0, "lat": None, "lon": None, "near": None}
        lon, lat = (float(axis[values.argmax()]) for axis in (self.lon, self.lat))
        return {"density_per_km2": rounded(values.max()), "lat": lat, "lon": lon, "near": nearest_town(lon, lat)}


def refuse_builtin(mission: Mission, ground: Ground) -> None:
    for source in ground.sources:
        if isinstance(source.population, Builtin):
            raise input_error(
                mission.where(source.spec.key), f"builtin is for screening only, and SORA cannot rest on it. {_USE}"
            )


def mean_density(
    shape: Shape, name: str, canvas: Canvas, ground: Ground, mission: Mission
) -> tuple[float, list[Diagnostic]]:
    """Of the period that has the most. Ground that the data does not cover is refused, whatever `outside` says."""
    highest, diagnostics = 0.0, []
    for period, source in _periods(ground):
        layers = layers_within(shape, canvas, period)
        highest = max(highest, float(layers[Layer.PEOPLE] + layers[len(Layer) :].sum()) / shape.area / PER_KM2)
        if not isinstance(population := source.population, MappedPopulation):
            continue
        file, where = population.raster.name, mission.where(source.spec.key)
        if layers[Layer.BLIND] > _SLIVER:
            towns = ", ".join(population.blind_spots.largest_met(3))
            raise input_error(where, f"{file} has nobody in or around known towns ({towns}) of the {name}. {_USE}")
        if (outside := layers[Layer.OUTSIDE]) > _SLIVER:
            share = f"{outside / 1e6:,.3g} km2 ({outside / shape.area:.1%})"
            advice = 'If that is open sea, pad the file: `rio clip IN OUT --bounds "W S E N" --with-complement`.'
            raise input_error(where, f"{file} does not cover {share} of the {name}. {_USE} {advice}")
        if (
            nodata := layers[Layer.NODATA] / shape.area
        ) > _NOTABLE and f"{source.spec.key}.nodata" not in mission.origins:
            diagnostics.append(sora_area_has_nodata(file, name, nodata))
    return rounded(highest), diagnostics


def _periods(ground: Ground) -> list[tuple[Zoned, Source]]:
    return [
        (period, ground.sources[n]) for period, n in zip(ground.periods, ground.source_at(ground.starts), strict=True)
    ]


def footprint_densities(volumes: Volumes, ground: Ground, window: float) -> Densities:
    """It has no points if all of the footprint is controlled, all of the time."""
    canvas, found = volumes.canvas, [np.empty((4, 0))]
    for period, source in _periods(ground):
        controlled, crowds = (
            [canvas.shape_of(zone.rings) for zone in period.zones if bool(zone.spec.controlled) == kind]
            for kind in (True, False)
        )
        # A crowd counts even on controlled ground.
        ground_in_use = (
            volumes.footprint - (shapely.union_all(controlled) - shapely.union_all(crowds))
            if controlled
            else volumes.footprint
        )
        if ground_in_use.area > 1e-9 * volumes.footprint.area:
            cell = min(period.cell_size, window / _UNDER_A_ZONE) if period.zones else period.cell_size
            for piece in pieces_of(ground_in_use, max(cell, window / _FINEST)):
                found.append(_of_piece(piece, canvas, period.everyone(), window, source.detail >= window))
    return Densities(*np.concatenate(found, axis=1))


def _of_piece(piece: Shape, canvas: Canvas, population: Zoned, window: float, is_coarse: bool) -> Floats:
    """Longitudes, latitudes, smoothed and raw densities. Over data that `is_coarse`, only crowds are smoothed."""
    chart = population.chart(Disc.around(*canvas.position(*shapely.get_coordinates(piece).T), window))

    def on_chart(points: Floats) -> Floats:
        return np.column_stack(chart.index(*canvas.position(*points.T)))

    shape = shapely.transform(piece, on_chart)
    middle = shapely.get_coordinates(piece.centroid)
    east, north = on_chart(middle + np.eye(2) * window / 2) - on_chart(middle - np.eye(2) * window / 2)
    # The window lies along the data's own axes, and has the square's true area.
    tall = math.hypot(east[1], north[1])
    wide = abs(east[0] * north[1] - east[1] * north[0]) / tall
    left, top, right, bottom = shape.bounds
    box, side = Box(left - wide, top - tall, right + wide, bottom + tall), min(wide, tall)
    merge = max(side // _FINEST, 1)
    own = population.patch(chart, box, merge, with_zones=False)
    zoned = population.patch(chart, box, min(merge, side / _UNDER_A_ZONE)) if population.zones else own
    step, corner = zoned.attrs["step"], np.array([zoned.attrs["left"], zoned.attrs["top"]])
    # A window's mean is bilinear between the places where its edges meet those of cells, so its peak is at one of
    # them, or on the outline.
    cols, rows = (
        (corner[axis] + step * np.arange(zoned.shape[1 - axis] + 1)[:, None] + (-size / 2, size / 2)).ravel()
        for axis, size in enumerate((wide, tall))
    )
    inner = np.stack(np.meshgrid(cols, rows), axis=-1).reshape(-1, 2)
    shapely.prepare(shape)
    edge = shapely.get_coordinates(shapely.segmentize(shape, side / _ALONG_THE_EDGE))
    points = np.concatenate([inner[shapely.contains_xy(shape, *inner.T)], edge, _in_the_fullest_cell(shape, own)])
    smoothed = box_means(zoned, points[:, 0], points[:, 1], wide, tall)
    raw = _at(own, points)
    if is_coarse:
        crowds = smoothed - box_means(own, points[:, 0], points[:, 1], wide, tall)
        smoothed = raw + np.maximum(crowds, 0)
    raw = np.maximum(raw, _at(zoned, points))
    return np.array([*chart.position(*points.T), smoothed / PER_KM2, raw / PER_KM2])


def _at(patch: Any, points: Floats) -> Floats:
    col, row = ((points - (patch.attrs["left"], patch.attrs["top"])) // patch.attrs["step"]).astype(int).T
    return np.asarray(everyone_in(patch)[row, col])


def _in_the_fullest_cell(shape: Shape, patch: Any) -> Floats:
    """A point of the shape in it, however little of that cell the shape clips."""
    people = np.where(cover_of(shape, patch) > 1e-9, everyone_in(patch), -1)
    row, col = np.unravel_index(people.argmax(), people.shape)
    step = patch.attrs["step"]
    left, top = patch.attrs["left"] + col * step, patch.attrs["top"] + row * step
    clipped = shapely.clip_by_rect(shape, left, top, left + step, top + step)
    return np.asarray(shapely.get_coordinates(shapely.point_on_surface(clipped)))


def stretches_over(
    least: float, found: Densities, volumes: Volumes, segments: Segments, reach: float
) -> list[dict[str, Any]]:
    """The stretches of the route that have such a density within `reach` metres, in the order flown."""
    canvas, hot = volumes.canvas, np.flatnonzero(found.smoothed >= least * (1 - 5e-7))
    if not len(hot):
        return []
    samples = segments.split(parts_within(segments.length, max(segments.length.sum() / _ROUTE_POINTS, reach / 20)))
    route = np.column_stack(canvas.index(*samples.place(0.5)[:2]))
    hot = hot[np.argsort(-found.smoothed[hot], kind="stable")]
    places = np.column_stack(canvas.index(found.lon[hot], found.lat[hot]))
    _, kept = np.unique(places // (reach / 8) @ (1, 1j), return_index=True)
    near, spot = shapely.STRtree(shapely.points(places[kept])).query(
        shapely.points(route), "dwithin", 1.2 * reach + samples.length / 2
    )
    # The fullest point near each sample: `hot` is in falling order.
    fullest = np.full(len(samples), len(hot))
    np.minimum.at(fullest, near, kept[spot])
    stretches = []
    for first, end in np.flatnonzero(np.diff(fullest < len(hot), prepend=False, append=False)).reshape(-1, 2):
        worst = hot[fullest[first:end].min()]
        stretches.append(
            {
                "from_m": float(samples.distance[first]),
                "to_m": float(samples.distance[end - 1] + samples.travelled[end - 1]),
                "density_per_km2": rounded(found.smoothed[worst]),
                "lat": float(found.lat[worst]),
                "lon": float(found.lon[worst]),
            }
        )
    return stretches


def assemblies_near(shape: Shape, distance: float, canvas: Canvas, ground: Ground) -> list[dict[str, Any]]:
    """Largest first. Crowds that touch, at the same time, count as one."""
    found = {}
    for period in ground.periods:
        crowds = [
            (zone, canvas.shape_of(zone.rings))
            for zone in period.zones
            if zone.density and zone.spec.assembly is not False
        ]
        for whole in shapely.get_parts(shapely.union_all([outline for _, outline in crowds])):
            if shapely.dwithin(whole, shape, distance):
                members = [(zone, outline) for zone, outline in crowds if outline.intersects(whole)]
                name, people = ", ".join(zone.name for zone, _ in members), sum(z.density * z.area for z, _ in members)
                found[name, people] = {"name": name, "people": rounded(people)}
    return sorted(found.values(), key=lambda each: -each["people"])

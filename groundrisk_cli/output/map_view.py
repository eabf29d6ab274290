"""What the report draws besides the time series. It is saved as scenery.json, so that no input is needed again."""

import base64
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from groundrisk_cli.engine.areas.canvas import Shape
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.ground.population import PER_KM2
from groundrisk_cli.ground.regridding import density_on
from groundrisk_cli.ground.sources import Ground
from groundrisk_cli.ground.zoned import Zoned
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import Disc

DENSITIES = (1, 10, 100, 1000, 10_000)  # per km2: where each shade of the map starts
WIDTH = 720  # px of a map
_FLATTEST, _TALLEST = 440, 720  # px
_A_CELL = 2  # px
_NARROWEST, _NEEDS_A_CLOSER_LOOK, _CLOSER = 600.0, 30_000.0, 8000.0  # m across
_MOST_CELLS = 1_000_000


@dataclass(frozen=True)
class MapView:
    """A map with north up at its middle."""

    lon: float
    lat: float
    metres: float  # a px
    height: int  # px

    def pixels(self, lon: Floats, lat: Floats) -> Floats:
        x, y = Frame(self.lon, self.lat, self.metres).index(lon, lat)
        return np.nan_to_num(np.stack([WIDTH / 2 + x, self.height / 2 - y], axis=-1)).clip(-1e6, 1e6)


def view_of(lon: Floats, lat: Floats, margin: float) -> MapView:
    """Of those points, with `margin` metres around them."""
    middle = Disc.around(lon, lat, 0)
    frame = Frame(middle.lon, middle.lat)
    x, y = frame.index(lon, lat)
    wide, tall = (1.2 * (np.ptp(axis) + 2 * margin) + 1 for axis in (x, y))
    height = int(np.clip(WIDTH * tall / wide, _FLATTEST, _TALLEST)) // 4 * 4
    metres = float(max(max(wide, _NARROWEST) / WIDTH, tall / height))
    centre = frame.position(*(np.array([(axis.min() + axis.max()) / 2]) for axis in (x, y)))
    return MapView(float(centre[0][0]), float(centre[1][0]), metres, height)


def packed(cells: NDArray[Any]) -> dict[str, Any]:
    return {
        "shape": list(cells.shape),
        "cells": base64.b64encode(zlib.compress(cells.astype(np.uint8).tobytes())).decode(),
    }


def unpacked(grid: dict[str, Any]) -> NDArray[np.uint8]:
    cells = zlib.decompressobj().decompress(base64.b64decode(grid["cells"]), _MOST_CELLS)
    return np.frombuffer(cells, np.uint8).reshape(grid["shape"])


def people_in(view: MapView, population: Zoned) -> dict[str, Any]:
    rows, cols = view.height // _A_CELL, WIDTH // _A_CELL
    frame = Frame(view.lon, view.lat, view.metres * _A_CELL)
    density = density_on(population, frame, -rows // 2, -cols // 2, rows, cols)[::-1] / PER_KM2
    return packed(np.digitize(density * (1 + 1e-6), DENSITIES))


def zones_in(view: MapView, ground: Ground) -> Iterator[dict[str, Any]]:
    for zone in {id(zone): zone for period in ground.periods for zone in period.zones}.values():
        rings = np.split(view.pixels(zone.rings.x, zone.rings.y), np.flatnonzero(np.diff(zone.rings.ring)) + 1)
        lines = (
            shapely.get_coordinates(shapely.simplify(shapely.LineString(ring), 0.2))
            for ring in rings
            if _shows(ring, view)
        )
        if shown := [line.round(1).ravel().tolist() for line in lines]:
            yield {"name": zone.name + " (controlled)" * bool(zone.spec.controlled), "rings": shown}


def _shows(points: Floats, view: MapView) -> bool:
    is_within = (points.max(axis=0) > 0).all() and (points.min(axis=0) < (WIDTH, view.height)).all()
    return bool(is_within and np.ptp(points, axis=0).max() > 4)


def rings_in(view: MapView, shape: Shape, frame: Frame, keep_thin: bool = True) -> Iterator[list[float]]:
    """As x, y, x, y in px, less what is too small to see."""
    metres = Frame(frame.lon, frame.lat)
    shape = shapely.simplify(shape, 0.7 * view.metres, preserve_topology=keep_thin)
    corners, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(shape)), return_index=True)
    if not len(ring):
        return
    for points in np.split(view.pixels(*metres.position(*corners.T)), np.flatnonzero(np.diff(ring)) + 1):
        if _shows(points, view):
            yield points.round(1).ravel().tolist()

"""SORA's part of the report's map data: its areas, in pixels."""

import numpy as np
import shapely

from groundrisk_cli.engine.areas.canvas import Canvas, Shape
from groundrisk_cli.features.sora.drawing import AREAS
from groundrisk_cli.features.sora.result import SoraResult
from groundrisk_cli.output.map_parts import Ring, StoredMap
from groundrisk_cli.output.map_view import MapView, close_view, people_in, rings_in, view_around, zones_in

# The close map is at least as wide as each of these.
_HALF_WIDTHS_SHOWN = 10  # distances from the route to the edge of the ground risk buffer
_WINDOWS_SHOWN = 4  # of the windows over which the density is averaged
_DATA_CELLS_SHOWN = 3  # of the population data


class SoraMap(StoredMap):
    """What a map of SORA's areas shows."""

    areas: dict[str, list[Ring]]  # by the keys of `AREAS`


def sora_maps(result: SoraResult) -> list[SoraMap]:
    """A map of all the areas, and a close one of the footprint."""
    volumes = result.volumes
    overall = _view_of_shapes(volumes.canvas, volumes.footprint, volumes.adjacent)
    return [_sora_map(overall, result), _sora_map(_footprint_view(result), result)]


def _footprint_view(result: SoraResult) -> MapView:
    """All of the footprint or, if it would be too thin to see, the part around its highest density."""
    volumes = result.volumes
    summary = result.summary
    close_width = max(
        _HALF_WIDTHS_SHOWN * (volumes.margin + summary["buffer_m"]),
        _WINDOWS_SHOWN * summary["window_m"],
        _DATA_CELLS_SHOWN * summary["data_cell_m"],
    )
    view = _view_of_shapes(volumes.canvas, volumes.footprint)
    lon = summary["peak"]["lon"]
    lat = summary["peak"]["lat"]
    if lon is None or lat is None or view.ground_width <= 2 * close_width:
        return view
    return close_view(lon, lat, close_width)


def _view_of_shapes(canvas: Canvas, *shapes: Shape) -> MapView:
    east, north = shapely.get_coordinates(np.array(shapes)).T
    return view_around(*canvas.position(east, north))


def _sora_map(view: MapView, result: SoraResult) -> SoraMap:
    volumes = result.volumes
    return {
        "view": view.stored(),
        "people": people_in(view, result.ground.periods[0]),
        "zones": zones_in(view, result.ground),
        "areas": {
            kind: rings_in(view, getattr(volumes, area.attribute), volumes.canvas) for kind, area in AREAS.items()
        },
    }

"""SORA's areas as the report draws them, for scenery.json."""

from dataclasses import asdict
from typing import Any

import numpy as np
import shapely

from groundrisk_cli.features.sora.compute import SoraResult
from groundrisk_cli.features.sora.drawing import AREAS
from groundrisk_cli.output.map_view import WIDTH, MapView, people_in, rings_in, view_of, zones_in


def sora_maps(result: SoraResult) -> list[dict[str, Any]]:
    """All of it, and the footprint from close by."""
    shapes, summary, peak = result.volumes, result.summary, result.summary["peak"]

    def around(*outlines: Any) -> MapView:
        return view_of(*shapes.canvas.position(*shapely.get_coordinates(np.array(outlines)).T), 0)

    across = max(10 * (shapes.margin + summary["buffer_m"]), 4 * summary["window_m"], 3 * summary["data_cell_m"])
    close = around(shapes.footprint)
    if close.metres * WIDTH > 2 * across and peak["lat"] is not None:
        close = MapView(peak["lon"], peak["lat"], across / WIDTH, 440)
    return [
        {
            "view": asdict(view),
            "people": people_in(view, result.ground.periods[0]),
            "zones": list(zones_in(view, result.ground)),
            "areas": {
                kind: list(rings_in(view, getattr(shapes, each[0]), shapes.canvas)) for kind, each in AREAS.items()
            },
        }
        for view in (around(shapes.footprint, shapes.adjacent), close)
    ]

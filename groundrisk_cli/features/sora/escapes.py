"""How much of our own impact distributions lands outside SORA's buffer, from failures on the planned route."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from groundrisk_cli.engine.footprints.landings import land
from groundrisk_cli.engine.footprints.terrain_window import TerrainGaps
from groundrisk_cli.features.sora.volumes import Volumes
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.phases import applies
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.arrays import Complexes, Floats
from groundrisk_cli.physics.descents.table import outcomes_of
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.earth import travel
from groundrisk_cli.physics.failure_state import FailureStates
from groundrisk_cli.physics.flyaway import flyaway_offsets
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission

_MOMENTS, _DRAWS, _A_MOMENT = 64, 2048, 128  # each moment takes its own block of the draws
_HELD = 0.99


def escapes(
    mission: Mission, flight: Flight, terrain: Terrain | None, volumes: Volumes, buffer: float
) -> dict[str, Any]:
    found, segments, tree = {}, flight.segments, shapely.STRtree(_parts(volumes))
    for event in mission.events:
        if not len(own := segments[applies(event, segments, mission.aircraft)]):
            found[event.name] = dict.fromkeys(("outside_share", "buffer_for_99_m"))
            continue
        ends = np.cumsum(own.duration)
        times = (np.arange(_MOMENTS) + 0.5) / _MOMENTS * ends[-1]
        index = np.searchsorted(ends, times)
        states = own[index].at(1 - (ends[index] - times) / own.duration[index])
        weights, offsets = zip(*_offsets(mission, event, states, flight, terrain), strict=True)
        away = np.array(offsets)
        lon, lat, _ = travel(states.lon[:, None], states.lat[:, None], np.angle(away, deg=True), np.abs(away))
        points = shapely.points(np.column_stack(volumes.canvas.index(lon.ravel(), lat.ravel())).clip(-2e7, 2e7))
        beyond = tree.query_nearest(points, return_distance=True, all_matches=False)[1] - volumes.margin
        weight, order = np.repeat(weights, away[0].size) / away[0].size, np.argsort(beyond)
        found[event.name] = {
            "outside_share": min(round(float(weight[beyond > buffer].sum()), 9), 1.0),
            "buffer_for_99_m": max(float(beyond[order][np.searchsorted(np.cumsum(weight[order]), _HELD)]), 0.0),
        }
    return found


def _parts(volumes: Volumes) -> Any:
    """Lines are cut at each corner, so that the tree can tell their pieces apart."""
    parts = []
    for part in shapely.get_parts(volumes.core):
        points: Floats = shapely.get_coordinates(part)
        is_line = part.geom_type == "LineString"
        parts += list(shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))) if is_line else [part]
    return parts


def _offsets(
    mission: Mission, event: Event, states: Segments, flight: Flight, terrain: Terrain | None
) -> Iterator[tuple[float, Complexes]]:
    """Each way to end: its probability, and m north + i m east by moment and draw."""
    draws, moments = Draws(_DRAWS), np.arange(_MOMENTS)[:, None]
    own = moments, (moments * _A_MOMENT + np.arange(_A_MOMENT)) % _DRAWS
    if event.flies_away:
        drawn = [flyaway_offsets(mission, time, flight.mean_height, draws) for time in states.time[4::8].tolist()]
        for parts in zip(*drawn, strict=True):
            yield parts[0][0], np.repeat([offsets for _, offsets in parts], 8, axis=0)[own]
        return
    failures = FailureStates(mission.wind, mission.aircraft.navigation, draws)
    groups = [states[n : n + 1] for n in range(_MOMENTS)] if terrain else [states]
    for outcome in outcomes_of(mission, event, draws):
        landed = (land(group, failures, outcome, terrain, TerrainGaps()) for group in groups)
        ahead = np.concatenate([each.along + 1j * each.right for each in landed])
        yield outcome.probability, ahead[own] * np.exp(1j * np.radians(states.azimuth))[:, None]

"""How much of our own impact distributions lands outside SORA's buffer, from failures on the planned route."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from groundrisk_cli.engine.areas.canvas import Shape
from groundrisk_cli.engine.footprints.landings import land
from groundrisk_cli.engine.footprints.terrain_window import TerrainGaps
from groundrisk_cli.features.sora.result import BufferEscapes
from groundrisk_cli.features.sora.volumes import Volumes
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.phases import event_applies
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.arrays import Complexes, Floats
from groundrisk_cli.physics.descents.table import outcomes_of
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.earth import travel
from groundrisk_cli.physics.failure_state import FailureSampler
from groundrisk_cli.physics.flyaway import flyaway_offsets
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission

_MOMENTS = 64  # of failure, spread evenly over the time in which an event applies
_DRAWS = 2048
_DRAWS_A_MOMENT = 128  # each moment takes its own block of the draws
_MOMENTS_A_FLYAWAY = 8  # successive moments that share the flyaway of their middle one
_SHARE_HELD = 0.99  # of the impacts, by `buffer_for_99_m`
_FURTHEST = 2e7  # m on the canvas, so that an impact on the far side of the Earth is still a finite point


class _OutcomeOffsets(NamedTuple):
    """The impacts of one way in which an event can end."""

    probability: float
    offsets: Complexes  # (moment, draw): m north + i m east of the failure


def buffer_escapes(
    mission: Mission, flight: Flight, terrain: Terrain | None, volumes: Volumes, buffer: float
) -> dict[str, BufferEscapes]:
    """By event: how its impacts lie against a ground risk buffer that is `buffer` metres wide."""
    core = shapely.STRtree(_simple_parts(volumes.core))
    escapes: dict[str, BufferEscapes] = {}
    for event in mission.events:
        segments = flight.segments[event_applies(event, flight.segments, mission.aircraft)]
        if not len(segments):
            escapes[event.name] = {"outside_share": None, "buffer_for_99_m": None}
            continue
        states = _evenly_timed_states(segments)
        if event.flies_away:
            outcomes = list(_flyaway_outcomes(mission, states, flight.mean_height))
        else:
            outcomes = list(_fall_outcomes(mission, event, states, terrain))
        overshoots = _overshoots(states, outcomes, volumes, core)
        impacts_an_outcome = _MOMENTS * _DRAWS_A_MOMENT
        weights = np.repeat([outcome.probability for outcome in outcomes], impacts_an_outcome) / impacts_an_outcome
        escapes[event.name] = _against_buffer(overshoots, weights, buffer)
    return escapes


def _simple_parts(core: Shape) -> list[Shape]:
    """Lines are cut at each corner, so that a search tree can tell their pieces apart."""
    parts = []
    for part in shapely.get_parts(core):
        if part.geom_type == "LineString":
            corners = shapely.get_coordinates(part)
            parts += list(shapely.linestrings(np.stack([corners[:-1], corners[1:]], axis=1)))
        else:
            parts.append(part)
    return parts


def _evenly_timed_states(segments: Segments) -> Segments:
    """The state in the middle of each of `_MOMENTS` equal shares of the segments' time."""
    ends = np.cumsum(segments.duration)
    times = (np.arange(_MOMENTS) + 0.5) / _MOMENTS * ends[-1]
    index = np.searchsorted(ends, times)
    share_left = (ends[index] - times) / segments.duration[index]
    return segments[index].at(1 - share_left)


def _block_of_each_moment(offsets: Complexes) -> Complexes:
    """From all the draws of every moment, the block that is that moment's."""
    moments = np.arange(_MOMENTS)[:, None]
    draws = (moments * _DRAWS_A_MOMENT + np.arange(_DRAWS_A_MOMENT)) % _DRAWS
    return offsets[moments, draws]


def _flyaway_outcomes(mission: Mission, states: Segments, height: float) -> Iterator[_OutcomeOffsets]:
    draws = Draws(_DRAWS)
    times = states.time[_MOMENTS_A_FLYAWAY // 2 :: _MOMENTS_A_FLYAWAY]
    by_time = [flyaway_offsets(mission, time, height, draws) for time in times.tolist()]
    for outcome_by_time in zip(*by_time, strict=True):
        probability, _ = outcome_by_time[0]  # which is the same at every time
        by_moment = np.repeat([offsets for _, offsets in outcome_by_time], _MOMENTS_A_FLYAWAY, axis=0)
        yield _OutcomeOffsets(probability, _block_of_each_moment(by_moment))


def _fall_outcomes(
    mission: Mission, event: Event, states: Segments, terrain: Terrain | None
) -> Iterator[_OutcomeOffsets]:
    draws = Draws(_DRAWS)
    failures = FailureSampler(mission.wind, mission.aircraft.navigation, draws)
    # Over terrain, the states that are landed together must lie close together.
    groups = [states[moment : moment + 1] for moment in range(_MOMENTS)] if terrain else [states]
    headings = np.exp(1j * np.radians(states.azimuth))[:, None]
    for outcome in outcomes_of(mission, event, draws):
        landings = (land(group, failures, outcome, terrain, TerrainGaps()) for group in groups)
        along_track = np.concatenate([impacts.along + 1j * impacts.right for impacts in landings])
        yield _OutcomeOffsets(outcome.probability, _block_of_each_moment(along_track) * headings)


def _overshoots(states: Segments, outcomes: list[_OutcomeOffsets], volumes: Volumes, core: shapely.STRtree) -> Floats:
    """How far [m] each impact is outside the operational volume. Inside it, that is negative."""
    offsets = np.array([outcome.offsets for outcome in outcomes])
    lon, lat, _ = travel(states.lon[:, None], states.lat[:, None], np.angle(offsets, deg=True), np.abs(offsets))
    on_canvas = np.column_stack(volumes.canvas.index(lon.ravel(), lat.ravel()))
    points = shapely.points(on_canvas.clip(-_FURTHEST, _FURTHEST))
    _, from_core = core.query_nearest(points, return_distance=True, all_matches=False)
    return np.asarray(from_core - volumes.margin)


def _against_buffer(overshoots: Floats, weights: Floats, buffer: float) -> BufferEscapes:
    outside_share = round(float(weights[overshoots > buffer].sum()), 9)
    nearest_first = np.argsort(overshoots)
    last_held = nearest_first[np.searchsorted(np.cumsum(weights[nearest_first]), _SHARE_HELD)]
    return {"outside_share": min(outside_share, 1.0), "buffer_for_99_m": max(float(overshoots[last_held]), 0.0)}

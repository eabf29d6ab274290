"""The ground that a parabolic fall's lethal area and its three ellipses sweep. Avanzini and Martinez 2019."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from groundrisk_cli.engine.areas.canvas import Canvas, Feature, steady_pieces, swept_by_leg
from groundrisk_cli.engine.footprints.landings import land
from groundrisk_cli.engine.footprints.terrain_window import TerrainGaps
from groundrisk_cli.engine.parallel.threads import batches
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.flight.phases import applies
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Complexes
from groundrisk_cli.physics.descents.parabolic import RING_SHARES
from groundrisk_cli.physics.descents.table import MODELS, outcomes_of
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.failure_state import FailureStates
from groundrisk_cli.physics.impact import Impacts
from groundrisk_cli.physics.lethal_area import PERSON_RADIUS, SKID, avanzini_sides
from groundrisk_cli.physics.lethality import Lethality
from groundrisk_cli.spec.aircraft import Navigation
from groundrisk_cli.spec.events import Event

_DRAWS, _STATES_AT_ONCE = 1024, 128
_OVER_TERRAIN = 100.0  # m of a piece
_THINNEST = 0.01  # m, of an ellipse with no error along one axis
_CIRCLE = np.exp(2j * np.pi * np.arange(64) / 64)


def corridors(case: Case) -> Iterator[Feature]:
    mission, segments = case.mission, case.flight.segments
    for event in (event for event in mission.events if MODELS[event.model].has_corridors):
        during = segments[applies(event, segments, mission.aircraft)]
        if not len(during):
            continue
        pieces = steady_pieces(during, _OVER_TERRAIN) if case.terrain else steady_pieces(during)
        canvas, ends = Canvas.around(pieces), (pieces, pieces.at(1.0))
        kinds: list[tuple[dict[str, Any], list[Complexes]]] = [
            ({"method": "dla"}, [_rectangles(case, event, states) for states in ends])
        ]
        if mission.aircraft.navigation != Navigation():
            spreads = [_spreads(case, event, states) for states in ends]
            for sigmas, share in enumerate(RING_SHARES.tolist(), 1):
                ellipses = [
                    mean + sigmas * (sd.real * _CIRCLE.real + 1j * sd.imag * _CIRCLE.imag) for mean, sd in spreads
                ]
                kinds.append(({"method": "sif", "sigmas": sigmas, "ring_probability": share}, ellipses))
        for kind, outlines in kinds:
            yield from _by_leg(canvas, ends, outlines, {"event": event.name, **kind})


def _landings(case: Case, event: Event, states: Segments, errors: Navigation, draws: Draws) -> Iterator[Impacts]:
    (outcome,), failures = outcomes_of(case.mission, event, draws), FailureStates(case.mission.wind, errors, draws)
    for some in batches(len(states), _STATES_AT_ONCE):
        yield land(states[some], failures, replace(outcome, scatter=None), case.terrain, TerrainGaps())


def _rectangles(case: Case, event: Event, states: Segments) -> Complexes:
    """The paper's rectangle (Fig. 3), scaled to the event's own lethal area."""
    span, lethality = (
        case.mission.aircraft.span,
        Lethality(case.mission, event, event.contact_area(case.mission.aircraft)),
    )
    found = []
    for landed in _landings(case, event, states, Navigation(), Draws(2)):
        length, width = avanzini_sides(landed, span)
        scale = np.sqrt(lethality.areas(landed)[0] / (length * width))[:, :1]
        behind = width / 2 + length[:, :1] / SKID - (span + 2 * PERSON_RADIUS)
        corners = np.array([0, 1, 1, 0]) * length[:, :1] - behind + 0.5j * width * np.array([-1, -1, 1, 1])
        found.append(landed.along[:, :1] + 1j * landed.right[:, :1] + scale * corners)
    return np.concatenate(found)


def _spreads(case: Case, event: Event, states: Segments) -> tuple[Complexes, Complexes]:
    """The mean and the sd of the impacts, as a column each."""
    found = []
    for landed in _landings(case, event, states, case.mission.aircraft.navigation, Draws(_DRAWS)):
        offsets = np.stack([landed.along, landed.right], axis=-1).astype(float)
        found.append(np.stack([offsets.mean(axis=1), np.maximum(offsets.std(axis=1), _THINNEST)]) @ (1, 1j))
    mean, sd = np.concatenate(found, axis=1)[..., None]
    return mean, sd


def _by_leg(
    canvas: Canvas, ends: tuple[Segments, Segments], outlines: list[Complexes], properties: dict[str, Any]
) -> Iterator[Feature]:
    pieces = ends[0]
    starts, finishes = (canvas.placed(states, outline) for states, outline in zip(ends, outlines, strict=True))
    first_area, last_area = (shapely.area(shapely.polygons(points)) for points in (starts, finishes))
    covered, seconds, turned = (
        np.bincount(pieces.leg, values)
        for values in ((first_area + last_area) / 2 * pieces.duration, pieces.duration, np.abs(pieces.turn))
    )
    for leg, shape in swept_by_leg(pieces.leg, starts, finishes).items():
        # Over the ground that is newly swept, so that the two ends of a corridor do not lower its mean.
        swept = shape.area - first_area[np.searchsorted(pieces.leg, leg)] * (turned[leg] < 359.9)
        exposed = min(covered[leg] / max(swept, 1e-12), seconds[leg])
        figures = {"leg": leg + 1, "exposed_time_s": float(exposed), "area_m2": shape.area}
        figures["footprint_m2"] = float(covered[leg] / seconds[leg])
        yield Feature(canvas.in_degrees(shape), properties | figures)

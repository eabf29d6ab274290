"""The ground that a parabolic fall's lethal area and its three ellipses sweep. Avanzini and Martinez 2019.

An outline is a row of complex numbers: metres ahead of the failure + i metres to its right.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from groundrisk_cli.engine.areas.canvas import Canvas, Feature, steady_pieces, swept_by_leg
from groundrisk_cli.engine.footprints.landings import land
from groundrisk_cli.engine.footprints.terrain_window import TerrainGaps
from groundrisk_cli.engine.parallel.threads import batches
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.flight.phases import event_applies
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Complexes
from groundrisk_cli.physics.descents.parabolic import RING_SHARES
from groundrisk_cli.physics.descents.table import MODELS, outcomes_of
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.failure_state import FailureSampler
from groundrisk_cli.physics.impact import Impacts
from groundrisk_cli.physics.lethal_area import PERSON_RADIUS, SKID_FACTOR, avanzini_sides
from groundrisk_cli.physics.lethality import Lethality
from groundrisk_cli.spec.aircraft import Navigation
from groundrisk_cli.spec.events import Event

_SPREAD_DRAWS = 1024  # impacts from which an ellipse is measured
_RECTANGLE_DRAWS = 2  # the rectangle is that of a fall with no errors, for which the first draw is enough
_STATES_AT_ONCE = 128  # bounds the memory
_LONGEST_OVER_TERRAIN = 100.0  # m of a piece of the path
_THINNEST = 0.01  # m, of an ellipse with no error along one axis
_FULL_TURN = 359.9  # degrees, with room for rounding
_LEAST_AREA = 1e-12  # m2, which divides in the place of 0
_CIRCLE = np.exp(2j * np.pi * np.arange(64) / 64)  # a unit circle of 64 points
_CORNERS_AHEAD = np.array([0, 1, 1, 0])  # of the rectangle, in lengths from its back edge
_CORNERS_RIGHT = np.array([-1, -1, 1, 1])  # in half widths from its centre line


class _Spread(NamedTuple):
    """The scatter of the impacts, as columns with one row for each state: m ahead + i m to the right."""

    mean: Complexes
    sd: Complexes

    def ellipses(self, sigmas: int) -> Complexes:
        """The outlines that lie this many standard deviations from the mean."""
        one_sigma: Complexes = self.sd.real * _CIRCLE.real + 1j * self.sd.imag * _CIRCLE.imag
        return self.mean + sigmas * one_sigma


@dataclass(frozen=True)
class _SweptPath:
    """The pieces of the path on which an event can happen, and the map on which its outlines are swept."""

    canvas: Canvas
    starts: Segments  # the pieces, placed at their starts
    ends: Segments  # the same, placed at their ends


def corridors(case: Case) -> Iterator[Feature]:
    """The features of corridors.geojson: for each event that has corridors, one of each kind for each leg."""
    for event in case.mission.events:
        if MODELS[event.model].has_corridors:
            yield from _event_corridors(case, event)


def _event_corridors(case: Case, event: Event) -> Iterator[Feature]:
    """The paper's methods: "dla" sweeps the lethal area, and "sif" the ellipses that errors of navigation give."""
    aircraft = case.mission.aircraft
    segments = case.flight.segments
    in_phase = segments[event_applies(event, segments, aircraft)]
    if not len(in_phase):
        return
    pieces = steady_pieces(in_phase, _LONGEST_OVER_TERRAIN) if case.terrain else steady_pieces(in_phase)
    path = _SweptPath(Canvas.around(pieces), starts=pieces, ends=pieces.at(1.0))

    start_rectangles = _rectangles(case, event, path.starts)
    end_rectangles = _rectangles(case, event, path.ends)
    yield from _leg_corridors(path, start_rectangles, end_rectangles, {"event": event.name, "method": "dla"})

    if aircraft.navigation == Navigation():
        return
    start_spread = _spread(case, event, path.starts)
    end_spread = _spread(case, event, path.ends)
    for sigmas, share in enumerate(RING_SHARES.tolist(), 1):
        kind = {"event": event.name, "method": "sif", "sigmas": sigmas, "ring_probability": share}
        yield from _leg_corridors(path, start_spread.ellipses(sigmas), end_spread.ellipses(sigmas), kind)


def _impacts(case: Case, event: Event, states: Segments, errors: Navigation, draws: Draws) -> Iterator[Impacts]:
    """Where the event lands from some of the states at a time, without the model's own scatter."""
    (outcome,) = outcomes_of(case.mission, event, draws)
    failures = FailureSampler(case.mission.wind, errors, draws)
    for batch in batches(len(states), _STATES_AT_ONCE):
        yield land(states[batch], failures, replace(outcome, scatter=None), case.terrain, TerrainGaps())


def _rectangles(case: Case, event: Event, states: Segments) -> Complexes:
    """For each state, the outline of the paper's rectangle (Fig. 3), scaled to the event's own lethal area."""
    aircraft = case.mission.aircraft
    lethality = Lethality(case.mission, event, event.contact_area(aircraft))
    first_draw = np.s_[:, :1]  # as a column
    outlines = []
    for impacts in _impacts(case, event, states, Navigation(), Draws(_RECTANGLE_DRAWS)):
        lengths, width = avanzini_sides(impacts, aircraft.span)
        striking_areas, _ = lethality.areas(impacts)
        scale = np.sqrt(striking_areas / (lengths * width))[first_draw]
        length = lengths[first_draw]
        behind_impact = width / 2 + length / SKID_FACTOR - (aircraft.span + 2 * PERSON_RADIUS)
        corners = _CORNERS_AHEAD * length - behind_impact + 0.5j * width * _CORNERS_RIGHT
        impact = impacts.along[first_draw] + 1j * impacts.right[first_draw]
        outlines.append(impact + scale * corners)
    return np.concatenate(outlines)


def _spread(case: Case, event: Event, states: Segments) -> _Spread:
    means_and_sds = []
    for impacts in _impacts(case, event, states, case.mission.aircraft.navigation, Draws(_SPREAD_DRAWS)):
        offsets = np.stack([impacts.along, impacts.right], axis=-1).astype(float)  # by state, draw and axis
        means = offsets.mean(axis=1)
        sds = np.maximum(offsets.std(axis=1), _THINNEST)
        means_and_sds.append(np.stack([means, sds]) @ (1, 1j))
    mean, sd = np.concatenate(means_and_sds, axis=1)[..., None]
    return _Spread(mean, sd)


def _leg_corridors(
    path: _SweptPath, start_outlines: Complexes, end_outlines: Complexes, kind: dict[str, object]
) -> Iterator[Feature]:
    """The ground that an outline sweeps on each leg, with the mean time for which it covers a place there."""
    pieces = path.starts
    at_starts = path.canvas.placed(path.starts, start_outlines)
    at_ends = path.canvas.placed(path.ends, end_outlines)
    start_areas = shapely.area(shapely.polygons(at_starts))
    end_areas = shapely.area(shapely.polygons(at_ends))
    # By leg.
    area_seconds = np.bincount(pieces.leg, (start_areas + end_areas) / 2 * pieces.duration)
    seconds = np.bincount(pieces.leg, pieces.duration)
    degrees_turned = np.bincount(pieces.leg, np.abs(pieces.turn))

    for leg, shape in swept_by_leg(pieces.leg, at_starts, at_ends).items():
        # The mean is over the ground that is newly swept, so that the two ends of a corridor do not lower it.
        newly_swept = shape.area
        if degrees_turned[leg] < _FULL_TURN:  # a full turn has no ends
            first_piece = np.searchsorted(pieces.leg, leg)
            newly_swept -= start_areas[first_piece]
        exposed_time = min(area_seconds[leg] / max(newly_swept, _LEAST_AREA), seconds[leg])
        figures = {
            "leg": leg + 1,
            "exposed_time_s": float(exposed_time),
            "area_m2": shape.area,
            "footprint_m2": float(area_seconds[leg] / seconds[leg]),
        }
        yield Feature(path.canvas.in_degrees(shape), kind | figures)

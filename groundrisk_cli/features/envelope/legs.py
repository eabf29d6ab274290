"""The area in reach from each leg, beside the closed form of Wu and Clothier 2012 for such a leg."""

from typing import NamedTuple

import numpy as np

from groundrisk_cli.features.envelope.glider import Glider
from groundrisk_cli.features.envelope.reach import GlideReach
from groundrisk_cli.features.envelope.result import ClosedFormPhase, LegEnvelope
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.templates import climb_area, cruise_area, loiter_area

_LEVEL_WITHIN = 1e-3  # m of climb and descent, under which a leg is level
_FULL_CIRCLE = 359.9  # degrees, over which a level turn is a loiter


class _ClosedForm(NamedTuple):
    phase: ClosedFormPhase | None
    area: float | None  # m2


_NO_CLOSED_FORM = _ClosedForm(None, None)


def leg_envelopes(flight: Flight, reach: GlideReach, glider: Glider) -> list[LegEnvelope]:
    """One for each leg that is flown, in order."""
    first_segments = np.searchsorted(flight.segments.leg, np.arange(len(flight.legs) + 1))
    envelopes: list[LegEnvelope] = []
    for index, shape in reach.legs.items():
        segments = flight.segments[first_segments[index] : first_segments[index + 1]]
        if flight.legs[index].kind == "endless" and not segments.turn.all():
            closed_form = _NO_CLOSED_FORM  # an endless leg has one only if it circles
        else:
            closed_form = _closed_form(segments, glider)
        envelopes.append(
            {
                "leg": index + 1,
                "area_m2": shape.area,
                "phase": closed_form.phase,
                "closed_form_area_m2": closed_form.area,
            }
        )
    return envelopes


def _closed_form(leg: Segments, glider: Glider) -> _ClosedForm:
    """The paper's phase that a leg is, with the area that it sweeps in still air over flat ground."""
    at_start = glider.template(leg.height[0])
    length = float(leg.length.sum())
    is_level = np.abs(leg.rise).sum() < _LEVEL_WITHIN
    is_straight = not leg.turn.any()
    if is_straight and is_level:
        return _ClosedForm("cruise", float(cruise_area(at_start, length)))
    if is_straight:
        at_end = glider.template(leg.height[-1] + leg.rise[-1])
        return _ClosedForm("climb" if leg.rise.sum() > 0 else "descent", float(climb_area(at_start, at_end, length)))
    turn = abs(float(leg.turn.sum()))
    if is_level and turn > _FULL_CIRCLE:
        radius = length / np.radians(turn)
        return _ClosedForm("loiter", float(loiter_area(at_start, radius)))
    return _NO_CLOSED_FORM

"""What the aircraft can do: how tightly it turns, how steeply it climbs, and how fast it gets on."""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.field.cruise import Cruise, even_headings
from groundrisk_cli.flight.corners import DEFAULT_BANK_ANGLE, turn_radius
from groundrisk_cli.flight.pilot import DEFAULT_CLIMB_GRADIENT
from groundrisk_cli.flight.timing import progress_in_wind
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.mission import Mission

USED_GRADIENT_SHARE = 0.8  # of the aircraft's best climb or descent that a new route uses, to leave it some in hand
_TIMED_HEADINGS = 72  # on which the pace is worked out
_MOSTLY_STOPPED = 0.5  # the share of the winds that must stop the aircraft, for a heading to be forbidden


@dataclass(frozen=True)
class Handling:
    """The limits within which a new route is shaped."""

    radius: float  # m, of a turn. 0 where it can turn on the spot
    climb: float  # m up for each metre over the ground, on any heading
    descent: float  # m down, likewise
    paces: Floats  # s for each metre, on even headings from north
    is_stopped: Floats  # on the same headings: 1 where the wind forbids it, and else 0
    assumption: str  # all this in words

    def pace(self, headings: Floats) -> Floats:
        """The seconds for each metre over the ground, on those headings [degrees]."""
        return np.asarray(np.interp(headings, even_headings(_TIMED_HEADINGS), self.paces, period=360))

    def cannot_hold(self, headings: Floats) -> Floats:
        """1 on those headings [degrees] that the wind forbids, and 0 on those that it allows."""
        return np.asarray(np.interp(headings, even_headings(_TIMED_HEADINGS), self.is_stopped, period=360))


def aircraft_handling(mission: Mission, cruise: Cruise) -> Handling:
    """In the mission's wind. Turns are widest and climbs are shallowest downwind, so that heading sets them."""
    aircraft = mission.aircraft
    progress = progress_in_wind(cruise.states(even_headings(_TIMED_HEADINGS)), mission)
    top_ground_speed = 1 / float(progress.pace.min())
    climb = aircraft.climb_rate / top_ground_speed if aircraft.climb_rate else DEFAULT_CLIMB_GRADIENT
    descent = aircraft.descent_rate / top_ground_speed if aircraft.descent_rate else DEFAULT_CLIMB_GRADIENT
    radius = 0.0
    is_bank_assumed = False
    if aircraft.kind in ("fixed_wing", "vtol") or mission.route.turn_radius:
        radius, is_bank_assumed = turn_radius(max(cruise.speed, top_ground_speed), mission)

    turns = f"turns of {radius:,.0f} m radius" if radius else "turns on the spot"
    if is_bank_assumed:
        turns += f", at a bank angle of {DEFAULT_BANK_ANGLE:g} degrees"
    gradients = f"climbs of up to {climb:.0%} and descents of up to {descent:.0%}"
    if not (aircraft.climb_rate and aircraft.descent_rate):
        gradients += ", as a rate is not given"
    is_stopped = (progress.stopped > _MOSTLY_STOPPED).astype(float)
    return Handling(radius, climb, descent, progress.pace, is_stopped, f"reroute: {turns}; {gradients}")

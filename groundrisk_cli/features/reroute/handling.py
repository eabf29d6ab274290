"""What the aircraft can do: how tightly it turns, how steeply it climbs, and how fast it gets on."""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.field.cruise import Cruise, all_round
from groundrisk_cli.flight.corners import BANK, turn_radius
from groundrisk_cli.flight.pilot import GRADIENT
from groundrisk_cli.flight.timing import progress_in_wind
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.mission import Mission

HEADINGS = 16
_TIMED_HEADINGS = 72


@dataclass(frozen=True)
class Handling:
    radius: float  # m. 0 where it can turn on the spot
    climb: float  # m a metre, on any heading
    descent: float
    paces: Floats  # s a metre, on even headings from north
    is_stopped: Floats  # 1 on the headings that the wind forbids
    assumptions: list[str]

    @classmethod
    def of(cls, mission: Mission, cruise: Cruise) -> "Handling":
        aircraft = mission.aircraft
        progress = progress_in_wind(cruise.states(all_round(_TIMED_HEADINGS)), mission)
        fastest = 1 / float(progress.pace.min())
        rates = aircraft.climb_rate, aircraft.descent_rate
        climb, descent = (rate / fastest if rate else GRADIENT for rate in rates)
        on_wings = aircraft.kind in ("fixed_wing", "vtol") or mission.route.turn_radius
        # Over the ground a turn is widest downwind.
        radius, is_assumed = turn_radius(max(cruise.speed, fastest), mission) if on_wings else (0.0, False)
        turns = f"turns of {radius:,.0f} m radius" if radius else "turns on the spot"
        turns += f", at a bank angle of {BANK:g} degrees" * is_assumed
        taken = ", as a rate is not given" * (not all(rates))
        notes = [f"reroute: {turns}; climbs of up to {climb:.0%} and descents of up to {descent:.0%}{taken}"]
        return cls(radius, climb, descent, progress.pace, (progress.stopped > 0.5).astype(float), notes)

    def pace(self, headings: Floats) -> Floats:
        return np.asarray(np.interp(headings, all_round(_TIMED_HEADINGS), self.paces, period=360))

    def cannot_hold(self, headings: Floats) -> Floats:
        return np.asarray(np.interp(headings, all_round(_TIMED_HEADINGS), self.is_stopped, period=360))

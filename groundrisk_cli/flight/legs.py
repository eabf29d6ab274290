"""Legs: the parts of a flight that tables and messages name."""

from dataclasses import dataclass, replace

import numpy as np

from groundrisk_cli.diagnostics.errors import Where
from groundrisk_cli.flight.path import PRIMITIVES, Fix
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Ints

_KIND_IN_WORDS = {"flight": "leg", "vertical": "climb or descent", "endless": "endless loop"}
_CIRCUITS = ("loiter", "endless")  # the kinds of leg that go round at one waypoint


@dataclass(frozen=True)
class Leg:
    """The way to a waypoint, or what the aircraft does at one. `str` gives its name in a sentence."""

    kind: str  # flight, vertical, wait, loiter, endless, or one of PRIMITIVES
    start: int  # the number of a waypoint, from 1; home is 0
    end: int  # likewise
    where: Where  # its end, in the route's file

    def __str__(self) -> str:
        if self.kind in PRIMITIVES:
            return f"primitive {self.start}"
        if self.start == self.end or self.kind in _CIRCUITS:
            return f"the {_KIND_IN_WORDS.get(self.kind, self.kind)} at {_waypoint_name(self.end)}"
        if self.start and self.end:
            return f"the leg from waypoint {self.start} to {self.end}"
        return f"the leg from {_waypoint_name(self.start)} to {_waypoint_name(self.end)}"


def _waypoint_name(number: int) -> str:
    return f"waypoint {number}" if number else "home"


def group_into_legs(fixes: list[Fix], start_fixes: Ints, hops: Segments) -> tuple[list[Leg], Ints]:
    """The legs, and the index of each hop's leg. `start_fixes` are the indices of the fixes at which the hops start.

    A leg is one hop, or all those of a primitive, a loiter or an endless lap.
    """
    legs: list[Leg] = []
    leg_index = []
    last_circuit = None
    for index, length, rise in zip(
        start_fixes.tolist(), hops.length.tolist(), hops.altitude_rise.tolist(), strict=True
    ):
        start = fixes[index]
        end = fixes[index + 1]
        kind = _leg_kind(end, length, rise)
        circuit = (kind, end.endless or end.number) if kind in _CIRCUITS else None
        continues_circuit = circuit is not None and circuit == last_circuit
        if not legs or not (end.continues or continues_circuit):
            legs.append(Leg(kind, start.number, end.number, end.at.where))
        elif circuit is None:
            legs[-1] = replace(legs[-1], end=end.number)
        last_circuit = circuit
        leg_index.append(len(legs) - 1)
    return legs, np.array(leg_index)


def _leg_kind(end: Fix, length: float, rise: float) -> str:
    if end.kind in PRIMITIVES:
        return end.kind
    if end.endless:
        return "endless"
    if length:
        return end.kind
    return "vertical" if rise else "wait"

"""The ground that a turn and a glide can reach in still air. Wu and Clothier 2012, Sections 3.3 and 3.4.

Positions are complex: metres ahead + i metres to the right. Arrays broadcast.
"""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.physics.arrays import Complexes, Flags, Floats
from groundrisk_cli.spec.mission import Mission

GLIDE_BANK_ANGLE = 45.0  # degrees, which the paper finds best
# The turn that sets a pie slice's angle, as a share of the longest turn that the height allows. The paper withholds
# it, so it is fitted to JSBSim's c172p by tests/validation/turn_and_glide.py.
TURN_SHARE = 0.680
_TINY = 1e-9  # keeps a division from being by zero


@dataclass(frozen=True)
class Template:
    """A pie slice where `is_low`. Elsewhere two half-ellipses, around a point one turn radius ahead."""

    reach: Floats  # m, of a straight glide: the paper's d_max
    turn_radius: Floats  # m
    is_low: Flags  # where the height does not allow half a turn
    half_angle: Floats  # radians, of the pie slice
    side: Floats  # m, the semi-axis of both half-ellipses to the side: b1
    back: Floats  # m, the semi-axis of the rear half-ellipse: a2

    @property
    def front(self) -> Floats:
        """The semi-axis [m] of the front half-ellipse: a1."""
        return self.reach - self.turn_radius

    @property
    def area(self) -> Floats:
        """In m2. Eqs. 5 and 6."""
        slice_area = self.half_angle * self.reach**2
        ellipses_area = np.pi / 2 * (self.front + self.back) * self.side
        return np.where(self.is_low, slice_area, ellipses_area)

    @property
    def half_width(self) -> Floats:
        """The furthest [m] that it reaches to the side."""
        return np.where(self.is_low, self.reach * np.sin(self.half_angle), self.side)

    def furthest(self, direction: Complexes) -> Complexes:
        """Its furthest point in each direction, a unit vector. Both shapes are convex, so these outline it."""
        semi_axis = np.where(direction.real > 0, self.front, self.back)
        norm = np.maximum(np.hypot(semi_axis * direction.real, self.side * direction.imag), _TINY)
        on_ellipses = self.turn_radius + (semi_axis**2 * direction.real + 1j * self.side**2 * direction.imag) / norm
        on_arc = self.reach * np.exp(1j * np.clip(np.angle(direction), -self.half_angle, self.half_angle))
        on_slice = np.where((on_arc / direction).real > 0, on_arc, 0)  # or else its apex
        return np.where(self.is_low, on_slice, on_ellipses)


def template(
    height: Floats, ratio: Floats, turn_radius: Floats, bank: float, turn_share: float = TURN_SHARE
) -> Template:
    """The template from `height` [m] at a glide `ratio`, with turns of `turn_radius` [m] at `bank` [degrees]."""
    reach = ratio * height
    shrink = np.cos(np.radians(bank))  # of the glide ratio, in a turn at the same lift coefficient
    glide_after_quarter_turn = reach - turn_radius * (np.pi / 2) / shrink
    glide_after_half_turn = reach - turn_radius * np.pi / shrink
    return Template(
        reach=reach,
        turn_radius=turn_radius,
        is_low=glide_after_half_turn <= 0,
        half_angle=np.minimum(turn_share * shrink * reach / turn_radius / 2, np.pi / 2),
        side=turn_radius + glide_after_quarter_turn,
        back=turn_radius + glide_after_half_turn,
    )


def aircraft_template(mission: Mission, height: Floats, ratio: Floats, speed: Floats) -> Template:
    """The template of the mission's aircraft from `height` [m], at a glide `ratio` and `speed` [m/s]."""
    bank = bank_angle(mission)
    return template(height, ratio, turn_radius_at(speed, bank, mission.atmosphere.gravity), bank)


def bank_angle(mission: Mission) -> float:
    """The bank [degrees] in the gliding turns of the mission's aircraft."""
    glide = mission.aircraft.glide
    return glide.bank_angle if glide and glide.bank_angle else GLIDE_BANK_ANGLE


def turn_radius_at(speed: Floats, bank: float, gravity: float) -> Floats:
    """The radius [m] of a gliding turn at `bank` [degrees], under `gravity` [m/s2].

    At the lift coefficient of a straight glide at `speed` [m/s], the turn is faster by 1 / sqrt(cos(bank)).
    """
    return np.asarray(speed**2 / (gravity * np.sin(np.radians(bank))))


def cruise_area(shape: Template, distance: Floats | float) -> Floats:
    """The area [m2] in reach of a level leg of `distance` [m]. Eq. 7."""
    return 2 * shape.half_width * distance + shape.area


def loiter_area(shape: Template, radius: Floats | float) -> Floats:
    """The area [m2] in reach of a circle of `radius` [m]. Eq. 8, without its stray pi.

    The hole in the middle opens at a radius of b1, not 2 b1.
    """
    side = shape.half_width
    return np.where(radius < side, np.pi * (radius + side) ** 2, 4 * np.pi * radius * side)


def climb_area(first: Template, last: Template, distance: Floats | float) -> Floats:
    """The area [m2] in reach of a climb or a descent over `distance` [m].

    Not in the paper: the hull of two circles, each as large as one end's template and at its middle.
    """
    first_radius = np.sqrt(first.area / np.pi)
    last_radius = np.sqrt(last.area / np.pi)
    growth = last_radius - first_radius
    apart = np.abs(distance + _middle_ahead(last) - _middle_ahead(first))
    apart = np.maximum(apart, np.abs(growth) + _TINY)  # any closer, and the larger circle is the hull
    tilt = np.arcsin(growth / apart)  # radians, of the hull's straight sides
    trapezoids = (first_radius + last_radius) * apart * np.cos(tilt)
    half_circles = np.pi / 2 * (first_radius**2 + last_radius**2)
    wedges = (last_radius**2 - first_radius**2) * tilt
    return np.asarray(trapezoids + half_circles + wedges)


def _middle_ahead(shape: Template) -> Floats:
    """How far [m] the middle of the template lies ahead of the aircraft."""
    return np.where(shape.is_low, shape.reach / 2, (shape.reach + shape.turn_radius - shape.back) / 2)

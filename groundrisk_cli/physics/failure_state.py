"""The aircraft's state at the moment of failure, for each draw of wind and navigation error.

Vectors are in the leg's frame at each draw's own moment: along the leg, and to the right of it.
"""

import math
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.physics.arrays import Floats, Ints, Singles
from groundrisk_cli.physics.draws import Draws, SobolAxis
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.physics.wind import gain_aloft, wind_velocity
from groundrisk_cli.spec.aircraft import Navigation
from groundrisk_cli.spec.distributions import Normal, Uniform
from groundrisk_cli.spec.wind import Wind


@dataclass(frozen=True)
class Planned:
    """States of the flight as planned, one value a state."""

    height: Floats  # m above ground
    azimuth: Floats  # of the leg, degrees true
    speed: Floats  # m/s
    climb: Floats  # m/s, positive up
    holds_track: Ints  # 1 where the nose is turned into the wind
    holds_ground_speed: Ints  # 1 where `speed` is over the ground
    turn: Floats  # radians that the heading changes by, over the piece of path that the state stands for


@dataclass(frozen=True)
class Launch:
    """What a descent starts from. Arrays are (state, draw)."""

    height: Singles
    airspeed: Singles  # horizontal
    sink: Singles  # positive down


@dataclass(frozen=True)
class FailureState:
    launch: Launch
    nose_along: Singles
    nose_right: Singles
    wind_along: Singles
    wind_right: Singles
    off_track: Singles  # m to the right; one value a draw


class FailureStates:
    def __init__(self, wind: Wind, errors: Navigation, draws: Draws) -> None:
        def error(sd: float, axis: SobolAxis) -> Singles:
            return draws.of(Normal(0, sd), axis, positive=False).astype(np.float32)

        self._draws, self._wind = draws, wind
        self._errors = errors
        # A sample stands for a length of path. Failing anywhere on it makes the sum along the route exact.
        self.moment = draws.of(Uniform(-0.5, 0.5), SobolAxis.MOMENT).astype(np.float32)
        self._wind_east, self._wind_north = (part.astype(np.float32) for part in wind_velocity(wind, draws))
        self._climb_error = error(errors.climb_sd, SobolAxis.CLIMB_ERROR)
        self._lateral_speed = error(errors.lateral_speed_sd, SobolAxis.LATERAL_SPEED_ERROR)
        self._off_track = error(errors.cross_track_sd, SobolAxis.CROSS_TRACK_ERROR)
        self._height_error = error(errors.height_sd, SobolAxis.HEIGHT_ERROR)
        self._speed_error = error(errors.speed_sd, SobolAxis.SPEED_ERROR)

    def at(self, planned: Planned, in_wind: bool = True) -> FailureState:
        errors = self._errors
        # A hover's speed errs forwards and backwards alike.
        speed_errors = self._truncated(planned.speed, errors.speed_sd, self._speed_error, SobolAxis.SPEED_ERROR, 0)
        height_errors = self._truncated(
            planned.height, errors.height_sd, self._height_error, SobolAxis.HEIGHT_ERROR, -1
        )
        state = np.empty((7, len(planned.height), self._draws.count), np.float32)
        plan = (
            planned.height,
            planned.azimuth,
            planned.speed,
            planned.climb,
            planned.holds_track,
            planned.holds_ground_speed,
            planned.turn,
            gain_aloft(self._wind, planned.height) * in_wind,
        )
        drawn = height_errors, speed_errors, self._climb_error, self._lateral_speed, self._wind_east, self._wind_north
        _fill_states(*plan, self.moment, *drawn, state)
        height, airspeed, sink, nose_along, nose_right, wind_along, wind_right = state
        return FailureState(
            Launch(height, airspeed, sink), nose_along, nose_right, wind_along, wind_right, self._off_track
        )

    def _truncated(self, nominal: Floats, sd: float, plain: Singles, axis: SobolAxis, above: float) -> Singles:
        """Errors that keep a value positive, if it is over `above`: a row for each state, or one for them all."""
        near_zero = [state for state, value in enumerate(nominal.tolist()) if sd and above < value < 6 * sd]
        errors = np.tile(plain, (len(nominal), 1)) if near_zero else plain[None]
        for state in near_zero:
            errors[state] = self._draws.of(Normal(nominal[state], sd), axis) - nominal[state]
        return errors


@kernel
def _fill_states(
    planned_height: Floats,
    azimuth: Floats,
    planned_speed: Floats,
    climb: Floats,
    holds_track: Ints,
    holds_ground_speed: Ints,
    turn: Floats,
    wind_gain: Floats,
    moment: Singles,
    height_errors: Singles,
    speed_errors: Singles,
    climb_error: Singles,
    lateral_speed: Singles,
    wind_east: Singles,
    wind_north: Singles,
    state: Singles,
) -> None:
    zero, one, draws = np.float32(0), np.float32(1), state.shape[2]
    for s in range(state.shape[1]):
        height, airspeed, sink, nose_along, nose_right = state[0, s], state[1, s], state[2, s], state[3, s], state[4, s]
        wind_along, wind_right = state[5, s], state[6, s]
        height_error, speed_error = height_errors[s % len(height_errors)], speed_errors[s % len(speed_errors)]
        angle, gain = math.radians(azimuth[s]), wind_gain[s]
        sine, cosine = np.float32(gain * math.sin(angle)), np.float32(gain * math.cos(angle))
        crabs, cancels = np.float32(holds_track[s]), np.float32(holds_ground_speed[s])
        level, speed, rising = np.float32(planned_height[s]), np.float32(planned_speed[s]), np.float32(climb[s])
        for d in range(draws):
            height[d] = max(level + height_error[d], zero)
            sink[d] = -rising - climb_error[d]
        for d in range(draws):
            wind_along[d] = wind_east[d] * sine + wind_north[d] * cosine
            wind_right[d] = wind_east[d] * cosine - wind_north[d] * sine
        turning = np.float32(turn[s])
        for d in range(draws if turning else 0):
            by = turning * moment[d]  # under 0.14 rad, where these series hold
            cos, sin = one - by * by * np.float32(1 / 2), by - by * by * by * np.float32(1 / 6)
            along, right = wind_along[d], wind_right[d]
            wind_along[d], wind_right[d] = along * cos + right * sin, right * cos - along * sin
        for d in range(draws):
            own, cross = speed + speed_error[d], wind_right[d]
            # A crosswind above the airspeed is met square on.
            crab = crabs * max(-own, min(own, cross))
            nose_along[d] = np.copysign(np.sqrt(max(own * own - crab * crab, zero)), own) - cancels * wind_along[d]
            nose_right[d] = lateral_speed[d] - crab - cancels * cross
        for d in range(draws):
            along, right = nose_along[d], nose_right[d]
            airspeed[d] = through_air = np.sqrt(along * along + right * right)
            moving = through_air > np.float32(1e-6)
            nose_along[d] = along / through_air if moving else one
            nose_right[d] = right / through_air if moving else zero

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

_FAR_FROM_ZERO = 6  # standard deviations: a value this large needs no truncation of its errors
_LEAST_AIRSPEED = np.float32(1e-6)  # m/s: below it the nose has no direction, and is taken along the leg

# The planes of the array that the kernel fills. `Launch` and `FailureState` explain them.
_HEIGHT = 0
_AIRSPEED = 1
_SINK = 2
_NOSE_ALONG = 3
_NOSE_RIGHT = 4
_WIND_ALONG = 5
_WIND_RIGHT = 6
_PLANE_COUNT = 7


@dataclass(frozen=True)
class PlannedStates:
    """States of the flight as planned, one value a state."""

    height: Floats  # m above ground
    azimuth: Floats  # of the leg, degrees true
    speed: Floats  # m/s
    climb: Floats  # m/s, positive up
    holds_track: Ints  # 1 where the nose is turned into the wind
    holds_ground_speed: Ints  # 1 where `speed` is over the ground
    turn: Floats  # radians that the heading changes by, over the piece of path that the state stands for
    rise: Floats  # m that the height changes by, over that piece


@dataclass(frozen=True)
class Launch:
    """What a descent starts from. Arrays are (state, draw)."""

    height: Singles  # m above the ground
    airspeed: Singles  # m/s, horizontal
    sink: Singles  # m/s, positive down


@dataclass(frozen=True)
class FailureState:
    """The start of a descent, with its direction and the wind that carries it. Arrays are (state, draw)."""

    launch: Launch
    nose_along: Singles  # with `nose_right`, the unit vector of the horizontal velocity through the air
    nose_right: Singles
    wind_along: Singles  # m/s, at the failure height
    wind_right: Singles  # m/s
    off_track: Singles  # m to the right; one value a draw
    moment: Singles  # as in `FailureSampler`; one value a draw


class FailureSampler:
    """Draws the wind and the navigation errors once, and applies them to any states of the flight."""

    def __init__(self, wind: Wind, errors: Navigation, draws: Draws) -> None:
        def draw_error(sd: float, axis: SobolAxis) -> Singles:
            return draws.of(Normal(0, sd), axis, positive=False).astype(np.float32)

        self._draws = draws
        self._wind = wind
        self._errors = errors
        # When each draw fails, in path samples from the middle of its own. A path sample stands for a length of
        # path, and failing anywhere on that length makes the sum along the route exact.
        self.moment = draws.of(Uniform(-0.5, 0.5), SobolAxis.MOMENT).astype(np.float32)
        wind_east, wind_north = wind_velocity(wind, draws)
        self._wind_east = wind_east.astype(np.float32)
        self._wind_north = wind_north.astype(np.float32)
        self._climb_error = draw_error(errors.climb_sd, SobolAxis.CLIMB_ERROR)
        self._lateral_speed = draw_error(errors.lateral_speed_sd, SobolAxis.LATERAL_SPEED_ERROR)
        self._off_track = draw_error(errors.cross_track_sd, SobolAxis.CROSS_TRACK_ERROR)
        self._height_error = draw_error(errors.height_sd, SobolAxis.HEIGHT_ERROR)
        self._speed_error = draw_error(errors.speed_sd, SobolAxis.SPEED_ERROR)

    def at(self, planned: PlannedStates, in_wind: bool = True) -> FailureState:
        """Every draw of a failure at each planned state. Without `in_wind`, the air is still."""
        # A hover's speed errs forwards and backwards alike, so a speed of 0 is not truncated. A height of 0 is.
        speed_errors = self._truncated_errors(
            planned.speed, self._errors.speed_sd, self._speed_error, SobolAxis.SPEED_ERROR, above=0
        )
        height_errors = self._truncated_errors(
            planned.height, self._errors.height_sd, self._height_error, SobolAxis.HEIGHT_ERROR, above=-1
        )
        wind_gain = gain_aloft(self._wind, planned.height) if in_wind else np.zeros_like(planned.height)
        planes = np.empty((_PLANE_COUNT, len(planned.height), self._draws.count), np.float32)
        _fill_states(
            planned.height,
            planned.azimuth,
            planned.speed,
            planned.climb,
            planned.holds_track,
            planned.holds_ground_speed,
            planned.turn,
            planned.rise,
            wind_gain,
            self.moment,
            height_errors,
            speed_errors,
            self._climb_error,
            self._lateral_speed,
            self._wind_east,
            self._wind_north,
            planes,
        )
        return FailureState(
            launch=Launch(planes[_HEIGHT], planes[_AIRSPEED], planes[_SINK]),
            nose_along=planes[_NOSE_ALONG],
            nose_right=planes[_NOSE_RIGHT],
            wind_along=planes[_WIND_ALONG],
            wind_right=planes[_WIND_RIGHT],
            off_track=self._off_track,
            moment=self.moment,
        )

    def _truncated_errors(
        self, nominal: Floats, sd: float, untruncated: Singles, axis: SobolAxis, above: float
    ) -> Singles:
        """Errors that keep each nominal value positive, if it is over `above`: a row for each state, or one for all."""
        near_zero = [
            state for state, value in enumerate(nominal.tolist()) if sd and above < value < _FAR_FROM_ZERO * sd
        ]
        if not near_zero:
            return untruncated[None]
        errors = np.tile(untruncated, (len(nominal), 1))
        for state in near_zero:
            errors[state] = self._draws.of(Normal(nominal[state], sd), axis) - nominal[state]
        return errors


@kernel
def _fill_states(
    # By state, as in `PlannedStates`:
    planned_height: Floats,
    azimuth: Floats,
    planned_speed: Floats,
    planned_climb: Floats,
    holds_track: Ints,
    holds_ground_speed: Ints,
    turn: Floats,
    rise: Floats,
    wind_gain: Floats,  # the wind at the state's height over the wind as measured
    # By draw:
    moment: Singles,  # path samples
    height_errors: Singles,  # m; a row for each state, or one for all
    speed_errors: Singles,  # m/s; likewise
    climb_error: Singles,  # m/s
    lateral_speed: Singles,  # m/s to the right
    wind_east: Singles,  # m/s as measured
    wind_north: Singles,  # m/s as measured
    # Filled:
    planes: Singles,  # (plane, state, draw)
) -> None:
    zero = np.float32(0)
    one = np.float32(1)
    _, states, draws = planes.shape
    for s in range(states):
        height = planes[_HEIGHT, s]
        airspeed = planes[_AIRSPEED, s]
        sink = planes[_SINK, s]
        nose_along = planes[_NOSE_ALONG, s]
        nose_right = planes[_NOSE_RIGHT, s]
        wind_along = planes[_WIND_ALONG, s]
        wind_right = planes[_WIND_RIGHT, s]
        height_error = height_errors[s % len(height_errors)]
        speed_error = speed_errors[s % len(speed_errors)]
        angle = math.radians(azimuth[s])
        gain = wind_gain[s]
        scaled_sine = np.float32(gain * math.sin(angle))
        scaled_cosine = np.float32(gain * math.cos(angle))
        # These two are 1 or 0. As factors, they keep branches out of the loops.
        crabs = np.float32(holds_track[s])
        cancels_wind = np.float32(holds_ground_speed[s])
        nominal_height = np.float32(planned_height[s])
        nominal_speed = np.float32(planned_speed[s])
        nominal_climb = np.float32(planned_climb[s])
        rising = np.float32(rise[s])
        for d in range(draws):
            height[d] = max(nominal_height + rising * moment[d] + height_error[d], zero)
            sink[d] = -nominal_climb - climb_error[d]

        # The wind in the leg's frame. In a turn, that frame has turned a little further by each draw's moment.
        for d in range(draws):
            wind_along[d] = wind_east[d] * scaled_sine + wind_north[d] * scaled_cosine
            wind_right[d] = wind_east[d] * scaled_cosine - wind_north[d] * scaled_sine
        turning = np.float32(turn[s])
        if turning:
            for d in range(draws):
                turned = turning * moment[d]  # under 0.14 rad, where these series hold
                cosine = one - turned * turned * np.float32(1 / 2)
                sine = turned - turned * turned * turned * np.float32(1 / 6)
                along = wind_along[d]
                right = wind_right[d]
                wind_along[d] = along * cosine + right * sine
                wind_right[d] = right * cosine - along * sine

        # The velocity through the air, which the last loop parts into its size and its direction.
        for d in range(draws):
            speed = nominal_speed + speed_error[d]
            crosswind = wind_right[d]
            crab = crabs * max(-speed, min(speed, crosswind))  # a crosswind above the airspeed is met square on
            ahead = np.copysign(np.sqrt(max(speed * speed - crab * crab, zero)), speed)
            nose_along[d] = ahead - cancels_wind * wind_along[d]
            nose_right[d] = lateral_speed[d] - crab - cancels_wind * crosswind
        for d in range(draws):
            along = nose_along[d]
            right = nose_right[d]
            through_air = np.sqrt(along * along + right * right)
            airspeed[d] = through_air
            is_moving = through_air > _LEAST_AIRSPEED
            nose_along[d] = along / through_air if is_moving else one
            nose_right[d] = right / through_air if is_moving else zero

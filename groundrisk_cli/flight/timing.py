"""How long each part of a leg takes in the wind, and whether the aircraft can fly it."""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.wind import (
    GROUND_SPEED_FLOOR,
    along_and_across,
    gain_aloft,
    ground_speed_on_track,
    wind_velocity,
)
from groundrisk_cli.spec.mission import Mission

_WIND_DRAWS = 4096
_FEW_WIND_DRAWS = 256  # where they decide no more than a warning
_BATCH = 16  # states that are held against all the draws at once
_MANY_SEGMENTS = 1000  # past this, their states are rounded, so that they repeat
_MAX_SPEED_MARGIN = 1.0001  # so that a flight at exactly max_speed passes
_TINY = 1e-9  # in place of a speed or a gain of 0, to divide by


@dataclass(frozen=True)
class Progress:
    """How the aircraft gets on in the wind. One value a segment."""

    pace: Floats  # mean seconds per metre
    hindered: Floats  # share of the wind draws in which it cannot be flown as planned
    stopped: Floats  # share in which the aircraft gets nowhere


def progress_in_wind(segments: Segments, mission: Mission) -> Progress:
    """The progress in the state at each segment's start, over draws of the mission's wind."""
    are_many = len(segments) > _MANY_SEGMENTS
    # Only under `track` does the wind set the time. Otherwise the draws decide a warning, and a few will do.
    only_warns = are_many and not segments.holds_track.any()
    east, north = wind_velocity(mission.wind, Draws(_FEW_WIND_DRAWS if only_warns else _WIND_DRAWS))
    max_speed = mission.aircraft.max_speed or np.inf
    gain = gain_aloft(mission.wind, np.maximum(segments.height, 0))
    gain = np.round(gain, decimals=1 if are_many else 3)

    states, state_index = np.unique(_states(segments, gain, rounded=are_many), axis=0, return_inverse=True)
    slowdown = np.ones(len(states))
    hindered = np.zeros(len(states))
    for first in range(0, len(states), _BATCH):
        batch = slice(first, first + _BATCH)
        slowdown[batch], hindered[batch] = _slowdown_and_hindrance(states[batch], east, north, max_speed)

    # An aircraft that does not hold its track is stopped only by a wind that is faster than it can fly.
    wind_speeds = np.sort(np.hypot(east, north))
    slower_draws = np.searchsorted(wind_speeds, max_speed / np.maximum(gain, _TINY))
    overpowered = 1 - slower_draws / len(wind_speeds)
    return Progress(
        pace=slowdown[state_index] / np.maximum(segments.speed, _TINY),
        hindered=hindered[state_index],
        stopped=np.where(segments.holds_track, hindered[state_index], overpowered),
    )


def _states(segments: Segments, gain: Floats, *, rounded: bool) -> Floats:
    """One row a segment, of all that its progress depends on. `gain` is the wind at its height over that stated."""
    azimuth = segments.azimuth
    speed = segments.speed
    if rounded:
        azimuth = np.round(azimuth) % 360  # to a degree
        speed = np.exp(np.round(np.log(np.maximum(speed, _TINY)), decimals=2))  # to 1%
    return np.stack([azimuth, speed, segments.holds_track, segments.holds_ground_speed, gain], axis=1)


def _slowdown_and_hindrance(states: Floats, east: Floats, north: Floats, max_speed: float) -> tuple[Floats, Floats]:
    """For each row of `_states`: its mean time over that in still air, and the share of the draws that hinder it."""
    # Each is a column, so that what follows has the axes (state, draw).
    azimuth, speed, holds_track, holds_ground_speed, gain = states.T[:, :, np.newaxis]
    tailwind, crosswind = along_and_across(east * gain, north * gain, azimuth)
    needs_too_much_airspeed = (speed - tailwind) ** 2 + crosswind**2 > (_MAX_SPEED_MARGIN * max_speed) ** 2
    is_blown_back = speed + tailwind < 0
    is_hindered = np.where(holds_ground_speed, needs_too_much_airspeed, is_blown_back)
    if not holds_track.any():
        return np.ones(len(states)), is_hindered.mean(axis=1)

    ground_speed = ground_speed_on_track(speed, tailwind, crosswind)
    least_ground_speed = GROUND_SPEED_FLOOR * speed
    loses_track = (np.abs(crosswind) > speed) | (ground_speed <= least_ground_speed)
    is_hindered = np.where(holds_track, loses_track, is_hindered)
    floored_ground_speed = np.maximum(np.maximum(ground_speed, least_ground_speed), _TINY)
    slowdown = np.where(holds_track, speed / floored_ground_speed, 1)
    return slowdown.mean(axis=1), is_hindered.mean(axis=1)

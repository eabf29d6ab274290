"""How finely a flight is worked out: its stretches, the path samples in each, and the draws of a footprint."""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.engine.sampling import cuts
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.segments import Segments, parts_within
from groundrisk_cli.ground.sources import Ground
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.arrays import Flags, Ints
from groundrisk_cli.physics.opening import opening_height
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.mission import Mission

_WIDEST_SPACING = 25.0  # m between path samples
_NARROWEST_SPACING = 0.25  # m
_SAMPLES_A_CELL = 10  # of population
_FEWEST_SAMPLES = 500  # in a flight
_MOST_AUTOMATIC_SAMPLES = 200_000  # in a flight
# Fine data gets no more samples than these two allow: the mean does not need them, and peaks are sampled again.
_AMPLE_SAMPLES = 7000  # in a flight
_AMPLE_SPACING = 5.0  # m
_WIDEST_TURN = 15.0  # degrees in a path sample
# Over terrain each path sample needs a footprint of its own, so there are fewer.
_SPACING_OVER_TERRAIN = 50.0  # m
_MOST_SAMPLES_OVER_TERRAIN = 20_000  # in a flight
_GLIDE_RATIO = 12  # a metre of height moves a footprint about this many metres

_MOST_SAMPLES_A_STRETCH = 512

FIRST_DRAWS = 1024  # of a footprint, before it is refined


@dataclass(frozen=True)
class Sampling:
    """How one flight is divided for the calculation."""

    stretches: Segments
    counts: Ints  # path samples in each stretch
    spacing: float  # m between path samples, at most
    automatic_spacing: float  # m: what `spacing` is if the mission states none
    draws: int  # of each footprint, at first; a power of 2
    is_refined: bool  # whether a footprint gets more where its error calls for them


def plan_sampling(flight: Flight, mission: Mission, ground: Ground, terrain: Terrain | None) -> Sampling:
    """The sampling that the mission states, or else one that suits its route and its data."""
    cell_size = ground.cell_size
    length = float(flight.segments.length.sum())  # laps are laid out once
    automatic_spacing = _spacing_over_terrain(length) if terrain else _automatic_spacing(length, cell_size)
    spacing = mission.resolution.spacing or automatic_spacing
    cuts.refuse_too_many_samples(length / spacing)

    stretches = cuts.cut_at_times(flight.segments, ground.starts[1:])
    stretches = cuts.cut_at_height(stretches, opening_height(mission))
    stretches = cuts.in_height_steps(stretches)
    stretches = cuts.cut_to_length(stretches, cell_size)

    counts = _sample_counts(stretches, spacing, flight.duration)
    cuts.refuse_too_many_samples(float(counts.sum()))
    stretches, counts = in_steady_parts(stretches, counts, cuts.are_over_uneven_ground(stretches, terrain, spacing))
    _refuse_too_many_figures(int(counts.sum()), len(mission.events), len(ground.groups))

    stated = mission.resolution.draws
    draws = 1 << (stated - 1).bit_length() if stated else FIRST_DRAWS  # rounded up to a power of 2
    return Sampling(stretches, counts, spacing, automatic_spacing, draws, is_refined=not stated)


def in_steady_parts(stretches: Segments, counts: Ints, is_uneven: Flags | bool) -> tuple[Segments, Ints]:
    """Stretches with `counts` path samples each, cut so that none has very many.

    In a turn, each is its own. So it is where the ground `is_uneven`: impacts gather on a slope that faces them, and a
    footprint that was slid would carry them off it.
    """
    is_moving = (stretches.length > 0) | (stretches.rise != 0)
    stands_alone = (stretches.turn != 0) | (is_uneven & is_moving)
    parts = np.where(stands_alone, counts, parts_within(counts.astype(float), _MOST_SAMPLES_A_STRETCH))
    if parts.max() == 1:
        return stretches, counts
    return stretches.split(parts), np.repeat(-(-counts // parts), parts)


def _refuse_too_many_figures(samples: int, events: int, groups: int) -> None:
    figures = samples * events * (groups + sizes.FIGURES_A_SAMPLE)
    if figures > sizes.MAX_PROFILE_FIGURES:
        most = samples * sizes.MAX_PROFILE_FIGURES // figures
        raise InvalidValue(
            f"needs {samples:,} path samples, over the limit of {most:,} for so many events, zones and classes. "
            "Raise resolution.spacing, or split the route."
        )


def _automatic_spacing(length: float, cell_size: float) -> float:
    """In m, for a route of that length [m] over cells of that size [m]."""
    for_the_data = max(cell_size / _SAMPLES_A_CELL, _AMPLE_SPACING, length / _AMPLE_SAMPLES)
    spacing = min(_WIDEST_SPACING, for_the_data, length / _FEWEST_SAMPLES)
    return max(spacing, _NARROWEST_SPACING, length / _MOST_AUTOMATIC_SAMPLES)


def _spacing_over_terrain(length: float) -> float:
    """In m, for a route of that length [m]."""
    spacing = min(_SPACING_OVER_TERRAIN, length / _FEWEST_SAMPLES)
    return max(spacing, _NARROWEST_SPACING, length / _MOST_SAMPLES_OVER_TERRAIN)


def _sample_counts(stretches: Segments, spacing: float, flight_duration: float) -> Ints:
    """The path samples that each stretch needs for its length, its turn, its climb or its time on one spot."""
    time_on_one_spot = stretches.duration * (stretches.length == 0)
    # Neither rising ground under level flight nor a flight that follows the ground is a climb.
    climb = np.fmin(np.abs(stretches.rise), np.abs(stretches.altitude_rise))
    needs = [
        parts_within(stretches.length, spacing),
        parts_within(stretches.turn, _WIDEST_TURN),
        parts_within(climb, max(spacing / _GLIDE_RATIO, _NARROWEST_SPACING)),
        parts_within(time_on_one_spot, flight_duration / _FEWEST_SAMPLES),
    ]
    return np.asarray(np.maximum.reduce(needs))

"""Finer path samples at narrow peaks. A path sample holds the mean over its length, which can hide one."""

from dataclasses import replace

import numpy as np

from groundrisk_cli.engine.convolution.falls import FallConvolution, Order
from groundrisk_cli.engine.convolution.narrow_ground import NeededSpacings
from groundrisk_cli.engine.convolution.peak_places import around_narrow_peaks, past_small_crowds
from groundrisk_cli.engine.measures.consequence import Consequence, people_and_groups
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.sampling.stretches import FIRST_DRAWS, in_steady_parts
from groundrisk_cli.engine.sampling.tiles import Tiling
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.spec.events import Event

_PARTS = 8  # into which a path sample at a peak is split
_MOST_ROUNDS = 5  # of splitting
_MOST_DRAWS = 1 << 16  # of a footprint: only the shape of a peak comes from these
_THINNING_OVER_TERRAIN = 4  # of the draws: there each part has descents of its own


def sharpen_peaks(case: Case, profile: Profile, convolution: FallConvolution) -> Profile:
    """The profile with its path samples split around each narrow peak of a fall. Each keeps its mean.

    A flyaway varies too slowly to have such peaks.
    """
    samples = case.tiling.samples
    needed = NeededSpacings.over(case.ground)
    is_chosen = around_narrow_peaks(profile) | past_small_crowds(case, profile, needed)
    for _ in range(_MOST_ROUNDS):
        if not is_chosen.any():
            break
        profile, samples = _split(case, profile, samples, is_chosen, convolution)
        is_chosen = past_small_crowds(case, profile, needed)
    return profile


def _split(
    case: Case, profile: Profile, samples: Segments, is_chosen: Flags, convolution: FallConvolution
) -> tuple[Profile, Segments]:
    """The profile and its path `samples`, with the chosen ones in parts."""
    counts = np.where(is_chosen, _PARTS, 1)
    is_part = np.repeat(counts, counts) > 1
    unscaled = np.repeat(profile.unscaled, counts, axis=1)
    deviations = np.repeat(profile.deviations, counts, axis=1)
    for event, parts in _parts(case, profile, convolution, samples[is_chosen]).items():
        index = profile.events.index(event)
        factors = _over_their_mean(parts)
        factors[:, Consequence.OUTSIDE : len(Consequence)] = 1  # shares of the impacts stay as they are
        unscaled[index, is_part] *= factors
        deviations[index, is_part] *= _over_their_mean(people_and_groups(parts))[:, None]
    split = samples[is_chosen].split(counts[is_chosen])
    profile = replace(
        profile,
        samples=_with_parts(profile.samples, split.at(0.5), is_chosen),
        unscaled=unscaled,
        deviations=deviations,
        applies=np.repeat(profile.applies, counts, axis=1),
    )
    return profile, _with_parts(samples, split, is_chosen)


def _with_parts(samples: Segments, parts: Segments, is_chosen: Flags) -> Segments:
    """With the parts in place of the chosen samples."""
    places = np.concatenate([np.flatnonzero(~is_chosen), np.repeat(np.flatnonzero(is_chosen), _PARTS)])
    return Segments.joined([samples[~is_chosen], parts])[np.argsort(places, kind="stable")]


def _parts(case: Case, profile: Profile, convolution: FallConvolution, samples: Segments) -> dict[Event, Floats]:
    """For each fall: the consequences at each part of those path samples."""
    stretches, counts = in_steady_parts(samples, np.full(len(samples), _PARTS), case.terrain is not None)
    tiling = Tiling(stretches, counts, case.ground, case.terrain)
    finer = FallConvolution(case, tiling, convolution.pool)
    orders = {}
    for event in case.mission.falls:
        plan = profile.plans[event.name].along(tiling.stretches, case.sampling.stretches).at_most(_MOST_DRAWS)
        if tiling.is_over_terrain:
            plan = plan.thinned(_THINNING_OVER_TERRAIN, FIRST_DRAWS)
        orders[event] = Order(plan, np.arange(len(tiling.counts)), finer.blank_sums())
    finer.run(orders)
    return {event: order.into.consequences for event, order in orders.items()}


def _over_their_mean(parts: Floats) -> Floats:
    """By part and channel: that of each part of a path sample, over the mean of that sample's parts."""
    by_sample = parts.reshape(-1, _PARTS, parts.shape[-1])
    mean = by_sample.mean(axis=1, keepdims=True)
    factors: Floats = np.divide(by_sample, mean, out=np.ones_like(by_sample), where=mean > 0)
    return factors.reshape(parts.shape)

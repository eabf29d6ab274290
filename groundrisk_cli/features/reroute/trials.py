"""A route put to the full model, and to the rules that the search only leans towards."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from groundrisk_cli.diagnostics.errors import InputError
from groundrisk_cli.engine.calculation import calculate
from groundrisk_cli.engine.measures.consequence import Consequence
from groundrisk_cli.engine.measures.coverage import crosses_emptied_ground, mapped_sources, refuse_outside
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.features.assess.compute import assess_with_sora
from groundrisk_cli.features.assess.result import Assessment
from groundrisk_cli.features.reroute.fences import Fences
from groundrisk_cli.features.reroute.handling import Handling
from groundrisk_cli.features.reroute.new_route import NewRoute, read_back
from groundrisk_cli.features.reroute.stops import ON_THE_GROUND
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.physics.arrays import Floats

_LAG, _LEAST_LAG = 0.5, 5.0  # of its height that a fixed wing may fall behind rising ground; m
_ROUGH_DRAWS = 2048


@dataclass(frozen=True)
class Trial:
    route: NewRoute | None  # None for the original
    case: Case
    risk: float  # fatalities per flight
    outside: float  # m flown outside the population data
    is_over_emptied: bool
    result: Assessment | None = None  # with all its draws, as `assess` gives it

    @classmethod
    def in_full(cls, route: NewRoute | None, case: Case, threads: int | None) -> "Trial":
        result = assess_with_sora(case, threads, maps=False)[0]
        return replace(cls.of(route, case, result.profile), result=result)

    @classmethod
    def of(cls, route: NewRoute | None, case: Case, profile: Profile) -> "Trial":
        samples, outside = profile.samples, 0.0
        for _, population, during in mapped_sources(case, profile):
            layers = population.at(samples.lon[during], samples.lat[during])
            outside += float(samples.travelled[during] @ (layers[:, Layer.OUTSIDE] > 0))
        risk = float(profile.mean(profile.per_hour(Consequence.KILLED)).sum()) * case.flight.duration / 3600
        return cls(route, case, risk, outside, crosses_emptied_ground(case, profile))


def tried(
    route: NewRoute, original: Trial, fences: Fences, handling: Handling, staging: Path, threads: int | None
) -> Trial | str:
    """With few draws; or why it will not do."""
    try:
        case = read_back(original.case.mission, original.case.flight, route, staging)
        if fences.are_crossed_by(case.flight.segments):
            return f"it crosses {fences.name}"
        if _on_the_ground(case.flight) > _on_the_ground(original.case.flight):
            return "its stops are too close for it to leave the ground"
        segments, lag = lags(case, handling.climb)
        if (lag > np.maximum(_LAG * (segments.height + segments.rise), _LEAST_LAG)).any():
            return f"the ground under it rises faster than the aircraft's climb of {handling.climb:.0%}"
        profile = calculate(
            replace(case, sampling=replace(case.sampling, draws=min(case.sampling.draws, _ROUGH_DRAWS))), threads
        )
        refuse_outside(case, profile)
    except InputError as error:
        return f"{error.problems[0].where.key or 'route'}: {error.problems[0].message}".rstrip(".")
    trial = Trial.of(route, case, profile)
    if trial.outside > 1.05 * original.outside or trial.is_over_emptied > original.is_over_emptied:
        return "it leaves the population data"
    return trial


def _on_the_ground(flight: Flight) -> bool:
    heights = flight.datum.levels([fix.at for fix in flight.fixes])[1]
    return bool(heights.max() < ON_THE_GROUND)


def lags(case: Case, gradient: float) -> tuple[Segments, Floats]:
    """The metres by which a fixed wing over terrain is behind its path, at the end of each segment.

    It starts to climb only as the path does. With a `gradient` below 0, the same of its descents.
    """
    segments = case.flight.segments[case.flight.segments.length > 0]
    gained = np.cumsum([0, *(np.sign(gradient) * (segments.altitude_rise - gradient * segments.length))])
    counts = bool(case.terrain) and case.mission.aircraft.kind == "fixed_wing"
    return segments, (gained - np.minimum.accumulate(gained))[1:] * counts

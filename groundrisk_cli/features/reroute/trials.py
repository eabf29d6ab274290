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
from groundrisk_cli.features.assess.compute import assess_case
from groundrisk_cli.features.assess.result import AssessSummary
from groundrisk_cli.features.reroute.fences import Fences
from groundrisk_cli.features.reroute.handling import Handling
from groundrisk_cli.features.reroute.new_mission import read_back
from groundrisk_cli.features.reroute.new_route import NewRoute
from groundrisk_cli.features.reroute.stops import fix_heights
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.path import ON_THE_GROUND
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.units import SECONDS_PER_HOUR

_ALLOWED_LAG_SHARE = 0.5  # of its height, by which a fixed wing may fall behind rising ground
_LEAST_ALLOWED_LAG = 5.0  # m
_MOST_OUTSIDE = 1.05  # times the original's distance outside the population data
_ROUGH_DRAWS = 1024


@dataclass(frozen=True)
class Trial:
    """A route with its risk from the full model."""

    route: NewRoute | None  # None for the original
    case: Case
    risk: float  # fatalities per flight
    distance_outside: float  # m flown outside the population data
    crosses_emptied: bool  # whether it crosses ground that `outside: zero` empties
    summary: AssessSummary | None = None  # as `assess` gives it; None where it was tried with few draws

    @property
    def distance(self) -> float:
        """In metres."""
        return self.case.flight.distance


def full_trial(route: NewRoute | None, case: Case, threads: int | None) -> Trial:
    """With all the mission's draws, and with its summary."""
    assessment = assess_case(case, threads)
    return _measured(route, case, assessment.profile, assessment.summary)


def rough_trial(
    route: NewRoute, original: Trial, fences: Fences, handling: Handling, staging: Path, threads: int | None
) -> Trial | str:
    """A trial with few draws; or why the route will not do. Its files are written within `staging`."""
    try:
        case = read_back(original.case.mission, original.case.flight, route, staging)
        if reason := _why_not_flyable(case, original.case, fences, handling):
            return reason
        few_draws = replace(case.sampling, draws=min(case.sampling.draws, _ROUGH_DRAWS), is_refined=False)
        profile = calculate(replace(case, sampling=few_draws), threads, with_peaks=False)
        refuse_outside(case, profile)
    except InputError as error:
        problem = error.problems[0]
        return f"{problem.where.key or 'route'}: {problem.message}".rstrip(".")
    trial = _measured(route, case, profile, summary=None)
    goes_further_outside = trial.distance_outside > _MOST_OUTSIDE * original.distance_outside
    if goes_further_outside or (trial.crosses_emptied and not original.crosses_emptied):
        return "it leaves the population data"
    return trial


def _measured(route: NewRoute | None, case: Case, profile: Profile, summary: AssessSummary | None) -> Trial:
    samples = profile.samples
    distance_outside = 0.0
    for _, population, during in mapped_sources(case, profile):
        layers = population.at(samples.lon[during], samples.lat[during])
        distance_outside += float(samples.travelled[during] @ (layers[:, Layer.OUTSIDE] > 0))
    per_hour = float(profile.mean(profile.per_hour(Consequence.KILLED)).sum())
    per_flight = per_hour * case.flight.duration / SECONDS_PER_HOUR
    return Trial(route, case, per_flight, distance_outside, crosses_emptied_ground(case, profile), summary)


def _why_not_flyable(case: Case, original: Case, fences: Fences, handling: Handling) -> str | None:
    if fences.are_crossed_by(case.flight.segments):
        return f"it crosses {fences.name}"
    if _stays_on_the_ground(case.flight) and not _stays_on_the_ground(original.flight):
        return "its stops are too close for it to leave the ground"
    segments, lag = height_lags(case, handling.climb)
    allowed_lag = np.maximum(_ALLOWED_LAG_SHARE * (segments.height + segments.rise), _LEAST_ALLOWED_LAG)
    if (lag > allowed_lag).any():
        return f"the ground under it rises faster than the aircraft's climb of {handling.climb:.0%}"
    return None


def _stays_on_the_ground(flight: Flight) -> bool:
    return bool(fix_heights(flight).max() < ON_THE_GROUND)


def height_lags(case: Case, gradient: float) -> tuple[Segments, Floats]:
    """The segments that cover ground, and the metres by which the aircraft is below its path at the end of each.

    Only a fixed wing over terrain lags. It starts to climb only as the path does.
    With a `gradient` below 0, it gives the metres by which the aircraft is above its path in a descent.
    """
    segments = case.flight.segments[case.flight.segments.length > 0]
    if not (case.terrain and case.mission.aircraft.kind == "fixed_wing"):
        return segments, np.zeros(len(segments.length))
    shortfalls = np.sign(gradient) * (segments.altitude_rise - gradient * segments.length)
    total_shortfall = np.cumsum([0, *shortfalls])
    # The aircraft never gets ahead of its path, so the lag counts from the last place where it had caught up.
    lag = total_shortfall - np.minimum.accumulate(total_shortfall)
    return segments, lag[1:]

"""Individual and societal risk of one mission."""

import importlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from groundrisk_cli.diagnostics.errors import located
from groundrisk_cli.engine.convolution.falls import FallConvolution
from groundrisk_cli.engine.flyaway.consequences import flyaway_areas
from groundrisk_cli.engine.individual.maxima import Maxima, maxima
from groundrisk_cli.engine.individual.sources import Flights
from groundrisk_cli.engine.individual.survey import Survey
from groundrisk_cli.engine.maps.cells import Channel
from groundrisk_cli.engine.maps.crash_sizes import CrashSizes
from groundrisk_cli.engine.maps.exposed_people import ExposedPeople
from groundrisk_cli.engine.maps.flyaway_crashes import flyaway_crashes
from groundrisk_cli.engine.maps.flyaway_density import FlyawayDensity
from groundrisk_cli.engine.maps.frame import map_frame
from groundrisk_cli.engine.maps.smoothing import smoothed
from groundrisk_cli.engine.maps.societal import refine_for_the_line
from groundrisk_cli.engine.maps.sparse_grid import SparseGrid
from groundrisk_cli.engine.maps.surface import EventMap, RiskSurface
from groundrisk_cli.engine.maps.tally import Tally
from groundrisk_cli.engine.measures.consequence import Consequence
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.parallel.progress import Progress, ignore_progress, part_of
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.units import SECONDS_PER_HOUR


@dataclass(frozen=True)
class RiskMaps:
    """Who bears the risk of one flight."""

    surface: RiskSurface
    maxima: Maxima  # of the individual risk
    surveys: list[Survey]  # of its falls, with which the highest risk of several missions together is found
    crashes: CrashSizes
    deaths: dict[str, float]  # per flight, by event
    exposed: ExposedPeople  # in the flight's longest period

    def far_deaths(self) -> Floats:
        """Expected in each cell of the far map, per flight."""
        assert self.surface.far
        deaths = np.zeros(self.exposed.far_density.shape)
        for (event, _), impacts in zip(self.surface.flyaways, self.surface.far.impacts, strict=True):
            # The map gives only the pattern. The engine knows the total more exactly.
            pattern = impacts * self.exposed.far_density
            deaths += pattern * self.deaths[event.name] / (pattern.sum() or 1)
        return deaths


class _CountedFall(NamedTuple):
    """Of one flight."""

    grid: SparseGrid
    crashes: CrashSizes
    survey: Survey


def risk_maps(
    case: Case, profile: Profile, pool: Threads, progress: Progress = ignore_progress, frame: Frame | None = None
) -> RiskMaps:
    """The maps of a calculation. Several missions can share a `frame`."""
    frame = frame or map_frame(case)
    samples = profile.samples
    deaths_per_flight = (profile.per_hour(Consequence.KILLED) @ profile.hours).tolist()
    deaths = {event.name: total for event, total in zip(profile.events, deaths_per_flight, strict=True)}
    falls = _counted_falls(case, profile, deaths, frame, pool, progress)
    flyaways = {
        event.name: _flyaway_density(case, profile, index)
        for index, event in enumerate(profile.events)
        if event.flies_away
    }
    sources = {name: fall.grid for name, fall in falls.items()} | flyaways
    event_maps = [EventMap(event.name, sources[event.name]) for event in profile.events]
    surface = RiskSurface(frame, event_maps, np.stack(frame.index(samples.lon, samples.lat), axis=1))
    longest_period = np.bincount(case.ground.period_at(samples.time), samples.duration).argmax()
    exposed = ExposedPeople(surface, case.ground.periods[longest_period])
    surveys = [fall.survey for fall in falls.values()]

    def all_crashes() -> CrashSizes:
        indices = [index for index, event in enumerate(profile.events) if event.flies_away]
        of_flyaways = [flyaway_crashes(case, profile, index) for index in indices]
        _work_ahead(surface, exposed)
        return CrashSizes.joined([*(fall.crashes for fall in falls.values()), *of_flyaways])

    # The search for the highest risk leaves a thread idle for much of its time.
    wait_for_crashes = pool.aside(all_crashes)
    highest = maxima([Flights(case, frame, surveys, list(flyaways.values()))], pool)
    return RiskMaps(surface, highest, surveys, wait_for_crashes(), deaths, exposed)


def _counted_falls(
    case: Case, profile: Profile, deaths: Mapping[str, float], frame: Frame, pool: Threads, progress: Progress
) -> dict[str, _CountedFall]:
    """By the event's name, as are the `deaths` of a flight."""
    convolution = FallConvolution(case, case.tiling, pool)
    steps = len(profile.events) + 1  # the last is the search for the highest risk
    falls = {}
    for index, event in enumerate(profile.events):
        if event.flies_away:
            continue
        tally = Tally(case, convolution, event, profile.results[index], frame)
        with located(case.mission.where("resolution.map_cell_size")):
            part = part_of(progress, index / steps, (index + 1) / steps)
            tally.count(np.arange(len(case.sampling.counts)), with_map=True, progress=part)
        refine_for_the_line(case, tally, event.rate / SECONDS_PER_HOUR)
        grid = smoothed(tally.grid, case.descents[event.name].spread / frame.cell, pool)
        crashes = CrashSizes.joined(list(tally.crashes.values())).scaled_to(deaths[event.name])
        falls[event.name] = _CountedFall(_per_flight(grid, event, deaths[event.name]), crashes, tally.survey)
    return falls


def _flyaway_density(case: Case, profile: Profile, index: int) -> FlyawayDensity:
    event = profile.events[index]
    failures = event.rate * profile.hours * profile.applies[index]
    killing = flyaway_areas(case.mission, event).in_the_open
    return FlyawayDensity(case.mission, case.flight.mean_height, profile.samples, failures, killing)


def _work_ahead(surface: RiskSurface, exposed: ExposedPeople) -> None:
    """Fills the caches that every summary of the maps needs."""
    importlib.import_module("scipy.special")
    _ = surface.individual, exposed.by_event


def _per_flight(grid: SparseGrid, event: Event, deaths: float) -> SparseGrid:
    """Scales a tally's grid in place. It gives only the pattern of the `deaths`: their total is known better."""
    for channel in (Channel.IMPACTS, Channel.SMOOTH_IMPACTS, Channel.KILLING_AREA):
        grid.scale(channel, event.rate / SECONDS_PER_HOUR)
    grid.scale(Channel.DEATHS, deaths / (grid.total(Channel.DEATHS) or 1))
    return grid

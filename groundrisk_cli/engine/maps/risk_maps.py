"""Individual and societal risk of one mission."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from groundrisk_cli.diagnostics.errors import located
from groundrisk_cli.engine.convolution.falls import FallConvolution
from groundrisk_cli.engine.flyaway.consequences import flyaway_areas
from groundrisk_cli.engine.individual.maxima import Maxima, maxima
from groundrisk_cli.engine.individual.sources import Flights
from groundrisk_cli.engine.individual.survey import Survey
from groundrisk_cli.engine.maps.cells import Channel
from groundrisk_cli.engine.maps.crash_sizes import CrashSizes
from groundrisk_cli.engine.maps.flyaway_crashes import flyaway_crashes
from groundrisk_cli.engine.maps.flyaway_density import FlyawayDensity
from groundrisk_cli.engine.maps.frame import map_frame
from groundrisk_cli.engine.maps.smoothing import smoothed
from groundrisk_cli.engine.maps.societal import refine_for_the_line
from groundrisk_cli.engine.maps.sparse_grid import BLOCK, Block, SparseGrid
from groundrisk_cli.engine.maps.surface import EventMap, RiskSurface
from groundrisk_cli.engine.maps.tally import Tally
from groundrisk_cli.engine.measures.consequence import Consequence
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.parallel.progress import Progress, ignore_progress, part_of
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.ground.regridding import density_on
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.physics.arrays import Flags, Floats, Singles
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.units import SECONDS_PER_HOUR

_EXPOSED_GROUND = 0.99  # of an event's impacts


@dataclass(frozen=True)
class RiskMaps:
    """Who bears the risk of one flight."""

    surface: RiskSurface
    maxima: Maxima  # of the individual risk
    surveys: list[Survey]  # of its falls, with which the highest risk of several missions together is found
    crashes: CrashSizes
    deaths: dict[str, float]  # per flight, by event
    population: ZonedPopulation  # of the flight's longest period

    @cached_property
    def far_density(self) -> Floats:
        """People per m2 in each cell of the far map."""
        far = self.surface.far
        assert far
        window = far.window
        return density_on(self.population, far.frame, window.row, window.col, window.height, window.width)

    def far_deaths(self) -> Floats:
        """Expected in each cell of the far map, per flight."""
        assert self.surface.far
        deaths = np.zeros(self.far_density.shape)
        for (event, _), impacts in zip(self.surface.flyaways, self.surface.far.impacts, strict=True):
            # The map gives only the pattern. The engine knows the total more exactly.
            pattern = impacts * self.far_density
            deaths += pattern * self.deaths[event.name] / (pattern.sum() or 1)
        return deaths

    def people_exposed(self) -> dict[str, float]:
        """By event: everyone on the least ground that holds 99% of its impacts."""
        return dict.fromkeys(self.deaths, 0.0) | self._exposed_to_falls() | self._exposed_to_flyaways()

    def _exposed_to_falls(self) -> dict[str, float]:
        grids = {event.name: grid for event, grid in self.surface.falls}
        least = {}
        for name, grid in grids.items():
            # Smoothing ranks the cells well, but moves impacts outwards. So those are summed as they were counted.
            counts = grid.where_positive(Channel.SMOOTH_IMPACTS)
            least[name] = _least_exposed(counts[:, Channel.SMOOTH_IMPACTS], counts[:, Channel.IMPACTS])
        exposed = dict.fromkeys(grids, 0.0)
        for block in self.surface.blocks:
            cells_by_event = {
                name: grid.block(block, Channel.SMOOTH_IMPACTS) >= least[name] for name, grid in grids.items()
            }
            if any(cells.any() for cells in cells_by_event.values()):
                people = self._people(block, np.any(list(cells_by_event.values()), axis=0))
                for name, cells in cells_by_event.items():
                    exposed[name] += float(people[cells].sum())
        return exposed

    def _exposed_to_flyaways(self) -> dict[str, float]:
        far = self.surface.far
        if not far:
            return {}
        return {
            event.name: float(self.far_density[impacts >= _least_exposed(impacts, impacts)].sum() * far.frame.cell**2)
            for (event, _), impacts in zip(self.surface.flyaways, far.impacts, strict=True)
        }

    def _people(self, block: Block, wanted: Flags) -> Floats:
        """In each cell of a block. Only the `wanted` cells need be right."""
        frame = self.surface.frame
        block_row, block_col = block
        wanted_rows, wanted_cols = np.nonzero(wanted)
        rows = slice(int(wanted_rows.min()), int(wanted_rows.max()) + 1)
        cols = slice(int(wanted_cols.min()), int(wanted_cols.max()) + 1)
        first_row = block_row * BLOCK + rows.start
        first_col = block_col * BLOCK + cols.start
        density = np.zeros(wanted.shape)
        height, width = density[rows, cols].shape
        density[rows, cols] = density_on(
            self.population, frame, first_row, first_col, height, width, wanted[rows, cols]
        )
        return density * frame.cell**2


def _least_exposed(ranks: Floats | Singles, impacts: Floats | Singles) -> float:
    """The lowest of the cells' `ranks` on the least ground that holds 99% of their `impacts`."""
    if not impacts.any():
        return np.inf
    order = np.argsort(-ranks, axis=None)
    held = np.cumsum(impacts.ravel()[order], dtype=float)
    return float(ranks.ravel()[order[np.searchsorted(held, _EXPOSED_GROUND * held[-1])]])


def risk_maps(
    case: Case, profile: Profile, pool: Threads, progress: Progress = ignore_progress, frame: Frame | None = None
) -> RiskMaps:
    """The maps of a calculation. Several missions can share a `frame`."""
    frame = frame or map_frame(case)
    samples = profile.samples
    deaths_per_flight = (profile.per_hour(Consequence.KILLED) @ profile.hours).tolist()
    deaths = {event.name: total for event, total in zip(profile.events, deaths_per_flight, strict=True)}
    convolution = FallConvolution(case, case.tiling, pool)
    event_maps = []
    crashes = []
    surveys = []
    flyaways = []
    for index, event in enumerate(profile.events):
        failures = event.rate * profile.hours * profile.applies[index]
        if event.flies_away:
            areas = flyaway_areas(case.mission, event)
            density = FlyawayDensity(case.mission, case.flight.mean_height, samples, failures, areas.in_the_open)
            flyaways.append(density)
            event_maps.append(EventMap(event.name, density))
            crashes.append(flyaway_crashes(case, profile, index, areas))
            continue
        tally = Tally(case, convolution, event, profile.results[index], frame)
        with located(case.mission.where("resolution.map_cell_size")):
            part = part_of(progress, index / (len(deaths) + 1), (index + 1) / (len(deaths) + 1))
            tally.count(np.arange(len(case.sampling.counts)), with_map=True, progress=part)
        refine_for_the_line(case, tally, event.rate / SECONDS_PER_HOUR)
        surveys.append(tally.survey)
        grid = smoothed(tally.grid, case.descents[event.name].spread / frame.cell, pool)
        event_maps.append(EventMap(event.name, _per_flight(grid, event, deaths[event.name])))
        crashes.append(CrashSizes.joined(list(tally.crashes.values())).scaled_to(deaths[event.name]))
    longest_period = np.bincount(case.ground.period_at(samples.time), samples.duration).argmax()
    return RiskMaps(
        surface=RiskSurface(frame, event_maps, np.stack(frame.index(samples.lon, samples.lat), axis=1)),
        maxima=maxima([Flights(case, frame, surveys, flyaways)], pool),
        surveys=surveys,
        crashes=CrashSizes.joined(crashes),
        deaths=deaths,
        population=case.ground.periods[longest_period],
    )


def _per_flight(grid: SparseGrid, event: Event, deaths: float) -> SparseGrid:
    """Scales a tally's grid in place. It gives only the pattern of the `deaths`: their total is known better."""
    for channel in (Channel.IMPACTS, Channel.SMOOTH_IMPACTS, Channel.KILLING_AREA):
        grid.scale(channel, event.rate / SECONDS_PER_HOUR)
    grid.scale(Channel.DEATHS, deaths / (grid.total(Channel.DEATHS) or 1))
    return grid

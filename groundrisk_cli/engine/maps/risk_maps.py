"""Individual and societal risk of one mission."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from groundrisk_cli.engine.flyaway.consequences import flyaway_areas
from groundrisk_cli.engine.maps.flyaway_density import FlyawayDensity
from groundrisk_cli.engine.maps.societal import CrashSizes, flyaway_crashes
from groundrisk_cli.engine.maps.sparse_grid import BLOCK, Block
from groundrisk_cli.engine.maps.surface import EventMap, RiskSurface
from groundrisk_cli.engine.maps.tally import Channel, Tally
from groundrisk_cli.engine.measures.consequence import Consequence
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.flight.phases import event_applies
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.ground.regridding import density_on
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.physics.earth import Disc
from groundrisk_cli.spec.units import SECONDS_PER_HOUR

_EXPOSED_GROUND = 0.99  # of an event's impacts
_LEAST_PROBABILITY = 1e-300  # to divide by


@dataclass(frozen=True)
class RiskMaps:
    """Who bears the risk of one flight."""

    surface: RiskSurface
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
        least = {name: _least_exposed(grid.values(Channel.IMPACTS).astype(float)) for name, grid in grids.items()}
        exposed = dict.fromkeys(grids, 0.0)
        for block in self.surface.blocks:
            cells_by_event = {name: grid.block(block, Channel.IMPACTS) >= least[name] for name, grid in grids.items()}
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
            event.name: float(self.far_density[impacts >= _least_exposed(impacts)].sum() * far.frame.cell**2)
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


def _least_exposed(impacts: Floats) -> float:
    """The impacts of the least hit cell on the least ground that holds 99% of them."""
    ranked = np.sort(impacts[impacts > 0])[::-1]
    if not len(ranked):
        return np.inf
    return float(ranked[np.searchsorted(np.cumsum(ranked), _EXPOSED_GROUND * ranked.sum())])


def map_frame(case: Case) -> Frame:
    """The frame of a mission's maps. It is centred on a whole degree, so that neighbouring missions share cells."""
    lon, lat, _ = case.flight.segments.place(0.5)
    middle = Disc.around(lon, lat, 0)
    return Frame(float(round(middle.lon)), float(round(middle.lat)), case.mission.map_cell_size)


def new_tally(case: Case, frame: Frame) -> Tally:
    """An empty tally of the mission's falls, for `calculate` to fill."""
    mission = case.mission
    samples = case.sampling.samples()
    failures = [
        event.rate * samples.duration / SECONDS_PER_HOUR * event_applies(event, samples, mission.aircraft)
        for event in mission.falls
    ]
    return Tally(frame, mission.falls, samples, np.array(failures), case.sampling.draws)


def risk_maps(case: Case, profile: Profile, tally: Tally, frame: Frame) -> RiskMaps:
    """The maps from a calculation's profile and its tally. The tally's grids are scaled in place, and taken over."""
    samples = profile.samples
    deaths_per_flight = (profile.per_hour(Consequence.KILLED) @ profile.hours).tolist()
    deaths = {event.name: total for event, total in zip(profile.events, deaths_per_flight, strict=True)}
    tallied_falls = zip(tally.grids, tally.crashes, strict=True)
    event_maps = []
    crashes = []
    for index, event in enumerate(profile.events):
        if event.flies_away:
            _, killing = flyaway_areas(case.mission, event)
            failures = event.rate * profile.hours * profile.applies[index]
            density = FlyawayDensity(case.mission, case.flight.mean_height, samples, failures, killing)
            event_maps.append(EventMap(event.name, density))
            crashes.append(flyaway_crashes(case, profile, index, killing))
        else:
            grid, crashes_by_size = next(tallied_falls)
            probability, expected = crashes_by_size.T
            # The tally gives only the pattern. The engine knows the total more exactly.
            grid.scale(Channel.DEATHS, deaths[event.name] / (expected.sum() or 1))
            event_maps.append(EventMap(event.name, grid))
            sizes = CrashSizes(probability, expected / np.maximum(probability, _LEAST_PROBABILITY))
            crashes.append(sizes.scaled_to(deaths[event.name]))
    surface = RiskSurface(frame, event_maps, np.stack(frame.index(samples.lon, samples.lat), axis=1))
    longest_period = np.bincount(case.ground.period_at(samples.time), samples.duration).argmax()
    return RiskMaps(surface, CrashSizes.joined(crashes), deaths, case.ground.periods[longest_period])

"""Individual and societal risk of one mission, and their figures in the summary."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from groundrisk_cli.engine.maps.flyaway_density import FarField
from groundrisk_cli.engine.maps.societal import CrashSizes, flyaway_crashes
from groundrisk_cli.engine.maps.sparse_grid import BLOCK, Block, SparseGrid
from groundrisk_cli.engine.maps.surface import Part, RiskSurface
from groundrisk_cli.engine.maps.tally import Channel, Tally
from groundrisk_cli.engine.measures.consequence import Consequence
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.flight.phases import applies
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.ground.regridding import density_on
from groundrisk_cli.ground.zoned import Zoned
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.physics.earth import Disc
from groundrisk_cli.physics.flyaway import flyaway_impact
from groundrisk_cli.physics.lethality import Lethality

_HOUR = 3600.0
_EXPOSED_GROUND = 0.99  # of an event's impacts


def frame_of(case: Case) -> Frame:
    """Centred on a whole degree, so that the maps of neighbouring missions share their cells."""
    middle = Disc.around(*case.flight.segments.place(0.5)[:2], 0)
    return Frame(float(round(middle.lon)), float(round(middle.lat)), case.mission.map_cell_size)


def new_tally(case: Case, frame: Frame) -> Tally:
    samples, mission = case.sampling.samples(), case.mission
    events = mission.falls
    failures = [event.rate * samples.duration / _HOUR * applies(event, samples, mission.aircraft) for event in events]
    return Tally(frame, events, samples, np.array(failures), case.sampling.draws)


@dataclass(frozen=True)
class RiskMaps:
    surface: RiskSurface
    crashes: CrashSizes
    deaths: dict[str, float]  # per flight, by event
    population: Zoned  # of the flight's longest period

    @cached_property
    def far_density(self) -> Floats:
        far = self.surface.far
        assert far
        return density_on(
            self.population, far.frame, far.window.row, far.window.col, far.window.height, far.window.width
        )

    def far_deaths(self) -> Floats:
        """Expected in each cell of the far map, per flight."""
        assert self.surface.far
        shapes = [impacts * self.far_density for impacts in self.surface.far.impacts]
        totals = (self.deaths[part.name] for part, _ in self.surface.flyaways)
        return np.asarray(sum(shape * total / (shape.sum() or 1) for shape, total in zip(shapes, totals, strict=True)))

    def people_exposed(self) -> dict[str, float]:
        """By event: everyone on the least ground that holds 99% of its impacts."""
        surface, found = self.surface, dict.fromkeys(self.deaths, 0.0)
        sheets = [(part.name, part.source) for part in surface.parts if isinstance(part.source, SparseGrid)]
        least = {name: _least_within(sheet.values(Channel.IMPACTS).astype(float)) for name, sheet in sheets}
        for block in surface.blocks:
            within = {name: sheet.block(block, Channel.IMPACTS) >= least[name] for name, sheet in sheets}
            if any(cells.any() for cells in within.values()):
                people = self._people(block, np.any(list(within.values()), axis=0))
                found |= {name: found[name] + float(people[cells].sum()) for name, cells in within.items()}
        if far := surface.far:
            for (part, _), impacts in zip(surface.flyaways, far.impacts, strict=True):
                found[part.name] = float(self.far_density[impacts >= _least_within(impacts)].sum() * far.frame.cell**2)
        return found

    def _people(self, block: Block, wanted: Flags) -> Floats:
        frame, people = self.surface.frame, np.zeros(wanted.shape)
        rows, cols = (slice(int(axis.min()), int(axis.max()) + 1) for axis in np.nonzero(wanted))
        corner = block[0] * BLOCK + rows.start, block[1] * BLOCK + cols.start
        height, width = people[rows, cols].shape
        people[rows, cols] = density_on(self.population, frame, *corner, height, width, wanted[rows, cols])
        return people * frame.cell**2


def _least_within(impacts: Floats) -> float:
    ranked = np.sort(impacts[impacts > 0])[::-1]
    return float(ranked[np.searchsorted(np.cumsum(ranked), _EXPOSED_GROUND * ranked.sum())]) if len(ranked) else np.inf


def risk_maps(case: Case, profile: Profile, tally: Tally, frame: Frame) -> RiskMaps:
    mission, samples, hours = case.mission, profile.samples, profile.samples.duration / _HOUR
    deaths = dict(
        zip(
            (event.name for event in profile.events),
            (profile.per_hour(Consequence.KILLED) @ hours).tolist(),
            strict=True,
        )
    )
    parts, crashes, counted = [], [], zip(tally.sheets, tally.crashes, strict=True)
    for index, event in enumerate(profile.events):
        if event.flies_away:
            lethality = Lethality(mission, event, event.contact_area(mission.aircraft))
            killing, failures = (
                lethality.areas(flyaway_impact(mission))[1].item(),
                event.rate * hours * profile.applies[index],
            )
            parts.append(Part(event.name, FarField(mission, case.flight.mean_height, samples, failures, killing)))
            crashes.append(flyaway_crashes(case, profile, index, killing))
            continue
        sheet, (probability, expected) = (pair := next(counted))[0], pair[1].T
        for tile in sheet.tiles.values():
            tile[..., Channel.DEATHS] *= deaths[event.name] / (expected.sum() or 1)
        parts.append(Part(event.name, sheet))
        crashes.append(CrashSizes(probability, expected / np.maximum(probability, 1e-300)).worth(deaths[event.name]))
    surface = RiskSurface(frame, parts, np.stack(frame.index(samples.lon, samples.lat), axis=1))
    longest = np.bincount(case.ground.period_at(samples.time), samples.duration).argmax()
    return RiskMaps(surface, CrashSizes.joined(crashes), deaths, case.ground.periods[longest])

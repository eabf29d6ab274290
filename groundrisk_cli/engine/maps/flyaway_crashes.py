"""The crashes of a flyaway, by how many each kills."""

import numpy as np

from groundrisk_cli.engine.flyaway.consequences import FlyawayAreas, flyaway_areas
from groundrisk_cli.engine.maps.crash_sizes import CrashSizes
from groundrisk_cli.engine.maps.crowd_overlap import residents_under, shared_ground
from groundrisk_cli.engine.maps.flyaway_density import FlyawayDensity
from groundrisk_cli.engine.measures.consequence import GROUPS_KILLED, Consequence
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.refinement.error import REPLICATES
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.dense_cells import dense_cells
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.sources import Ground
from groundrisk_cli.ground.zones import OpenZone
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.earth import Disc, travel
from groundrisk_cli.physics.flyaway import flyaway_offsets

_MOMENTS = 8  # of the flight, from which flyaways are drawn
_DRAWS_A_MOMENT = 4096
_DENSE = 1e-3  # deaths of a crash, from which a cell is summed by itself
_LEAST_AREA = 1e-12  # m2, to divide by


def flyaway_crashes(case: Case, profile: Profile, index: int) -> CrashSizes:
    """Of the flyaway that is the profile's event `index`.

    A crowd or a class has one density, so its part is exact. So is that of the densest cells. The rest is drawn.
    """
    event = profile.events[index]
    areas = flyaway_areas(case.mission, event)
    per_flight = (event.rate * profile.hours) @ profile.consequences[index]
    among_groups = CrashSizes.joined(
        [
            _in_group(case.ground, name, areas, event.exposed, float(deaths))
            for name, deaths in zip(case.ground.groups, per_flight[GROUPS_KILLED], strict=True)
            if deaths
        ]
    )
    other_deaths = max(float(per_flight[Consequence.KILLED] - among_groups.risk[:, 0].sum()), 0)
    by_period = [
        _among_others(case, profile, index, areas.killing, period) for period in range(len(case.ground.periods))
    ]
    on_dense_cells = CrashSizes.joined([dense for dense, _ in by_period])
    dense_deaths = min(float(on_dense_cells.risk[:, 0].sum()), other_deaths)
    drawn = CrashSizes.joined([elsewhere for _, elsewhere in by_period])
    return CrashSizes.joined(
        [among_groups, on_dense_cells.scaled_to(dense_deaths), drawn.scaled_to(other_deaths - dense_deaths)]
    )


def _in_group(ground: Ground, name: str, areas: FlyawayAreas, exposed: float, deaths: float) -> CrashSizes:
    """The crashes that cause the group's `deaths` a flight. They also strike the residents who are `exposed` there.

    Of several zones with that name, it is the one in which most die.
    """
    zones = [zone for zone in ground.zones if zone.name == name and not zone.spec.controlled]
    if not zones:
        in_class = ground.open_densities()[name] * areas.killing
        return CrashSizes.poisson(np.full((1, REPLICATES), deaths), np.array([in_class]))
    zone = max(zones, key=lambda zone: (_killed_in(zone, areas), zone.heads))
    parts = shared_ground(zone, ground)
    in_crowds = np.array([sum(_killed_in(crowd, areas) for crowd in part.crowds) for part in parts])
    heads = np.array([sum(crowd.heads for crowd in part.crowds) for part in parts], float)
    residents = np.full(len(parts), residents_under(zone, ground, exposed) * areas.killing)
    shares = np.array([part.area for part in parts]) / sum(part.area for part in parts)
    risk = deaths * shares * (1 + residents / in_crowds)
    return CrashSizes.of(np.outer(risk, np.ones(REPLICATES)), residents, in_crowds, heads)


def _killed_in(zone: OpenZone, areas: FlyawayAreas) -> float:
    return zone.density_in_the_open * min(zone.area, areas.striking) * areas.in_the_open / areas.striking


def _among_others(
    case: Case, profile: Profile, index: int, killing: float, period: int
) -> tuple[CrashSizes, CrashSizes]:
    """The crashes of one period among the source's own people: on its densest cells, and elsewhere."""
    event = profile.events[index]
    is_during = case.ground.period_at(profile.samples.time) == period
    failures = (event.rate * profile.hours * profile.applies[index])[is_during]
    dense = CrashSizes.joined([])
    if not failures.any():
        return dense, dense
    samples = profile.samples[is_during]
    source = case.ground.periods[period].source
    deaths_a_density = event.exposed * killing
    least_dense = np.inf
    if isinstance(source, MappedPopulation) and not source.groups:
        impacts = FlyawayDensity(case.mission, case.flight.mean_height, samples, failures, killing)
        reach = Disc.around(samples.lon, samples.lat, impacts.reach)
        cells = dense_cells(source.raster, reach, _DENSE / max(deaths_a_density, _LEAST_AREA))
        least_dense = cells.least
        deaths = cells.density * deaths_a_density
        risk = impacts.at(cells.lon, cells.lat, source.cell_size) * cells.area * deaths
        dense = CrashSizes.poisson(np.outer(risk, np.ones(REPLICATES)), deaths)

    lon, lat, chances = _drawn_flyaways(case, samples, failures)
    density = source.density(lon, lat, 0)
    deaths = density * deaths_a_density
    risk = chances * deaths * (density <= least_dense)
    replicate = np.arange(len(deaths)) % _DRAWS_A_MOMENT * REPLICATES // _DRAWS_A_MOMENT
    return dense, CrashSizes.poisson(risk[:, None] * REPLICATES * np.eye(REPLICATES)[replicate], deaths)


def _drawn_flyaways(case: Case, samples: Segments, failures: Floats) -> Floats:
    """Rows of longitude, latitude and chance per flight, from moments spread over the `failures` of those samples."""
    so_far = np.cumsum(failures)
    moments = samples[np.searchsorted(so_far, (np.arange(_MOMENTS) + 0.5) / _MOMENTS * so_far[-1])]
    draws = Draws(_DRAWS_A_MOMENT * _MOMENTS)
    impacts = []
    for moment in range(_MOMENTS):
        its_draws = slice(moment * _DRAWS_A_MOMENT, (moment + 1) * _DRAWS_A_MOMENT)
        for share, offsets in flyaway_offsets(case.mission, moments.time[moment], case.flight.mean_height, draws):
            bearing = np.angle(offsets[its_draws], deg=True)
            lon, lat, _ = travel(moments.lon[moment], moments.lat[moment], bearing, np.abs(offsets[its_draws]))
            impacts.append([lon, lat, np.full(len(lon), share * so_far[-1] / draws.count)])
    return np.concatenate(impacts, axis=1)

"""The crashes of a flyaway, by how many each kills."""

from collections.abc import Iterator

import numpy as np

from groundrisk_cli.engine.flyaway.consequences import FlyawayAreas
from groundrisk_cli.engine.maps.crash_sizes import CrashSizes
from groundrisk_cli.engine.measures.consequence import GROUPS_KILLED, Consequence
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.refinement.error import REPLICATES
from groundrisk_cli.ground.sources import Ground
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.earth import travel
from groundrisk_cli.physics.flyaway import flyaway_offsets

_MOMENTS = 8  # of the flight, from which flyaways are drawn
_DRAWS_A_MOMENT = 4096


def flyaway_crashes(case: Case, profile: Profile, index: int, areas: FlyawayAreas) -> CrashSizes:
    """Of the flyaway that is the profile's event `index`.

    A crowd or a class has one density, so its part is exact. The rest is drawn.
    """
    per_flight = (profile.events[index].rate * profile.hours) @ profile.consequences[index]
    deaths_by_group = per_flight[GROUPS_KILLED]
    among_groups = [
        _in_group(case.ground, name, areas).scaled_to(float(deaths))
        for name, deaths in zip(case.ground.groups, deaths_by_group, strict=True)
        if deaths
    ]
    other_deaths = max(float(per_flight[Consequence.KILLED] - deaths_by_group.sum()), 0)
    drawn = CrashSizes.joined(list(_drawn_flyaways(case, profile, index, areas.killing)))
    return CrashSizes.joined([*among_groups, drawn.scaled_to(other_deaths)])


def _in_group(ground: Ground, name: str, areas: FlyawayAreas) -> CrashSizes:
    """One kind of crash, not yet scaled. Of several zones with that name, it is the one in which most die."""
    risk = np.ones((1, REPLICATES))
    zones = [zone for zone in ground.zones if zone.name == name and not zone.spec.controlled]
    if not zones:
        return CrashSizes.poisson(risk, np.array([ground.open_densities()[name] * areas.killing]))
    struck, heads = max((zone.density_in_the_open * min(zone.area, areas.striking), zone.heads) for zone in zones)
    in_crowd = struck * areas.in_the_open / areas.striking
    return CrashSizes.of(risk, np.zeros(1), np.array([in_crowd]), np.array([heads]))


def _drawn_flyaways(case: Case, profile: Profile, index: int, killing: float) -> Iterator[CrashSizes]:
    """For each period: flyaways from moments spread over the time in which the event can happen, not yet scaled."""
    hours_so_far = np.cumsum(profile.hours * profile.applies[index])
    even_hours = (np.arange(_MOMENTS) + 0.5) / _MOMENTS * hours_so_far[-1]
    moments = profile.samples[np.searchsorted(hours_so_far, even_hours)]
    draws = Draws(_DRAWS_A_MOMENT * _MOMENTS)
    period_by_moment = case.ground.period_at(moments.time)
    for period in np.unique(period_by_moment):
        impacts = []
        for moment in np.flatnonzero(period_by_moment == period):
            its_draws = slice(moment * _DRAWS_A_MOMENT, (moment + 1) * _DRAWS_A_MOMENT)
            for share, offsets in flyaway_offsets(case.mission, moments.time[moment], case.flight.mean_height, draws):
                bearing = np.angle(offsets[its_draws], deg=True)
                lon, lat, _ = travel(moments.lon[moment], moments.lat[moment], bearing, np.abs(offsets[its_draws]))
                impacts.append([lon, lat, np.full(len(lon), share)])
        lon, lat, shares = np.concatenate(impacts, axis=1)
        deaths = case.ground.periods[period].density(lon, lat, 0) * profile.events[index].exposed * killing
        replicate = np.arange(len(deaths)) % _DRAWS_A_MOMENT * REPLICATES // _DRAWS_A_MOMENT
        yield CrashSizes.poisson((shares * deaths)[:, None] * np.eye(REPLICATES)[replicate], deaths)

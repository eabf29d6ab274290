"""The F-N curve: the probability, per flight, of N or more deaths in one crash."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.measures.consequence import GROUPS_KILLED, Consequence
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.earth import travel
from groundrisk_cli.physics.flyaway import flyaway_offsets

_EVERY_N = 10_000  # deaths, up to which each N is listed
_STEPS_PAST = 200  # further values of N, ever wider apart
_TAIL_SDS = 10  # standard deviations past the worst crash's mean, to which N is tried
_TAIL_DEATHS = 20  # and this many more, since a small mean has a long tail
_NEGLIGIBLE = 1e-12  # of F(1)
_BINS_AN_OCTAVE = 16  # of expected deaths, within which kinds of crash are merged
_HARDLY_ANY = 1e-9  # expected deaths of a crash that never kills more than one
_MOMENTS = 8  # of the flight, from which flyaways are drawn
_DRAWS_A_MOMENT = 4096


@dataclass(frozen=True)
class CrashSizes:
    """Kinds of crash, by how many each is expected to kill."""

    probability: Floats  # of each kind, per flight
    deaths: Floats  # expected in one crash of that kind

    @classmethod
    def joined(cls, parts: list["CrashSizes"]) -> "CrashSizes":
        """All their kinds together, with those of nearly one size merged, and harmless ones dropped."""
        # The zero lets `parts` be empty.
        probability = np.concatenate([[0.0], *(part.probability for part in parts)])
        deaths = np.concatenate([[0.0], *(part.deaths for part in parts)])
        deaths_per_flight = probability * deaths
        kept = deaths_per_flight > 0
        _, kind = np.unique(np.floor(np.log2(deaths[kept]) * _BINS_AN_OCTAVE), return_inverse=True)
        kind_probability = np.bincount(kind, probability[kept]).astype(float)
        kind_deaths_per_flight = np.bincount(kind, deaths_per_flight[kept]).astype(float)
        return cls(kind_probability, kind_deaths_per_flight / kind_probability)

    def times(self, factor: float) -> "CrashSizes":
        """The same crashes, `factor` times as likely."""
        return CrashSizes(self.probability * factor, self.deaths)

    def scaled_to(self, deaths: float) -> "CrashSizes":
        """Scaled to that many deaths a flight, which the engine knows more exactly than any draw does."""
        drawn_deaths = float(self.probability @ self.deaths)
        if drawn_deaths:
            return self.times(deaths / drawn_deaths)
        # If no drawn impact met anyone, what is left is taken as single deaths.
        return CrashSizes(np.array([deaths / _HARDLY_ANY]), np.array([_HARDLY_ANY]))

    def curve(self, counts: Floats | None = None) -> tuple[Floats, Floats]:
        """N and F(N), at `counts` or else until F is negligible. A crash's deaths are Poisson around their mean."""
        if counts is not None:
            return counts, self._at_least(counts)
        counts = self._likely_counts()
        at_least = self._at_least(counts)
        kept = max(int((at_least > _NEGLIGIBLE * at_least[0]).sum()), 1)
        return counts[:kept], at_least[:kept]

    def _at_least(self, counts: Floats) -> Floats:
        from scipy.special import gammainc

        return np.asarray(gammainc(counts[:, None], self.deaths) @ self.probability)

    def _likely_counts(self) -> Floats:
        worst_mean = float(self.deaths.max(initial=0))
        last = int(worst_mean + _TAIL_SDS * worst_mean**0.5 + _TAIL_DEATHS)
        counts = np.arange(1.0, min(last, _EVERY_N) + 1)
        if last <= _EVERY_N:
            return counts
        further = np.unique(np.geomspace(_EVERY_N + 1, last, _STEPS_PAST).round())
        return np.concatenate([counts, further])


def flyaway_crashes(case: Case, profile: Profile, index: int, killing: float) -> CrashSizes:
    """The crashes of the flyaway that is the profile's event `index`, whose killing area is `killing` [m2].

    A crowd or a class has one density, so its part is exact. The rest is drawn.
    """
    ground = case.ground
    per_flight = (profile.events[index].rate * profile.hours) @ profile.consequences[index]
    deaths_by_group = per_flight[GROUPS_KILLED]
    densities = ground.open_densities()
    among_groups = [
        CrashSizes(np.ones(1), np.array([densities[name] * killing])).scaled_to(float(deaths))
        for name, deaths in zip(ground.groups, deaths_by_group, strict=True)
    ]
    other_deaths = max(float(per_flight[Consequence.KILLED] - deaths_by_group.sum()), 0)
    drawn = CrashSizes.joined(list(_drawn_flyaways(case, profile, index, killing)))
    return CrashSizes.joined([*among_groups, drawn.scaled_to(other_deaths)])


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
        density = case.ground.periods[period].density(lon, lat, 0)
        yield CrashSizes(shares, density * profile.events[index].exposed * killing)

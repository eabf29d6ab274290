"""The F-N curve: the probability, per flight, of N or more deaths in one crash."""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.measures.consequence import GROUPS_KILLED, Consequence
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.earth import travel
from groundrisk_cli.physics.flyaway import flyaway_offsets

_EVERY_N, _STEPS_PAST = 10_000, 200  # each N is listed up to the first; then that many, ever wider apart
_NEGLIGIBLE = 1e-12  # of F(1)
_MOMENTS, _DRAWS_A_MOMENT = 8, 4096
_BINS_AN_OCTAVE = 16


@dataclass(frozen=True)
class CrashSizes:
    """Kinds of crash, by how many each is expected to kill."""

    probability: Floats  # per flight
    deaths: Floats

    @classmethod
    def joined(cls, parts: list["CrashSizes"]) -> "CrashSizes":
        probability, deaths = (
            np.concatenate([[0.0], *(getattr(p, key) for p in parts)]) for key in ("probability", "deaths")
        )
        kept = probability * deaths > 0
        _, kind = np.unique(np.floor(np.log2(deaths[kept]) * _BINS_AN_OCTAVE), return_inverse=True)
        total, expected = (
            np.bincount(kind, values[kept]).astype(float) for values in (probability, probability * deaths)
        )
        return cls(total, expected / total)

    def times(self, factor: float) -> "CrashSizes":
        return CrashSizes(self.probability * factor, self.deaths)

    def worth(self, deaths: float) -> "CrashSizes":
        """Scaled to that many deaths a flight, which the engine knows more exactly than any draw does."""
        own = float(self.probability @ self.deaths)
        # If no drawn impact met anyone, what is left is taken as single deaths.
        return self.times(deaths / own) if own else CrashSizes(np.array([deaths / 1e-9]), np.array([1e-9]))

    def curve(self, counts: Floats | None = None) -> tuple[Floats, Floats]:
        """N and F(N). The deaths of one crash are Poisson around its expectation."""
        from scipy.special import gammainc

        if counts is not None:
            return counts, gammainc(counts[:, None], self.deaths) @ self.probability
        most = float(self.deaths.max(initial=0))
        last = int(most + 10 * most**0.5 + 20)
        further = np.unique(np.geomspace(_EVERY_N + 1, last, _STEPS_PAST).round()) if last > _EVERY_N else np.empty(0)
        counts = np.concatenate([np.arange(1.0, min(last, _EVERY_N) + 1), further])
        _, at_least = self.curve(counts)
        kept = max(int((at_least > _NEGLIGIBLE * at_least[0]).sum()), 1)
        return counts[:kept], at_least[:kept]


def flyaway_crashes(case: Case, profile: Profile, index: int, killing: float) -> CrashSizes:
    """A crowd or a class has one density, so its part is exact. The rest is drawn."""
    event, samples, ground = profile.events[index], profile.samples, case.ground
    hours = samples.duration / 3600
    deaths = event.rate * hours @ profile.consequences[index]
    by_group = deaths[GROUPS_KILLED]
    densest = ground.open_densities()
    parts = [
        CrashSizes(np.ones(1), np.array([densest[name] * killing])).worth(float(own))
        for name, own in zip(ground.groups, by_group, strict=True)
    ]
    ends, drawn = np.cumsum(hours * profile.applies[index]), []
    moments, draws = (
        samples[np.searchsorted(ends, (np.arange(_MOMENTS) + 0.5) / _MOMENTS * ends[-1])],
        Draws(_DRAWS_A_MOMENT * _MOMENTS),
    )
    periods = ground.period_at(moments.time)
    for period in np.unique(periods):
        points = []
        for rank in np.flatnonzero(periods == period):
            own = slice(rank * _DRAWS_A_MOMENT, (rank + 1) * _DRAWS_A_MOMENT)
            for share, offsets in flyaway_offsets(case.mission, moments.time[rank], case.flight.mean_height, draws):
                lon, lat, _ = travel(
                    moments.lon[rank], moments.lat[rank], np.angle(offsets[own], deg=True), np.abs(offsets[own])
                )
                points.append([lon, lat, np.full(len(lon), share)])
        lon, lat, shares = np.concatenate(points, axis=1)
        drawn.append(CrashSizes(shares, ground.periods[period].density(lon, lat, 0) * event.exposed * killing))
    return CrashSizes.joined(
        [*parts, CrashSizes.joined(drawn).worth(max(float(deaths[Consequence.KILLED] - by_group.sum()), 0))]
    )

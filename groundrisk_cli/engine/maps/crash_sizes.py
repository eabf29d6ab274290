"""Kinds of crash, and the F-N curve that they give: the probability, per flight, of N or more deaths in one crash.

Deaths are Poisson around the people who are expected to die within the lethal area. Those in a crowd never exceed its
head count.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from groundrisk_cli.engine.refinement.error import REPLICATES, as_share, half_width
from groundrisk_cli.physics.arrays import Flags, Floats, Ints

BINS_AN_OCTAVE = 16  # of expected deaths, within which kinds of crash are merged
_EVERY_N = 10_000  # deaths, up to which each N is listed
_STEPS_PAST = 200  # further values of N, ever wider apart
_TAIL_SDS = 10  # standard deviations past a crash's mean, beyond which it never kills
_TAIL_DEATHS = 20  # and this many more, since a small mean has a long tail
_NEGLIGIBLE = 1e-12  # of F(1)
_HARDLY_ANY = 1e-9  # expected deaths of a crash that never kills more than one
_BINS_BESIDE_A_CROWD = 2  # an octave, of the deaths among others
_LEAST_DEATHS = 1e-300  # whose logarithm is taken


def most_deaths(mean: Floats) -> Floats:
    """A count that Poisson deaths with that mean never reach."""
    return np.asarray(mean + _TAIL_SDS * np.sqrt(mean) + _TAIL_DEATHS)


@dataclass(frozen=True)
class CrashSizes:
    """Arrays are by kind of crash."""

    risk: Floats  # (kind, replicate): its deaths per flight, by each replicate alone
    others: Floats  # the mean deaths of one such crash, among people who have no head count
    in_crowd: Floats  # the same in a crowd, before its head count limits them; or 0
    heads: Floats  # that count; or 0

    @classmethod
    def of(cls, risk: Floats, others: Floats, in_crowd: Floats, heads: Floats) -> "CrashSizes":
        """Kinds in which a crowd counts among the others, wherever its head count is out of reach."""
        is_limited = heads < most_deaths(in_crowd)
        return cls(risk, others + in_crowd * ~is_limited, in_crowd * is_limited, np.where(is_limited, heads, 0))

    @classmethod
    def poisson(cls, risk: Floats, deaths: Floats) -> "CrashSizes":
        """Kinds that strike no crowd."""
        return cls(risk, deaths, np.zeros(len(deaths)), np.zeros(len(deaths)))

    @classmethod
    def joined(cls, parts: Sequence["CrashSizes"]) -> "CrashSizes":
        """All their kinds together, with those of nearly one size merged, and harmless ones dropped."""
        parts = [cls.poisson(np.zeros((0, REPLICATES)), np.zeros(0)), *parts]
        together = cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in _FIELDS))
        return together[together.risk.sum(axis=1) > 0]._merged()

    def __getitem__(self, kinds: Flags | Ints) -> "CrashSizes":
        return CrashSizes(*(getattr(self, name)[kinds] for name in _FIELDS))

    def times(self, factor: float) -> "CrashSizes":
        """The same crashes, `factor` times as likely."""
        return replace(self, risk=self.risk * factor)

    def scaled_to(self, deaths: float) -> "CrashSizes":
        """Scaled to that many deaths a flight, which the engine knows more exactly."""
        if drawn_deaths := float(self.risk.mean(axis=1).sum()):
            return self.times(deaths / drawn_deaths)
        # If no drawn impact met anyone, what is left is taken as single deaths.
        return CrashSizes.poisson(np.full((1, REPLICATES), deaths), np.array([_HARDLY_ANY]))

    def curve(self, counts: Floats | None = None) -> tuple[Floats, Floats, Floats]:
        """N, F(N) and its numerical error as a share: at `counts`, or else until F is negligible."""
        listed = self.likely_counts() if counts is None else counts
        replicates = self.at_least(listed)
        at_least = replicates.mean(axis=1)
        kept = max(int((at_least > _NEGLIGIBLE * at_least[0]).sum()), 1) if counts is None else len(listed)
        return listed[:kept], at_least[:kept], as_share(half_width(replicates), at_least)[:kept]

    def at_least(self, counts: Floats) -> Floats:
        """F(N), by each of `counts` and by replicate."""
        from scipy.special import gammainc

        is_limited = self.heads > 0
        chances = np.empty((len(counts), len(self.heads)))
        chances[:, ~is_limited] = gammainc(counts[:, None], self.others[~is_limited])
        for kind in np.flatnonzero(is_limited):
            chances[:, kind] = _chances_with_a_crowd(counts, self.others[kind], self.in_crowd[kind], self.heads[kind])
        return np.asarray(np.einsum("nk,kr->nr", chances, self.risk / self._mean_deaths[:, None]))

    def likely_counts(self) -> Floats:
        """Each N that any crash can reach; past 10,000, only some."""
        last = int(most_deaths(self.others + self.in_crowd).max(initial=1))
        counts = np.arange(1.0, min(last, _EVERY_N) + 1)
        if last <= _EVERY_N:
            return counts
        further = np.unique(np.geomspace(_EVERY_N + 1, last, _STEPS_PAST).round())
        return np.concatenate([counts, further])

    @cached_property
    def _mean_deaths(self) -> Floats:
        """Of one crash. Dividing the risk by this makes F, summed over N, equal to the risk.

        So a crowd that is smaller than the lethal area is struck more often than its own ground is.
        """
        from scipy.special import gammainc, gammaincc

        heads = np.maximum(self.heads, 1)
        below_the_count = self.in_crowd * np.where(heads > 1, gammaincc(np.maximum(heads - 1, 1), self.in_crowd), 0)
        return np.asarray(self.others + below_the_count + heads * gammainc(heads, self.in_crowd))

    def _merged(self) -> "CrashSizes":
        bins = np.where(self.heads > 0, _BINS_BESIDE_A_CROWD, BINS_AN_OCTAVE)
        sizes = np.stack([self.heads, _bin(self.in_crowd, BINS_AN_OCTAVE), _bin(self.others, bins)])
        order = np.lexsort(sizes)
        starts = np.flatnonzero(np.diff(sizes[:, order], prepend=-1).any(axis=0))
        if not len(starts):
            return self
        alike = self[order]
        weights = alike.risk.sum(axis=1)
        totals = np.add.reduceat(weights, starts)
        others = np.add.reduceat(weights * alike.others, starts) / totals
        in_crowd = np.add.reduceat(weights * alike.in_crowd, starts) / totals
        return CrashSizes(np.add.reduceat(alike.risk, starts), others, in_crowd, alike.heads[starts])


_FIELDS = ("risk", "others", "in_crowd", "heads")


def _bin(deaths: Floats, bins_an_octave: Ints | int) -> Floats:
    return np.asarray(np.floor(np.log2(np.maximum(deaths, _LEAST_DEATHS)) * bins_an_octave))


def _chances_with_a_crowd(counts: Floats, others: float, in_crowd: float, heads: float) -> Floats:
    """Of each count or more, summed over the deaths that there can be among the others."""
    from scipy.special import gammainc, gammaln, xlogy

    among_others = np.arange(int(most_deaths(np.array(others))) if others else 1)
    chances = np.exp(xlogy(among_others, others) - others - gammaln(among_others + 1))
    needed = counts[:, None] - among_others
    is_possible = (needed > 0) & (needed <= heads)
    from_the_crowd = (needed <= 0).astype(float)
    from_the_crowd[is_possible] = gammainc(needed[is_possible], in_crowd)
    return np.asarray(np.einsum("nk,k->n", from_the_crowd, chances))

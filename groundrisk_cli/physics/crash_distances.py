"""The distribution of a crash's distance over its failure height. Lum et al. 2011, Eqs. 1-8, as corrected."""

import numpy as np

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.draws import Draws, SobolAxis
from groundrisk_cli.spec.distributions import Normal, Uncertain
from groundrisk_cli.spec.radial_event import Radial

_STEPS = 1 << 16  # equally likely values that stand for a smooth distribution
_FEWEST_A_TERM = 10  # crashes for each fitted number
_FITTED = 0.99  # of the crashes, for a polynomial (Eq. 3)
_NOISE = 0.02  # of its peak: a dip below zero that is only cut off


def crash_draws(event: Radial, levels: Floats) -> tuple[Floats, Ints]:
    """At each level from 0 to 1: distance over height, and the row of the crash that is nearest to that."""
    if event.crashes is None:
        assert event.distance is not None and event.reference_height
        ratios = _evenly_likely(event.distance) / event.reference_height
        return ratios[_chosen(ratios, levels, event)], np.zeros(len(levels), np.int64)
    known = event.crashes.distance / event.crashes.height
    rows = np.argsort(known, kind="stable")
    known = known[rows]
    if event.fit == "none":
        chosen = _chosen(known, levels, event)
        return known[chosen], rows[chosen]
    terms = 2 if event.fit == "gaussian" else (event.degree or 0) + 1
    if len(known) < _FEWEST_A_TERM * terms or not np.quantile(known, _FITTED, method="lower") > known[0]:
        raise InvalidValue(
            f"{len(known):,} crashes are too few, or too alike, for this fit: it takes {_FEWEST_A_TERM * terms}. "
            "Add crashes, or take them as they are with `fit: none`."
        )
    if event.fit == "gaussian":
        ratios = _evenly_likely(Normal(float(known.mean()), float(known.std(ddof=1))))
    else:
        ratios = _polynomial(known, terms - 1)
    drawn = ratios[_chosen(ratios, levels, event)]
    return drawn, rows[np.searchsorted((known[1:] + known[:-1]) / 2, drawn)]


def _evenly_likely(value: Uncertain) -> Floats:
    return np.sort(Draws(_STEPS).of(value, SobolAxis.FIRST_FREE))


def _chosen(ascending: Floats, levels: Floats, event: Radial) -> Ints:
    """Rotating a density about the failure, as Eqs. 7-8 do, weights each distance by itself."""
    ends = np.cumsum(ascending if event.rotation == "paper" and ascending[-1] else np.ones_like(ascending))
    return np.asarray(np.searchsorted(ends[:-1], levels * ends[-1]))


def _polynomial(ascending: Floats, degree: int) -> Floats:
    """Fitted to the histogram. The furthest 1% of the crashes, which the paper drops, stay as they are."""
    end = float(np.quantile(ascending, _FITTED, method="lower"))
    near, far, edges = ascending[ascending <= end], ascending[ascending > end], np.linspace(ascending[0], end, 2001)

    def fitted_at(degree: int) -> Floats:
        counts, bins = np.histogram(near, max(int(np.sqrt(len(near))), 2 * (degree + 1)), (edges[0], end))
        return np.asarray(
            np.polynomial.Polynomial.fit((bins[1:] + bins[:-1]) / 2, counts, degree)((edges[1:] + edges[:-1]) / 2)
        )

    def is_density(curve: Floats) -> bool:
        return bool(curve.min() >= -_NOISE * curve.max())

    if not is_density(density := fitted_at(degree)):
        others = [str(n) for n in range(2, min(len(ascending) // _FEWEST_A_TERM, 13)) if is_density(fitted_at(n))]
        raise InvalidValue(
            f"the polynomial of degree {degree} goes negative where the distance is {edges[density.argmin()]:.3g} "
            f"times the height, so it is no density. Use `fit: none` or `fit: gaussian`"
            + (f", or a `degree` of {', '.join(others)}." if others else ".")
        )
    summed = np.append(0, np.cumsum(np.maximum(density, 0)))
    rank = (np.arange(_STEPS) + 0.5) / _STEPS * len(ascending)
    fitted = np.interp(rank[rank < len(near)] / len(near), summed / summed[-1], edges)
    return np.concatenate([fitted, far[rank[rank >= len(near)].astype(int) - len(near)]])

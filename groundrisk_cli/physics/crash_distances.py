"""The distribution of a crash's distance over its failure height. Lum et al. 2011, Eqs. 1-8, as corrected.

A "ratio" here is that distance over that height.
"""

import numpy as np

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.draws import Draws, SobolAxis
from groundrisk_cli.spec.distributions import Normal, Uncertain
from groundrisk_cli.spec.radial_event import Radial

_STEPS = 1 << 16  # values that stand for a smooth distribution
_TABULATED_SDS = 7  # of a normal, to either side
_CRASHES_PER_TERM = 10  # the fewest for each fitted number
_GAUSSIAN_TERMS = 2  # the mean and the standard deviation
_FITTED_SHARE = 0.99  # of the crashes, for a polynomial (Eq. 3)
_TOLERATED_DIP = 0.02  # of a polynomial's peak: a dip below zero this small is cut off, and is no error
_CURVE_POINTS = 2001  # at which a polynomial is tabulated
_SUGGESTED_DEGREES = range(2, 13)  # tried for the error message, where the chosen degree fails


def crash_draws(event: Radial, levels: Floats) -> tuple[Floats, Ints]:
    """At each of the probability `levels`, from 0 to 1: the ratio, and the row of the crash with the nearest ratio."""
    if event.crashes is None:
        assert event.distance is not None and event.reference_height
        distances, shares = _tabulated(event.distance)
        ratios = distances / event.reference_height
        return ratios[_indices_at(levels, ratios, shares, event)], np.zeros(len(levels), np.int64)
    observed = event.crashes.distance / event.crashes.height
    rows = np.argsort(observed, kind="stable")
    observed = observed[rows]
    if event.fit == "none":
        chosen = _indices_at(levels, observed, np.ones_like(observed), event)
        return observed[chosen], rows[chosen]
    ratios, shares = _fitted_ratios(observed, event)
    drawn = ratios[_indices_at(levels, ratios, shares, event)]
    return drawn, rows[np.searchsorted(_midpoints(observed), drawn)]


def _tabulated(value: Uncertain) -> tuple[Floats, Floats]:
    """Ascending values of a positive quantity, each with a weight in proportion to its probability."""
    if not (isinstance(value, Normal) and value.sd):
        return np.sort(Draws(_STEPS).of(value, SobolAxis.FIRST_FREE)), np.ones(_STEPS)
    least = max(value.mean - _TABULATED_SDS * value.sd, 0)
    values = _midpoints(np.linspace(least, value.mean + _TABULATED_SDS * value.sd, _STEPS + 1))
    return values, np.exp(-(((values - value.mean) / value.sd) ** 2) / 2)


def _midpoints(values: Floats) -> Floats:
    return (values[1:] + values[:-1]) / 2


def _indices_at(levels: Floats, ascending: Floats, shares: Floats, event: Radial) -> Ints:
    """Which of the ratios, whose probabilities are as their `shares`, lies at each probability level."""
    # Rotating a density about the failure, as Eqs. 7-8 do, weights each distance by itself.
    weights = shares * ascending if event.rotation == "paper" and ascending.max() else shares
    cumulative = np.cumsum(weights)
    total = cumulative[-1]
    return np.asarray(np.searchsorted(cumulative[:-1], levels * total))


def _furthest_fitted(ratios: Floats) -> float:
    return float(np.quantile(ratios, _FITTED_SHARE, method="lower"))


def _fitted_ratios(ascending: Floats, event: Radial) -> tuple[Floats, Floats]:
    """The event's fit to the observed ratios, as `_tabulated` gives it."""
    degree = event.degree or 0
    terms = _GAUSSIAN_TERMS if event.fit == "gaussian" else degree + 1
    fewest = _CRASHES_PER_TERM * terms
    if len(ascending) < fewest or not _furthest_fitted(ascending) > ascending.min():
        raise InvalidValue(
            f"{len(ascending):,} crashes are too few, or too alike, for this fit: it takes {fewest}. "
            "Add crashes, or take them as they are with `fit: none`."
        )
    if event.fit == "gaussian":
        return _tabulated(Normal(float(ascending.mean()), float(ascending.std(ddof=1))))
    return _polynomial_ratios(ascending, degree), np.ones(_STEPS)


def _polynomial_ratios(ascending: Floats, degree: int) -> Floats:
    """The furthest 1% of the crashes, which the paper drops, stay as they are."""
    end = _furthest_fitted(ascending)
    near = ascending[ascending <= end]
    far = ascending[ascending > end]
    edges = np.linspace(ascending.min(), end, _CURVE_POINTS)
    density = _polynomial_density(near, edges, degree)
    if not _is_density(density):
        raise _negative_density_error(near, edges, degree, len(ascending))

    cumulative = np.append(0, np.cumsum(np.maximum(density, 0)))
    total = cumulative[-1]
    rank = (np.arange(_STEPS) + 0.5) / _STEPS * len(ascending)
    is_near = rank < len(near)
    fitted = np.interp(rank[is_near] / len(near), cumulative / total, edges)
    kept = far[rank[~is_near].astype(int) - len(near)]
    return np.concatenate([fitted, kept])


def _polynomial_density(ratios: Floats, edges: Floats, degree: int) -> Floats:
    """A polynomial that is fitted to the histogram of the ratios, at the middle between each two `edges`."""
    bin_count = max(int(np.sqrt(len(ratios))), 2 * (degree + 1))
    counts, bins = np.histogram(ratios, bin_count, (edges[0], edges[-1]))
    polynomial = np.polynomial.Polynomial.fit(_midpoints(bins), counts, degree)
    return np.asarray(polynomial(_midpoints(edges)))


def _is_density(curve: Floats) -> bool:
    return bool(curve.min() >= -_TOLERATED_DIP * curve.max())


def _negative_density_error(ratios: Floats, edges: Floats, degree: int, crash_count: int) -> InvalidValue:
    lowest_at = edges[_polynomial_density(ratios, edges, degree).argmin()]
    supported = [other for other in _SUGGESTED_DEGREES if other < crash_count // _CRASHES_PER_TERM]
    working = [str(other) for other in supported if _is_density(_polynomial_density(ratios, edges, other))]
    advice = "Use `fit: none` or `fit: gaussian`"
    if working:
        advice += f", or a `degree` of {', '.join(working)}"
    return InvalidValue(
        f"the polynomial of degree {degree} goes negative where the distance is {lowest_at:.3g} "
        f"times the height, so it is no density. {advice}."
    )

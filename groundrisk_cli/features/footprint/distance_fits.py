"""Log-normal and skew-normal curves through the density of a distance. La Cour-Harbo 2020, Eqs. 27 and 28."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, owens_t

from groundrisk_cli.features.footprint.result import DistanceFits, FitQuality
from groundrisk_cli.physics.arrays import Floats

_BINS = 120
_TAIL = 5e-4  # the share of the impacts that lies past the last bin
_LEAST_RANGE = 0.01  # m that the bins span. No curve is fitted to distances that differ by less.
_LEAST_SPREAD = 1e-4  # the standard deviation over the mean, up to which no curve is fitted either
_MOST_SKEW = 50.0
_TINY = 1e-300  # m, in the place of a distance of 0, which has no logarithm


@dataclass(frozen=True)
class Distances:
    """The histogram of the distance from the failure to the impact, and the curves that were fitted to it."""

    edges: Floats  # of the bins, m
    density: Floats  # per m
    fits: DistanceFits
    curves: dict[str, Floats]  # by the name of each fit that was made: its density, per m


class _Distribution(NamedTuple):
    density: Floats  # per m
    cumulative: Floats


class _FitTerm(NamedTuple):
    """A term's first guess, and its bounds."""

    guess: float
    least: float = -np.inf
    most: float = np.inf


class _FittedCurve(NamedTuple):
    terms: list[float]
    quality: FitQuality
    density: Floats  # per m, at the middle of each bin


_SCALE = _FitTerm(guess=1, least=0.5, most=2)  # the paper's free factor C


def fitted_distances(distance: Floats, weights: Floats) -> Distances:
    """For distances [m] with their probabilities. The fit is least squares on the density, as in the paper."""
    mean = float(distance @ weights)
    sd = float(np.sqrt((distance - mean) ** 2 @ weights))
    nearest, furthest = np.quantile(distance, [0, 1 - _TAIL], weights=weights, method="inverted_cdf")
    shares, edges = np.histogram(distance, _BINS, (nearest, max(furthest, nearest + _LEAST_RANGE)), weights=weights)
    density = shares / np.diff(edges)
    if sd <= _LEAST_SPREAD * mean or furthest - nearest < _LEAST_RANGE:
        return Distances(edges, density, {"lognormal": None, "skew_normal": None}, {})

    lognormal = _fit(_lognormal, _lognormal_terms(mean, sd), edges, shares)
    skew_sign = 1.0 if (distance - mean) ** 3 @ weights >= 0 else -1.0
    skew_normal = _fit(_skew_normal, _skew_normal_terms(mean, sd, skew_sign), edges, shares)
    mu, sigma = lognormal.terms
    xi, omega, alpha = skew_normal.terms
    fits: DistanceFits = {
        "lognormal": {"mu": mu, "sigma": sigma, **lognormal.quality},
        "skew_normal": {"xi": xi, "omega": omega, "alpha": alpha, **skew_normal.quality},
    }
    return Distances(edges, density, fits, {"lognormal": lognormal.density, "skew_normal": skew_normal.density})


def _standard_normal_density(z: Floats) -> Floats:
    return np.asarray(np.exp(-z * z / 2) / np.sqrt(2 * np.pi))


def _lognormal(distance: Floats, mu: float, sigma: float) -> _Distribution:
    positive = np.maximum(distance, _TINY)
    z = (np.log(positive) - mu) / sigma
    return _Distribution(_standard_normal_density(z) / (positive * sigma), ndtr(z))


def _lognormal_terms(mean: float, sd: float) -> list[_FitTerm]:
    """The first guess has that mean and standard deviation."""
    sigma = float(np.sqrt(np.log1p((sd / mean) ** 2)))
    mu = np.log(mean) - sigma**2 / 2
    return [_FitTerm(mu), _FitTerm(sigma, least=1e-6, most=10)]


def _skew_normal(distance: Floats, xi: float, omega: float, alpha: float) -> _Distribution:
    z = (distance - xi) / omega
    density = 2 / omega * _standard_normal_density(z) * ndtr(alpha * z)
    return _Distribution(density, ndtr(z) - 2 * owens_t(z, alpha))


def _skew_normal_terms(mean: float, sd: float, skew_sign: float) -> list[_FitTerm]:
    """The first guess has an alpha of 1 or -1, at which the factors below give about that mean and deviation."""
    xi = _FitTerm(mean - 0.7 * skew_sign * sd)
    omega = _FitTerm(1.2 * sd, least=1e-3 * sd)
    alpha = _FitTerm(skew_sign, least=-_MOST_SKEW, most=_MOST_SKEW)
    return [xi, omega, alpha]


def _fit(form: Callable[..., _Distribution], terms: list[_FitTerm], edges: Floats, shares: Floats) -> _FittedCurve:
    """`form` takes distances, and then a value for each of `terms`."""
    from scipy.optimize import least_squares  # which is slow to import, and a report does without

    density = shares / np.diff(edges)
    middles = (edges[1:] + edges[:-1]) / 2

    def residuals(trial: Floats) -> Floats:
        *values, scale = trial
        return np.asarray((scale * form(middles, *values).density - density) / density.max())

    guess, least, most = np.array([*terms, _SCALE]).T
    solution = least_squares(residuals, guess, bounds=(least, most), x_scale="jac")
    *values, scale = solution.x.tolist()
    gaps = np.abs(form(edges[1:], *values).cumulative - np.cumsum(shares))
    quality: FitQuality = {
        "scale": scale,
        "error": float(gaps.max()),
        "rms_error": float(np.sqrt(np.mean(solution.fun**2))),
    }
    return _FittedCurve(values, quality, scale * form(middles, *values).density)

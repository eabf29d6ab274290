"""Log-normal and skew-normal curves through the density of a distance. La Cour-Harbo 2020, Eqs. 27 and 28."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, owens_t

from groundrisk_cli.physics.arrays import Floats

_BINS, _TAIL = 120, 5e-4  # the share that lies past the last bin
_NO_SPREAD = 1e-4  # sd over mean
_MOST_SKEW = 50.0


def _bell(z: Floats) -> Floats:
    return np.asarray(np.exp(-z * z / 2) / np.sqrt(2 * np.pi))


def _lognormal(x: Floats, mu: float, sigma: float) -> tuple[Floats, Floats]:
    z = (np.log(np.maximum(x, 1e-300)) - mu) / sigma
    return _bell(z) / (np.maximum(x, 1e-300) * sigma), ndtr(z)


def _skew_normal(x: Floats, xi: float, omega: float, alpha: float) -> tuple[Floats, Floats]:
    z = (x - xi) / omega
    return 2 / omega * _bell(z) * ndtr(alpha * z), ndtr(z) - 2 * owens_t(z, alpha)


@dataclass(frozen=True)
class Distances:
    edges: Floats  # m
    density: Floats  # per m
    fits: dict[str, dict[str, float] | None]  # None where every impact is equally far
    curves: dict[str, Floats]  # the fitted densities


def fitted_distances(distance: Floats, weights: Floats) -> Distances:
    """Least squares on the density, with a free scale C as in the paper."""
    from scipy.optimize import least_squares  # which is slow to import, and a report does without

    mean = float(distance @ weights)
    sd = float(np.sqrt((distance - mean) ** 2 @ weights))
    low, high = np.quantile(distance, [0, 1 - _TAIL], weights=weights, method="inverted_cdf")
    shares, edges = np.histogram(distance, _BINS, (low, max(high, low + 0.01)), weights=weights)
    density, middles = shares / np.diff(edges), (edges[1:] + edges[:-1]) / 2
    if sd <= _NO_SPREAD * mean or high - low < 0.01:
        return Distances(edges, density, {"lognormal": None, "skew_normal": None}, {})
    fits: dict[str, dict[str, float] | None] = {}
    curves = {}

    def fit(name: str, form: Callable[..., tuple[Floats, Floats]], **terms: tuple[float, float, float]) -> None:
        """Each term has its first guess, and its bounds."""
        guess, least, most = np.array([*terms.values(), (1, 0.5, 2)]).T
        found = least_squares(
            lambda p: (p[-1] * form(middles, *p[:-1])[0] - density) / density.max(),
            guess,
            bounds=(least, most),
            x_scale="jac",
        )
        *shape, scale = found.x.tolist()
        gap = np.abs(form(edges[1:], *shape)[1] - np.cumsum(shares)).max()
        errors = {"error": float(gap), "rms_error": float(np.sqrt(np.mean(found.fun**2)))}
        fits[name] = {**dict(zip(terms, shape, strict=True)), "scale": scale, **errors}
        curves[name] = scale * form(middles, *shape)[0]

    spread = float(np.sqrt(np.log1p((sd / mean) ** 2)))
    fit("lognormal", _lognormal, mu=(np.log(mean) - spread**2 / 2, -np.inf, np.inf), sigma=(spread, 1e-6, 10))
    lean = 1.0 if (distance - mean) ** 3 @ weights >= 0 else -1.0
    xi, omega = (mean - 0.7 * lean * sd, -np.inf, np.inf), (1.2 * sd, 1e-3 * sd, np.inf)
    fit("skew_normal", _skew_normal, xi=xi, omega=omega, alpha=(lean, -_MOST_SKEW, _MOST_SKEW))
    return Distances(edges, density, fits, curves)

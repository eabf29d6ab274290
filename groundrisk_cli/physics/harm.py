"""The probability that a person who is struck dies, by impact energy [J].

Each curve takes the energy, its own settings and the contact area, and ignores those that it does not need.
"""

import math
from collections.abc import Callable

import numpy as np

from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.draws import normal_cdf, normal_quantile
from groundrisk_cli.spec.harm import Blunt, Dalamagkidis, Harm

_TABLE_ENERGY = np.array([43.0, 66.0, 92.0, 114.0, 194.0])  # J. La Cour-Harbo 2019, Table 1
_TABLE_DEATHS = np.array([0.01, 0.10, 0.30, 0.50, 0.90])  # the probability at each of those energies
_AIS_SLOPE = 1.33  # the Abbreviated Injury Scale (AIS) is 1.33 BC + 0.6, where BC is the blunt criterion
_AIS_OFFSET = 0.6  # in that line
_CM_PER_M = 100
_LEAST_ENERGY = 1e-12  # J, so that its logarithm is finite
_LARGEST_EXPONENT = 600  # so that exp() does not overflow


def blunt(energy: Floats, harm: Blunt, contact_area: float) -> Floats:
    """The blunt criterion of la Cour-Harbo 2019, Eq. 8, for a disc of `contact_area` [m2], through the AIS."""
    diameter_cm = 2 * _CM_PER_M * math.sqrt(contact_area / math.pi)
    wall_cm = harm.wall_coefficient * harm.body_mass ** (1 / 3)  # the thickness of the body wall
    criterion = np.log(energy / (harm.body_mass ** (1 / 3) * wall_cm * diameter_cm))
    injury_level = _AIS_SLOPE * criterion + _AIS_OFFSET
    return np.asarray(np.interp(injury_level, harm.ais.levels, harm.ais.deaths))


def area_weighted_energy(energy: Floats, *_: object) -> Floats:
    """Linear in probit against ln E through Table 1 of la Cour-Harbo 2019, with the end segments extended."""
    log_energy = np.log(energy)
    nodes = np.log(_TABLE_ENERGY)
    probits = normal_quantile(_TABLE_DEATHS)
    slopes = np.diff(probits) / np.diff(nodes)
    segment = np.searchsorted(nodes[1:-1], log_energy)
    return normal_cdf(probits[segment] + slopes[segment] * (log_energy - nodes[segment]))


def certain(energy: Floats, *_: object) -> Floats:
    """Everyone who is struck dies, as Lum et al. 2011 and Avanzini and Martinez 2019 assume."""
    return np.ones_like(energy)


def dalamagkidis(energy: Floats, harm: Dalamagkidis, *_: object) -> Floats:
    """Dalamagkidis 2008, or its corrected form. With no shelter both become a step at `beta`."""
    if harm.shelter == 0:
        return (energy > harm.beta).astype(float)
    exponent = 1 / (4 * harm.shelter) if harm.form == "2008" else 3 / harm.shelter
    # (beta / energy) ** exponent
    power: Floats = np.exp(np.minimum(exponent * np.log(harm.beta / energy), _LARGEST_EXPONENT))
    spread = math.sqrt(harm.alpha / harm.beta)
    if harm.form == "2008":
        return 1 / (1 + spread * power)
    correction = np.minimum(power, 1)  # the corrected form's k, which makes energies below beta harmless
    return np.asarray((1 - correction) / (1 - 2 * correction + spread * power))


_CURVES: dict[str, Callable[..., Floats]] = {
    "blunt": blunt,
    "energy": area_weighted_energy,
    "certain": certain,
    "dalamagkidis": dalamagkidis,
}


def fatality_probability(energy: Floats, harm: Harm, contact_area: float | None) -> Floats:
    """The probability of death at each `energy` [J], by the curve of `harm`. Only `blunt` needs `contact_area` [m2]."""
    curve = _CURVES[harm.model]
    return curve(np.maximum(energy, _LEAST_ENERGY), harm, contact_area)

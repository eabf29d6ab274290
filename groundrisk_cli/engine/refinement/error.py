"""The numerical error of a figure, from the scatter of its replicates.

The draws of a footprint are cut into equal runs, and each run gives the figure by itself. The runs of one Sobol
sequence fill each other's gaps, so their mean is better than that of independent runs. The interval errs wide.
"""

import math

import numpy as np

from groundrisk_cli.physics.arrays import Floats

REPLICATES = 8
TOLERANCE = 0.005  # the share of an event's risk to which it is refined
CROWD_TOLERANCE = 0.05  # the same for the risk to one crowd
INDIVIDUAL_TOLERANCE = 0.03  # the same for the highest individual risk
_STUDENT_T = 2.365  # for 95%, with one degree of freedom fewer than there are replicates


def half_width(replicates: Floats, axis: int = -1) -> Floats:
    """Of the 95% interval of their mean, along that axis."""
    return np.asarray(_STUDENT_T * replicates.std(axis=axis, ddof=1, dtype=float) / math.sqrt(REPLICATES))


def as_share(error: Floats, value: Floats) -> Floats:
    """An error over its figure; 0 where the figure is 0."""
    return np.divide(error, value, out=np.zeros(np.shape(value)), where=value > 0)

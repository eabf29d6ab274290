"""Second-order maps from metres around an aircraft to the columns and rows of a chart.

They carry the chart's rotation, scale, shear and curvature, so that no impact needs a projection of its own. For an
offset of a metres along the leg and r metres to its right, the five terms multiply a, r, a2, ar and r2.
"""

import numpy as np

from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.charts import Chart
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import travel

LINEAR_TERMS = slice(0, 2)  # of a and r
SQUARE_TERMS = slice(2, 5)  # of a2, ar and r2

_TERM_ORDERS = np.array([1, 1, 2, 2, 2])
_STENCIL_STEP = 500.0  # m
# The points that are projected exactly, in steps along the leg and to its right.
_STENCIL = np.array([(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1)], dtype=float)


def local_maps(states: Segments, chart: Chart) -> Floats:
    """The terms around each state, by finite differences: (state, col or row, term)."""
    along, right = _STENCIL.T
    bearing = np.degrees(np.arctan2(right, along))
    distance = np.hypot(along, right) * _STENCIL_STEP
    lon, lat, _ = travel(states.lon[:, None], states.lat[:, None], states.azimuth[:, None] + bearing, distance)
    on_chart = np.stack(chart.index(lon, lat), axis=1)
    from_aircraft = on_chart[..., 1:] - on_chart[..., :1]
    ahead, behind, starboard, port, ahead_starboard, behind_port = np.moveaxis(from_aircraft, -1, 0)

    along_term = (ahead - behind) / 2
    right_term = (starboard - port) / 2
    along_squared = (ahead + behind) / 2
    right_squared = (starboard + port) / 2
    mixed = (ahead_starboard + behind_port) / 2 - along_squared - right_squared
    per_step = np.stack([along_term, right_term, along_squared, mixed, right_squared], axis=-1)
    return np.asarray(per_step / _STENCIL_STEP**_TERM_ORDERS)

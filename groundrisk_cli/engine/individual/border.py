"""The corners of controlled ground that lie nearest to the thick of the impacts.

A small notch in that ground gets too few of a survey's impacts to stand out by itself.
"""

import numpy as np
import shapely

from groundrisk_cli.engine.areas.canvas import Shape
from groundrisk_cli.engine.individual.candidates import Candidate, are_apart
from groundrisk_cli.physics.arrays import Singles

_NEIGHBOURS = 64  # impacts, by which a corner is judged
_MOST = 3  # candidates
_SCALE = 1 / 4  # of the distance to the furthest of those impacts


def corner_candidates(controlled: Shape, impacts: Singles) -> list[Candidate]:
    """The best first. The impacts are those on any ground, and are as in `candidates`."""
    from scipy.spatial import KDTree

    x, y, risk, area = impacts
    if len(x) < _NEIGHBOURS:
        return []
    corners = np.unique(shapely.get_coordinates(controlled), axis=0)
    tree = KDTree(np.column_stack([x, y]), balanced_tree=False, compact_nodes=False)
    distances, nearest = tree.query(corners, _NEIGHBOURS)
    radius = distances[:, -1]
    scores = (risk * area)[nearest].sum(axis=1) / np.maximum(np.pi * radius**2, area[nearest].mean(axis=1))
    chosen: list[Candidate] = []
    for index in np.argsort(-scores, kind="stable"):
        east, north = corners[index].tolist()
        candidate = Candidate(east, north, float(_SCALE * radius[index]), float(scores[index]))
        if all(are_apart(candidate, other) for other in chosen):
            chosen.append(candidate)
        if len(chosen) == _MOST:
            break
    return chosen

"""Takes controlled ground out of a lattice, and keeps what shows the error of that."""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.ground.lattice import Lattice
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.physics.arrays import Floats

_FULL_NODE = 0.99  # a node with a larger share of its ground controlled is all controlled


@dataclass
class Clearing:
    """What is amiss at the nodes after the zones so far, in people per m2."""

    misfit: Floats  # by row, column and layer: what is left over what should be, since no node can go below 0
    scatter: Floats  # by row and column: the chance error of judging each parcel's people from one point

    def clear(self, layers: Floats, cover: Floats, lattice: Lattice, lon: Floats, lat: Floats, people: Floats) -> None:
        """Takes out of `layers` the `people` in the parcels of a zone, which has that `cover` of each node."""
        removed = lattice.deposit(lon, lat, people) / lattice.nonzero_area
        should_be_left = layers[..., Layer.PEOPLE] - removed
        _clear_nodes(layers, cover, removed)
        self.misfit[..., Layer.PEOPLE] += layers[..., Layer.PEOPLE] - should_be_left
        # Classes of land cover stay on a node that is only partly controlled.
        self.misfit[..., len(Layer) :] += layers[..., len(Layer) :] * cover[..., None]
        every_other = (-1.0) ** np.arange(len(people))
        self.scatter += lattice.deposit(lon, lat, every_other * people) / lattice.nonzero_area
        self.scatter[cover > _FULL_NODE] = 0


def _clear_nodes(layers: Floats, controlled_share: Floats, removed: Floats) -> None:
    """Takes controlled ground out of a lattice's layers. `removed` is the people per m2 that each node loses."""
    people = layers[..., Layer.PEOPLE]
    kept_share = np.divide(np.maximum(people - removed, 0), people, out=np.ones_like(people), where=people > 0)
    is_all_controlled = controlled_share > _FULL_NODE
    densities = layers[..., : Layer.OUTSIDE]
    shares_of_ground = layers[..., Layer.OUTSIDE : len(Layer)]
    groups = layers[..., len(Layer) :]
    densities *= np.where(is_all_controlled, 0, kept_share)[..., None]
    shares_of_ground *= np.where(is_all_controlled, 0, 1 - controlled_share)[..., None]
    groups[is_all_controlled] = 0

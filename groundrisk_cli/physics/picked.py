"""Some of the draws of some states, taken out for work that the rest do not need."""

import numpy as np

from groundrisk_cli.physics.arrays import Flags, Singles
from groundrisk_cli.physics.failure_state import Launch


class Picked:
    """The draws where a (state, draw) flag is set. Taken out, they are the draws of a single row."""

    def __init__(self, where: Flags) -> None:
        self.places = np.flatnonzero(where)  # ascending, in the flattened array
        self._draws = self.places % where.shape[1]

    def __len__(self) -> int:
        return len(self.places)

    def of(self, values: Singles) -> Singles:
        """Their row, from an array with a row for each state or one for all."""
        has_states = values.ndim > 1 and len(values) > 1
        return values.take(self.places if has_states else self._draws)[None]

    def of_launch(self, launch: Launch) -> Launch:
        """Their launch."""
        return Launch(self.of(launch.height), self.of(launch.airspeed), self.of(launch.sink))

    def put(self, row: Singles | Flags, into: Singles | Flags) -> None:
        """Writes their row back into a (state, draw) array."""
        into.put(self.places, row)

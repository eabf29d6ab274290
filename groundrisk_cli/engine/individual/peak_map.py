"""The individual risk around its highest point, on cells that are fine enough to show that point."""

from dataclasses import dataclass

from groundrisk_cli.physics.arrays import Floats


@dataclass(frozen=True)
class PeakMap:
    """A square of cells on the flights' frame, each with the risk at its middle. Lengths are in m."""

    x: float  # of the middle of the middle cell
    y: float
    cell: float
    risk: Floats  # by row and column. Rows run north. It is NaN on ground that was not searched

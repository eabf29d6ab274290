"""Names for the kinds of array that pass between layers."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]  # one value a draw: half the memory and twice the vector width
Complexes = NDArray[np.complex128]  # places on a plane
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def empty_singles(count: int, like: Singles) -> list[Singles]:
    """`count` unset arrays with the shape of `like`, for a kernel to fill."""
    return [np.empty_like(like) for _ in range(count)]

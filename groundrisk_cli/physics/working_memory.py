"""Working memory for kernels that take a block of draws at a time."""

import numpy as np

from groundrisk_cli.physics.arrays import Singles

_CACHE_LINE = 64  # bytes


def working_memory(size: int) -> Singles:
    """So many zeros, from the start of a cache line. A vector that straddles two lines takes twice as long to move."""
    room = np.zeros(size + _CACHE_LINE, np.float32)
    first = -room.ctypes.data % _CACHE_LINE // room.itemsize
    return room[first : first + size]

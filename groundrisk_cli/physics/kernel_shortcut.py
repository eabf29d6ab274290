"""Loads a cached kernel without Numba's compiler, which saves a seventh of a run.

This is the only use of Numba's internals. It is tried only on releases that were tested with it, because a missing
symbol would end the process and raise nothing. Any other release, and any exception, gives Numba's own way.
"""

from contextlib import suppress
from typing import Any

import numba

NEWEST_TESTED = (0, 68)  # raise it when the tests pass with a newer Numba


def skip_the_compiler(dispatcher: Any) -> None:
    """Makes the cache of a Numba dispatcher load kernels directly, where that is known to work."""
    with suppress(Exception):
        major, minor, *_ = numba.__version__.split(".")
        if (int(major), int(minor)) > NEWEST_TESTED:
            return
        from numba.core.runtime import rtsys

        cache = dispatcher._cache
        load_with_the_compiler = cache.load_overload

        def load(signature: Any, context: Any) -> Any:
            try:
                rtsys.initialize(context)
                return cache._load_overload(signature, context)
            except Exception:
                return load_with_the_compiler(signature, context)

        cache.load_overload = load

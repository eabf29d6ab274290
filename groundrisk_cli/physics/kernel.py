"""The decorator for Numba kernels: compiled once, cached, and free to run on any thread.

Numba notices changes to a kernel's own file only. So a kernel uses only the helpers and
the constants of that file.
"""

import contextlib
import functools
import threading
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from groundrisk_cli.physics.kernel_shortcut import skip_the_compiler

F = TypeVar("F", bound=Callable[..., Any])

# NaN and infinity keep their meaning, so that a fault shows in the result.
_FAST_MATH = {"contract", "arcp", "nsz", "afn", "reassoc"}
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": _FAST_MATH}


def kernel(function: F) -> F:
    """A cache that is damaged, full or out of reach costs a compile, never the run."""
    dispatchers = _dispatchers(function)
    current = next(dispatchers)
    lock = threading.Lock()

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal current
        while True:
            tried = current
            try:
                return tried(*arguments)
            except Exception as error:
                # Kernels add to their outputs, so one that has begun is never run again.
                if _may_have_begun(tried, arguments, error):
                    raise
                with lock:
                    if current is tried:
                        current = next(dispatchers, tried)
                    if current is tried:
                        raise

    return cast(F, call)


def _dispatchers(function: Callable[..., Any]) -> Iterator[Any]:
    """Each is for when the one before has failed."""
    jit = functools.partial(numba.njit, function, **_OPTIONS)
    with contextlib.suppress(RuntimeError, OSError):  # no folder is writable
        cached = jit(cache=True)
        skip_the_compiler(cached)
        yield cached
        emptied = jit(cache=True)
        emptied.recompile()  # which drops what the cache holds
        yield emptied
    yield jit()


def _may_have_begun(dispatcher: Any, arguments: tuple[Any, ...], error: Exception) -> bool:
    if isinstance(error, OSError):  # only the cache touches a file
        return False
    return tuple(map(numba.typeof, arguments)) in dispatcher.signatures


def helper(function: F) -> F:
    """For the kernels of its own file to call. It is cached as a part of them."""
    return cast(F, numba.njit(function, **_OPTIONS))


def inlined(function: F) -> F:
    """A helper that is copied into each kernel that calls it."""
    return cast(F, numba.njit(inline="always", error_model="numpy")(function))


@contextlib.contextmanager
def on_first_compile(callback: Callable[[], None]) -> Iterator[None]:
    """Calls back once, if a kernel is not in the cache."""
    pending = [callback]

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            while pending:
                pending.pop()()

        def on_end(self, _: object) -> None:
            """Nothing to say."""

    with event.install_listener("numba:compile", Listener()):
        yield

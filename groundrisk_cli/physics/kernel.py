"""The decorator for Numba kernels: compiled once, cached, and free to run on any thread.

Numba notices changes to a kernel's own file only. So a kernel uses only the helpers and
the constants of that file.

Kernels here loop over `s`, a state of the flight, and `d`, a draw. They are compiled with fast maths, so even
a change in the order of their statements can change the last bit of a result.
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
    """Compiles the function at its first call. A damaged, full or unreachable cache costs a compile, never the run."""
    dispatchers = _dispatchers(function)
    current = None  # until the first call, since most runs use few of the kernels that they import
    lock = threading.Lock()

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal current
        if current is None:
            with lock:
                current = current or next(dispatchers)
        while True:
            tried = current
            try:
                return tried(*arguments)
            except Exception as error:
                # Kernels add to their outputs, so one that has begun is never run again.
                if _may_have_begun(tried, arguments, error):
                    raise
                with lock:
                    if current is tried:  # else another thread has moved on already
                        current = next(dispatchers, tried)
                    if current is tried:  # there is none left to try
                        raise

    return cast(F, call)


def _dispatchers(function: Callable[..., Any]) -> Iterator[Any]:
    """The function with its cache, with an emptied cache, and with none. Each is for when the one before fails."""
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
    signature = tuple(map(numba.typeof, arguments))
    return signature in dispatcher.signatures  # it was compiled, so the error may be the kernel's own


def helper(function: F) -> F:
    """Compiles a function for the kernels of its own file to call. It is cached as a part of them."""
    return cast(F, numba.njit(function, **_OPTIONS))


def inlined(function: F) -> F:
    """A helper that is copied into each kernel that calls it."""
    return cast(F, numba.njit(inline="always", error_model="numpy")(function))


@contextlib.contextmanager
def on_first_compile(callback: Callable[[], None]) -> Iterator[None]:
    """Calls back once, if a kernel is not in the cache."""
    pending = [callback]

    class CompileListener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            while pending:
                notify = pending.pop()
                notify()

        def on_end(self, _: object) -> None:
            """Numba requires this method, but only the start is of interest."""

    with event.install_listener("numba:compile", CompileListener()):
        yield

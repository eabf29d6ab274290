"""The threads that run kernels.

Kernels release the GIL, and work is cut into the same tasks whatever the number of threads, so the
count changes no digit. Numba's own thread pools are not used: each is unsafe either in a forked
process or when two Python threads call it.
"""

import ctypes
import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from types import TracebackType
from typing import TypeVar

import numpy as np

T = TypeVar("T")
R = TypeVar("R")
Wait = Callable[[], None]  # returns when some tasks are done, and raises what they raised

_MOST_AUTOMATIC = 16  # threads
_TASKS_A_THREAD = 3  # that `map` has under way
_LARGE_BLOCK = 30 << 20  # bytes
_M_TRIM_THRESHOLD = -1  # from malloc.h
_M_MMAP_THRESHOLD = -3  # from malloc.h


def available_threads() -> int:
    """The threads to use if the user states no number: one for each core that this process may use, up to 16."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_AUTOMATIC)


def _keep_freed_memory() -> None:
    """Otherwise glibc hands each task's arrays back, and faulting them in again takes as long as the kernels."""
    np.empty(_LARGE_BLOCK, np.uint8)  # freeing it raises glibc's thresholds
    if sys.platform == "linux" and "MALLOC_TRIM_THRESHOLD_" in os.environ:  # Dask sets this, which fixes them
        with suppress(AttributeError):
            mallopt = ctypes.CDLL(None).mallopt
            mallopt(_M_MMAP_THRESHOLD, _LARGE_BLOCK)
            mallopt(_M_TRIM_THRESHOLD, 2 * _LARGE_BLOCK)


class Threads:
    """A pool of threads, for a `with` block. With one thread, each task runs at once on the calling thread."""

    def __init__(self, threads: int | None) -> None:
        if threads is not None and threads < 1:
            raise ValueError("threads must be 1 or more")
        _keep_freed_memory()
        self.threads = threads or available_threads()
        self._pool = ThreadPoolExecutor(self.threads) if self.threads > 1 else None

    def start(self, task: Callable[[T], None], items: Iterable[T]) -> Wait:
        """Runs `task` on each item. Returns a function that waits for them all."""
        futures = []
        for item in items:
            if self._pool:
                futures.append(self._pool.submit(task, item))
            else:
                task(item)

        def wait() -> None:
            for future in futures:
                future.result()

        return wait

    def run(self, task: Callable[[T], None], items: Iterable[T]) -> None:
        """Runs `task` on each item, and waits for them all."""
        wait = self.start(task, items)
        wait()

    def map(self, task: Callable[[T], R], items: Iterable[T]) -> Iterator[tuple[T, R]]:
        """Each item with what `task` gives for it, in their order. Only a few are under way, so memory is bounded."""
        if self._pool is None:
            yield from ((item, task(item)) for item in items)
            return
        under_way: deque[tuple[T, Future[R]]] = deque()
        for item in items:
            under_way.append((item, self._pool.submit(task, item)))
            if len(under_way) > _TASKS_A_THREAD * self.threads:
                oldest, future = under_way.popleft()
                yield oldest, future.result()
        yield from ((item, future.result()) for item, future in under_way)

    def aside(self, job: Callable[[], R]) -> Callable[[], R]:
        """Gives one thread a long job, which must not use this pool. Returns a function that waits for its result."""
        return self._pool.submit(job).result if self._pool else job

    def __enter__(self) -> "Threads":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)


def batches(count: int, size: int) -> list[slice]:
    """Slices of at most `size` items that together cover `count` items, in order."""
    return [slice(first, min(first + size, count)) for first in range(0, count, size)]

"""Pools of worker processes that never outlive the command. Workers import this file, so it imports nothing heavy."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

_MOST_ON_WINDOWS = 61  # ProcessPoolExecutor's own limit
_PAUSE = 0.5  # s between looks at whether the parent lives


def process_pool(count: int, start_method: str, prepare: Callable[[], None] | None = None) -> ProcessPoolExecutor:
    """A pool of `count` worker processes, each of which calls `prepare` first."""
    if sys.platform == "win32":
        count = min(count, _MOST_ON_WINDOWS)
    return ProcessPoolExecutor(count, multiprocessing.get_context(start_method), _start_worker, (prepare,))


def _start_worker(prepare: Callable[[], None] | None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent
    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    if prepare:
        prepare()


def _end_with_the_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    if sys.platform == "win32":  # where an orphan keeps the number of its dead parent
        parent.join()
    else:  # where `join` would also wait for every later fork of the parent
        while os.getppid() == parent.pid:
            time.sleep(_PAUSE)
    os._exit(1)

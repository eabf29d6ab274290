"""Runs jobs side by side: in processes on this machine, or on the workers of a Dask scheduler."""

import contextlib
import importlib.util
import logging
import multiprocessing
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from groundrisk_cli.diagnostics.errors import InputError, Where, input_error, quoted
from groundrisk_cli.engine.parallel.processes import process_pool
from groundrisk_cli.engine.parallel.threads import available_threads
from groundrisk_cli.version import __version__

T = TypeVar("T")
Job = Callable[[int], T]  # takes the number of threads that it may use, and can be pickled
_TO_CONNECT, _FOR_A_WORKER, _SILENCE = 4, 15, 60  # s
_ONE_AT_A_TIME = threading.Lock()  # neither GDAL's nor HDF5's handles may be shared by threads


@dataclass(frozen=True)
class Failure:
    reasons: list[str]
    is_bad_input: bool = False


def _guarded(job: Job[T], threads: int, folder: Path, version: str) -> T | Failure:
    """Paths mean what they meant where the command was given."""
    if version != __version__:
        return Failure([f"a worker has groundrisk {__version__}, not {version}. Install one release everywhere."])
    if not folder.is_dir():
        return Failure([f"a worker cannot see {folder}. Give the workers the same files at the same paths."], True)
    try:
        with _ONE_AT_A_TIME, contextlib.chdir(folder):
            return job(threads)
    except InputError as error:
        return Failure([str(problem) for problem in error.problems], True)
    except Exception as error:
        return Failure([f"{type(error).__name__}: {error}"])


def run_jobs(jobs: Sequence[Job[T]], threads: int | None, scheduler: str | None) -> Iterator[tuple[int, T | Failure]]:
    """Each job's place and result, as they finish."""
    cores = threads or available_threads()
    if scheduler:
        yield from _on_a_cluster(jobs, scheduler, threads or 1)
    elif cores == 1 or len(jobs) < 2:
        yield from ((place, _guarded(job, cores, Path.cwd(), __version__)) for place, job in enumerate(jobs))
    else:
        waiting = list(range(len(jobs)))[::-1]
        while waiting:
            # When a process dies, all that was running is lost. Each is tried alone, to find the one that kills.
            for place in (yield from _in_processes(jobs, waiting, min(cores, len(waiting)))):
                if (yield from _in_processes(jobs, [place], 1)):
                    yield place, Failure(["its process died twice. It may need more memory than there is."])


def _in_processes(jobs: Sequence[Job[T]], waiting: list[int], count: int) -> Any:
    """Yields results, taking jobs from the end of `waiting`. Returns those that a dead process took with it."""
    # A fork has the imports already, and needs no guard in the user's script.
    pool = process_pool(count, "fork" if sys.platform == "linux" else "spawn")
    before = set(multiprocessing.active_children())
    running: dict[Future[T | Failure], int] = {}
    try:
        while waiting or running:
            while waiting and len(running) < 2 * count:
                future = pool.submit(_guarded, jobs[waiting[-1]], 1, Path.cwd(), __version__)
                running[future] = waiting.pop()
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running[future], future.result()
                del running[future]
    except BrokenProcessPool:
        return list(running.values())
    finally:
        for process in set(multiprocessing.active_children()) - before if running else ():
            process.kill()
        pool.shutdown(cancel_futures=True)
    return []


def require_dask() -> None:
    if importlib.util.find_spec("distributed") is None:
        raise input_error(Where("--scheduler"), "needs Dask. In groundrisk's folder, run: pip install '.[cluster]'")


def _on_a_cluster(jobs: Sequence[Job[T]], address: str, threads: int) -> Iterator[tuple[int, T | Failure]]:
    require_dask()
    from distributed import Client, KilledWorker

    where = Where("--scheduler")
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=_TO_CONNECT, set_as_default=False)
    except Exception as error:  # Dask raises many kinds
        fault = " ".join(str(error).split())[:150].rstrip(".")
        raise input_error(
            where, f"no scheduler answers at {quoted(address)}: {fault}. Check it, such as tcp://host:8786."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, _FOR_A_WORKER)
        except TimeoutError:
            raise input_error(
                where, f"{quoted(address)} has no workers. Start some with `dask worker {address}`."
            ) from None
        pool, waiting, seen = client.get_executor(pure=False), list(range(len(jobs)))[::-1], time.monotonic()
        running: dict[Future[T | Failure], int] = {}
        try:
            while waiting or running:
                workers = sum(client.nthreads().values())
                seen = time.monotonic() if workers else seen
                if time.monotonic() > seen + _SILENCE:
                    raise OSError
                while waiting and len(running) < 8 * max(workers, 1):
                    future = pool.submit(_guarded, jobs[waiting[-1]], threads, Path.cwd(), __version__)
                    running[future] = waiting.pop()
                for future in wait(running, 2, FIRST_COMPLETED).done:
                    if future.cancelled():
                        raise OSError
                    raised = future.exception()
                    reason = (
                        "it killed several workers" if isinstance(raised, KilledWorker) else f"on a worker: {raised!r}"
                    )
                    yield running.pop(future), Failure([reason]) if raised else future.result()
        except (OSError, RuntimeError):
            raise OSError(
                f"the scheduler at {address}, or all of its workers, was lost. Run the same command again"
            ) from None

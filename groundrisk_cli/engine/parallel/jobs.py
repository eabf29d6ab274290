"""Runs jobs side by side: in processes on this machine, or on the workers of a Dask scheduler."""

import contextlib
import importlib.util
import logging
import multiprocessing
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from groundrisk_cli.diagnostics.errors import InputError, Where, input_error, quoted
from groundrisk_cli.engine.parallel.processes import process_pool
from groundrisk_cli.engine.parallel.threads import available_threads
from groundrisk_cli.version import __version__

if TYPE_CHECKING:  # Dask is optional, and slow to import
    from distributed import Client

T = TypeVar("T")
Job = Callable[[int], T]  # takes the number of threads that it may use, and can be pickled

_CONNECT_TIMEOUT = 4  # s for the scheduler to answer
_FIRST_WORKER_TIMEOUT = 15  # s for a first worker to join it
_NO_WORKERS_TIMEOUT = 60  # s without any worker, after which the cluster counts as lost
_POLL_INTERVAL = 2  # s between counts of the cluster's workers
_JOBS_A_PROCESS = 2  # that are submitted at one time
_JOBS_A_CLUSTER_THREAD = 8  # that are submitted at one time
_LONGEST_FAULT = 150  # characters of Dask's own message that are shown
_ONE_AT_A_TIME = threading.Lock()  # neither GDAL's nor HDF5's handles may be shared by threads


@dataclass(frozen=True)
class JobFailure:
    """What a job gives in place of its result if it does not finish."""

    reasons: list[str]
    is_bad_input: bool = False  # whether the user can mend it


def run_jobs(
    jobs: Sequence[Job[T]], threads: int | None, scheduler: str | None
) -> Iterator[tuple[int, T | JobFailure]]:
    """Each job's index and result, as they finish. `scheduler` is the address of a Dask scheduler."""
    cores = threads or available_threads()
    if scheduler:
        yield from _on_a_cluster(jobs, scheduler, threads or 1)
    elif cores == 1 or len(jobs) < 2:
        for index, job in enumerate(jobs):
            yield index, _run_guarded(job, cores, Path.cwd(), __version__)
    else:
        yield from _in_processes(jobs, cores)


def _run_guarded(job: Job[T], threads: int, folder: Path, version: str) -> T | JobFailure:
    """Runs a job in the `folder` where the command was given, so that its paths mean the same on any worker."""
    if version != __version__:
        return JobFailure([f"a worker has groundrisk {__version__}, not {version}. Install one release everywhere."])
    if not folder.is_dir():
        reason = f"a worker cannot see {folder}. Give the workers the same files at the same paths."
        return JobFailure([reason], is_bad_input=True)
    try:
        with _ONE_AT_A_TIME, contextlib.chdir(folder):
            return job(threads)
    except InputError as error:
        return JobFailure([str(problem) for problem in error.problems], is_bad_input=True)
    except Exception as error:
        return JobFailure([f"{type(error).__name__}: {error}"])


def _in_processes(jobs: Sequence[Job[T]], cores: int) -> Iterator[tuple[int, T | JobFailure]]:
    waiting = list(reversed(range(len(jobs))))
    while waiting:
        lost = yield from _until_a_process_dies(jobs, waiting, min(cores, len(waiting)))
        # When a process dies, all that was running is lost. Each is tried alone, to find the one that kills.
        for index in lost:
            lost_again = yield from _until_a_process_dies(jobs, [index], 1)
            if lost_again:
                yield index, JobFailure(["its process died twice. It may need more memory than there is."])


def _until_a_process_dies(
    jobs: Sequence[Job[T]], waiting: list[int], processes: int
) -> Generator[tuple[int, T | JobFailure], None, list[int]]:
    """Yields results, taking jobs from the end of `waiting`. Returns those that a dead process took with it."""
    # A fork has the imports already, and needs no guard in the user's script.
    pool = process_pool(processes, "fork" if sys.platform == "linux" else "spawn")
    other_children = set(multiprocessing.active_children())
    running: dict[Future[T | JobFailure], int] = {}
    try:
        while waiting or running:
            while waiting and len(running) < _JOBS_A_PROCESS * processes:
                future = pool.submit(_run_guarded, jobs[waiting[-1]], 1, Path.cwd(), __version__)
                running[future] = waiting.pop()
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running[future], future.result()
                del running[future]
    except BrokenProcessPool:
        return list(running.values())
    finally:
        if running:
            for process in set(multiprocessing.active_children()) - other_children:
                process.kill()
        pool.shutdown(cancel_futures=True)
    return []


def _on_a_cluster(jobs: Sequence[Job[T]], address: str, threads: int) -> Iterator[tuple[int, T | JobFailure]]:
    where = Where("--scheduler")
    with _connect(address, where) as client:
        try:
            client.wait_for_workers(1, _FIRST_WORKER_TIMEOUT)
        except TimeoutError:
            raise input_error(
                where, f"{quoted(address)} has no workers. Start some with `dask worker {address}`."
            ) from None
        try:
            yield from _on_workers(jobs, client, threads)
        except (OSError, RuntimeError):
            raise OSError(
                f"the scheduler at {address}, or all of its workers, was lost. Run the same command again"
            ) from None


def _connect(address: str, where: Where) -> "Client":
    if importlib.util.find_spec("distributed") is None:
        raise input_error(where, "needs Dask. In groundrisk's folder, run: pip install '.[cluster]'")
    from distributed import Client

    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        return Client(address, timeout=_CONNECT_TIMEOUT, set_as_default=False)
    except Exception as error:  # Dask raises many kinds
        fault = " ".join(str(error).split())[:_LONGEST_FAULT].rstrip(".")
        raise input_error(
            where, f"no scheduler answers at {quoted(address)}: {fault}. Check it, such as tcp://host:8786."
        ) from None


def _on_workers(jobs: Sequence[Job[T]], client: "Client", threads: int) -> Iterator[tuple[int, T | JobFailure]]:
    """Raises `OSError` if the scheduler or all of its workers are lost."""
    pool = client.get_executor(pure=False)
    waiting = list(reversed(range(len(jobs))))
    running: dict[Future[T | JobFailure], int] = {}
    workers_last_seen = time.monotonic()
    while waiting or running:
        cluster_threads = sum(client.nthreads().values())
        if cluster_threads:
            workers_last_seen = time.monotonic()
        if time.monotonic() > workers_last_seen + _NO_WORKERS_TIMEOUT:
            raise OSError
        while waiting and len(running) < _JOBS_A_CLUSTER_THREAD * max(cluster_threads, 1):
            future = pool.submit(_run_guarded, jobs[waiting[-1]], threads, Path.cwd(), __version__)
            running[future] = waiting.pop()
        for future in wait(running, _POLL_INTERVAL, FIRST_COMPLETED).done:
            if future.cancelled():
                raise OSError
            yield running.pop(future), _worker_result(future)


def _worker_result(future: Future[T | JobFailure]) -> T | JobFailure:
    from distributed import KilledWorker

    error = future.exception()
    if isinstance(error, KilledWorker):
        return JobFailure(["it killed several workers"])
    if error:
        return JobFailure([f"on a worker: {error!r}"])
    return future.result()

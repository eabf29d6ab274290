"""Runs the installed command in forks of a process that has its imports done, which saves two seconds a call.

It runs no command itself, so each fork starts clean. Each line of input is a call, answered with its exit code.
"""

import gc
import importlib
import json
import os
import runpy
import signal
import sys
from contextlib import suppress
from pathlib import Path

from groundrisk_cli.cli.without_dask import hide_dask

# With all that they import.
MODULES = (
    "groundrisk_cli.cli.app",
    "groundrisk_cli.cli.batch",
    "groundrisk_cli.cli.study",
    "jinja2",
    "scipy.fft",
    "scipy.special",
    "shapely",
    "pydantic.type_adapter",
    "numba.cpython.charseq",
)


def serve():
    """Returns in a child only, with its call."""
    hide_dask()
    for name in MODULES:
        with suppress(ImportError):  # the last two only save time
            importlib.import_module(name)
    gc.freeze()
    for line in sys.stdin:
        if not (child := os.fork()):
            return json.loads(line)
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
    sys.exit()


if __name__ == "__main__":
    call = serve()
    signal.alarm(300)
    for stream, path in enumerate((os.devnull, call["stdout"], call["stderr"])):
        os.dup2(os.open(path, os.O_RDWR | os.O_CREAT | os.O_TRUNC), stream)
    os.chdir(call["cwd"])
    os.environ.clear()
    os.environ.update(call["env"])
    sys.argv, sys.path[0] = call["arguments"], str(Path(call["arguments"][0]).parent)
    runpy.run_path(sys.argv[0], run_name="__main__")

"""The `groundrisk` command."""

import gc
import os
import sys

from groundrisk_cli.cli.streams import SafeStream, discard, prepare_streams
from groundrisk_cli.cli.without_dask import hide_dask


def main() -> None:
    """Runs one command. The process is set up first, before any heavy import."""
    prepare_streams()
    # No calculation here gains from BLAS threads, which cost start-up time and ignore --threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make a great many lasting objects. Looking them over for cycles takes 0.2 s and frees none.
    gc.set_threshold(500_000)
    if not any(argument.startswith("--scheduler") for argument in sys.argv):
        hide_dask()
    from groundrisk_cli.cli.app import app

    try:
        app(prog_name="groundrisk")
    except OSError as error:  # in printing the help or the version: each command reports its own faults
        discard(sys.stdout)
        SafeStream(sys.stderr).write(f"error: Standard output could not be written: {error.strerror}.\n")
        sys.exit(1)
    finally:
        gc.freeze()


if __name__ == "__main__":
    main()

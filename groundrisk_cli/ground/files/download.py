"""The one place that touches the network."""

import errno
import http.client
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from http import HTTPStatus
from pathlib import Path

from groundrisk_cli.ground.files.progress import progress_bar
from groundrisk_cli.version import __version__

TIME_OUT = 20.0  # s of silence
_PAUSES = (0.5, 2.0)  # s before each further try
_SLOWEST = 5000  # bytes a second, after the grace time
_GRACE_TIME = 60  # s
_MOST_BYTES = 1_000_000_000
_BLOCK_BYTES = 1 << 18  # read at once
_LONGEST_LABEL = 40  # characters of the address that the progress bar shows
_ABSENT = (HTTPStatus.NOT_FOUND, HTTPStatus.GONE)
_WORTH_ANOTHER_TRY = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_EARLY, HTTPStatus.TOO_MANY_REQUESTS)


class BrokenDownload(Exception):
    """What arrived is not what was asked for."""


def download(url: str, into: Path, check: Callable[[], None]) -> bool:
    """Fetches a file, with further tries if need be. Gives False if the server has no such file.

    `check` raises `BrokenDownload` for a file that must be fetched again.
    """
    for pause in (*_PAUSES, None):
        try:
            _fetch(url, into)
            check()
            return True
        except urllib.error.HTTPError as error:
            if error.code in _ABSENT:
                return False
            fault = f"HTTP {error.code}"
            if error.code < HTTPStatus.INTERNAL_SERVER_ERROR and error.code not in _WORTH_ANOTHER_TRY:
                break
        except (OSError, http.client.HTTPException, BrokenDownload, ValueError) as error:
            if isinstance(error, OSError) and error.errno == errno.ENOSPC:
                raise
            fault = str(getattr(error, "reason", error)) or type(error).__name__
        if pause is not None:
            time.sleep(pause)
    raise OSError(
        f"{url} could not be downloaded: {fault.rstrip('.')}. Try again, or run `groundrisk data fetch` when online"
    )


def _fetch(url: str, into: Path) -> None:
    request = urllib.request.Request(url, headers={"User-Agent": f"groundrisk/{__version__}"})
    _, _, tile_name = url.rpartition("_V1_0_")  # all of the address, if it is not named as ghs-pop's are
    started = time.monotonic()
    received = 0
    with urllib.request.urlopen(request, timeout=TIME_OUT) as reply, into.open("wb") as file:
        size = int(reply.headers.get("Content-Length") or 0)
        show_bar = progress_bar.get()
        with show_bar(f"Downloading {tile_name[-_LONGEST_LABEL:]}") as advance:
            while block := reply.read1(_BLOCK_BYTES):
                received += file.write(block)
                least_by_now = _SLOWEST * (time.monotonic() - started - _GRACE_TIME)
                if received > _MOST_BYTES or received < least_by_now:
                    raise BrokenDownload("it is too large, or too slow")
                advance(received / size if size else 0)
    if received < size:
        raise BrokenDownload(f"it ended after {received:,} of {size:,} bytes")

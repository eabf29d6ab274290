"""Lets one run at a time write in a folder. The system frees the lock when its holder is killed."""

import contextlib
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

if sys.platform == "win32":
    import errno
    import msvcrt

    _LOCK_FILE = ".groundrisk-lock"  # Windows cannot lock a folder itself
    _PAUSE = 0.05  # s
    _TRIES_TO_OPEN = 100

    @contextlib.contextmanager
    def alone_in(folder: Path) -> Iterator[bool]:
        """Waits for any other run that writes here. Gives False where the file system has no locks."""
        path = folder / _LOCK_FILE
        handle = _opened(path)
        try:
            is_locked = _wait_for_lock(handle)
            try:
                yield is_locked
            finally:
                with contextlib.suppress(OSError):
                    msvcrt.locking(handle, msvcrt.LK_UNLCK, 1)
        finally:
            os.close(handle)
            # Windows refuses this while a waiting run has the file open, so no two runs ever lock different files.
            with contextlib.suppress(OSError):
                path.unlink()

    def _opened(path: Path) -> int:
        for _ in range(_TRIES_TO_OPEN):
            with contextlib.suppress(PermissionError):  # another run is just deleting it
                return os.open(path, os.O_RDWR | os.O_CREAT)
            time.sleep(_PAUSE)
        return os.open(path, os.O_RDWR | os.O_CREAT)

    def _wait_for_lock(handle: int) -> bool:
        while True:
            try:
                msvcrt.locking(handle, msvcrt.LK_NBLCK, 1)
            except OSError as error:
                if error.errno != errno.EACCES:
                    return False
                time.sleep(_PAUSE)
            else:
                return True

else:
    import fcntl

    @contextlib.contextmanager
    def alone_in(folder: Path) -> Iterator[bool]:
        """Waits for any other run that writes here. Gives False where the file system has no locks."""
        handle = os.open(folder, os.O_RDONLY)
        try:
            is_locked = False
            with contextlib.suppress(OSError):
                fcntl.flock(handle, fcntl.LOCK_EX)
                is_locked = True
            yield is_locked
        finally:
            os.close(handle)

"""Standard output and standard error, which may be closed, lose their reader, or lie on a full disk."""

import errno
import io
import os
import sys
from typing import TextIO

# A pipe whose reader has left, as POSIX and as Windows report it; and a stream that was never open for writing.
_NOBODY_LISTENS = (errno.EPIPE, errno.EINVAL, errno.EBADF)


def prepare_streams() -> None:
    """Call this before any file is opened."""
    # A file would take the number of a closed stream, and whatever a C library prints would go into that file.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: PTH123, SIM115 - it stays open until the end
        stream = getattr(sys, name)
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def discard(stream: TextIO) -> None:
    """From here on the stream takes everything, with what it still holds, and keeps nothing."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, stream.fileno())
    os.close(nowhere)


class SafeStream:
    """Never stops a run. It notes a failed write in `fault`, unless nobody was listening, as after `| head`."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.encoding = stream.encoding
        self.fileno = stream.fileno
        self.fault: OSError | None = None

    def isatty(self) -> bool:
        """Whether it is a terminal."""
        return self._stream.isatty()

    def write(self, text: str) -> int:
        """Writes and flushes the text, or else drops it."""
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError as error:
            if error.errno not in _NOBODY_LISTENS:
                self.fault = error
            discard(self._stream)
        return len(text)

    def flush(self) -> None:
        """Every write is flushed already."""

"""The chunks that were last used, of all open files, so that a block of a file is decoded once. Any thread may ask."""

import os
import threading
import weakref
from collections import OrderedDict
from collections.abc import Callable

from groundrisk_cli.ground.chunks import Chunk

Corner = tuple[int, int]  # the column and row of a chunk's first cell

KEPT_BYTES = 200_000_000
_BYTES_AN_ENTRY = 4000  # charged on top, so that empty chunks are bounded too
_FILE_LOCK_COUNT = 13  # files share these, so that no grid holds a lock and a fork can wait for them all

_file_locks = [threading.Lock() for _ in range(_FILE_LOCK_COUNT)]
_cache_lock = threading.Lock()


class ChunkCache:
    """Drops the chunk that was used longest ago. A file's chunks also go when its grid does."""

    def __init__(self) -> None:
        self._chunks: weakref.WeakKeyDictionary[object, dict[Corner, Chunk]] = weakref.WeakKeyDictionary()
        self._sizes: OrderedDict[tuple[weakref.ref[object], Corner], int] = OrderedDict()  # bytes, newest last
        self._total_size = 0

    def chunk(self, grid: object, corner: Corner, decode: Callable[[], Chunk]) -> Chunk:
        """That chunk of the grid. A file's handle serves one thread at a time, so `decode` runs under its lock."""
        chunk = self._find(grid, corner)
        if chunk is not None:
            return chunk
        with file_lock(grid):
            chunk = self._find(grid, corner)  # another thread may have decoded it meanwhile
            if chunk is None:
                chunk = decode()
                self._keep(grid, corner, chunk)
        return chunk

    def _find(self, grid: object, corner: Corner) -> Chunk | None:
        with _cache_lock:
            chunk = self._chunks.get(grid, {}).get(corner)
            if chunk is not None:
                self._sizes.move_to_end((weakref.ref(grid), corner))
            return chunk

    def _keep(self, grid: object, corner: Corner, chunk: Chunk) -> None:
        size = chunk.nbytes + _BYTES_AN_ENTRY
        with _cache_lock:
            self._chunks.setdefault(grid, {})[corner] = chunk
            self._sizes[weakref.ref(grid), corner] = size
            self._total_size += size
            while self._total_size > KEPT_BYTES:
                (reference, oldest), freed = self._sizes.popitem(last=False)
                self._total_size -= freed
                owner = reference()
                if owner is not None:
                    del self._chunks[owner][oldest]


def file_lock(file: object) -> threading.Lock:
    """The lock to hold while reading from that object. Never take a second one meanwhile."""
    return _file_locks[id(file) % _FILE_LOCK_COUNT]


def _hold_all() -> None:
    for lock in (*_file_locks, _cache_lock):
        lock.acquire()


def _release_all() -> None:
    for lock in (*_file_locks, _cache_lock):
        lock.release()


if hasattr(os, "register_at_fork"):  # a child must not inherit a lock that is held, or a read that is half done
    os.register_at_fork(before=_hold_all, after_in_parent=_release_all, after_in_child=_release_all)

CACHE = ChunkCache()

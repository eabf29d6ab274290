"""Keeps each finished calculation, so that the same command does only what is left."""

import errno
import json
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import numpy as np

from groundrisk_cli.diagnostics.codes import stored_diagnostic
from groundrisk_cli.diagnostics.diagnostic import as_entries
from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.features.sweep.calculation import COLUMNS, Figures
from groundrisk_cli.spec.formats import STORE_FORMAT
from groundrisk_cli.spec.limits import LIMITS

STORE = "finished.sqlite"
_LONGEST_WAIT = 60.0  # s, for another run that is writing
_NUMBER_TYPE = "<f8"  # the same on every machine
_FAST_COMPRESSION = 1  # zlib's level


class Store:
    """Each row names its columns, so a later release can read it whatever it has added."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def recall(self, key: str) -> Figures | None:
        """The figures that are kept under a calculation's key. None if there are none, or they are damaged."""
        row = self._connection.execute("SELECT words, numbers FROM finished WHERE key = ?", (key,)).fetchone()
        if row is None:
            return None
        with suppress(zlib.error, ValueError, LookupError, TypeError):  # what is damaged is worked out again
            return _unpack(*row)
        return None

    def keep(self, key: str, figures: Figures) -> None:
        """Commits them at once, so that an interruption loses nothing that is finished."""
        words, numbers = _pack(figures)
        with self._connection:
            self._connection.execute("INSERT OR REPLACE INTO finished VALUES (?, ?, ?)", (key, words, numbers))


def _pack(figures: Figures) -> tuple[bytes, bytes]:
    """The words as JSON, and the numbers as a table: for each case its figures, its verdicts and its events' risks."""
    words = {
        "columns": COLUMNS,
        "limits": LIMITS,
        "events": figures.events,
        "warnings": as_entries(figures.warnings),
        "assumptions": figures.assumptions,
    }
    table = np.column_stack([figures.values, figures.verdicts, figures.by_event])
    packed_words = zlib.compress(json.dumps(words).encode(), _FAST_COMPRESSION)
    packed_numbers = zlib.compress(np.ascontiguousarray(table, _NUMBER_TYPE).data, _FAST_COMPRESSION)
    return packed_words, packed_numbers


def _unpack(packed_words: bytes, packed_numbers: bytes) -> Figures:
    words = json.loads(zlib.decompress(packed_words))
    first_verdict = len(words["columns"])
    first_event = first_verdict + len(words["limits"])
    width = first_event + len(words["events"])
    table = np.frombuffer(zlib.decompress(packed_numbers), _NUMBER_TYPE).reshape(-1, width)
    # A figure that is newer than the row is not known.
    values = np.full((len(table), len(COLUMNS)), np.nan)
    values[:, [COLUMNS.index(name) for name in words["columns"]]] = table[:, :first_verdict]
    # A limit that is newer than the row cannot have been set.
    verdicts = np.zeros((len(table), len(LIMITS)))
    verdicts[:, [LIMITS.index(name) for name in words["limits"]]] = table[:, first_verdict:first_event]
    diagnostics = [stored_diagnostic(stored) for stored in words["warnings"]]
    by_event = table[:, first_event:]
    return Figures(values, words["events"], by_event, verdicts.astype(np.int8), diagnostics, words["assumptions"])


@contextmanager
def open_store(folder: Path | None) -> Iterator[Store]:
    """The store in that folder, which is made if need be. With no folder, nothing outlives the run."""
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
    path = folder / STORE if folder else ":memory:"
    try:
        with closing(sqlite3.connect(path, timeout=_LONGEST_WAIT)) as connection:
            (stored_format,) = connection.execute("PRAGMA user_version").fetchone()
            if stored_format > STORE_FORMAT:
                raise input_error(
                    Where(str(path)), f"is of format {stored_format}. Upgrade groundrisk, or choose another --out."
                )
            with connection:
                connection.execute(
                    "CREATE TABLE IF NOT EXISTS finished (key TEXT PRIMARY KEY, words BLOB, numbers BLOB)"
                )
                connection.execute(f"PRAGMA user_version = {STORE_FORMAT}")
            yield Store(connection)
    except sqlite3.OperationalError as error:
        raise OSError(errno.EIO, f"{path} could not be written: {error}") from None
    except sqlite3.DatabaseError as error:
        raise input_error(
            Where(str(path)), f"is damaged: {error}. Remove it, and every case is worked out again."
        ) from None

"""Keeps each finished calculation, so that the same command does only what is left."""

import errno
import json
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import numpy as np

from groundrisk_cli.diagnostics.catalogue.sora import SORA_CONTAINMENT_OUT_OF_SCOPE
from groundrisk_cli.diagnostics.codes import stored_diagnostic
from groundrisk_cli.diagnostics.diagnostic import Diagnostic, as_entries
from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.features.sweep.calculation import COLUMNS, VERDICTS, Figures
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.formats import STORE_FORMAT
from groundrisk_cli.spec.limits import LIMITS

STORE = "finished.sqlite"
_TO_WAIT = 60.0  # s, for another run that is writing


class Store:
    """Each row names its columns, so a later release can read it whatever it has added."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def recall(self, key: str) -> Figures | None:
        row = self._connection.execute("SELECT words, numbers FROM finished WHERE key = ?", (key,)).fetchone()
        with suppress(zlib.error, ValueError, LookupError, TypeError):  # what is damaged is worked out again
            words = json.loads(zlib.decompress(row[0]))
            names = [*words["columns"], *words["limits"]]
            table = np.frombuffer(zlib.decompress(row[1]), "<f8").reshape(-1, len(names) + len(words["events"]))
            values = table[:, [words["columns"].index(name) for name in COLUMNS]]
            # A limit that is newer than the row cannot have been set.
            verdicts = np.zeros((len(table), len(LIMITS)))
            verdicts[:, [LIMITS.index(name) for name in words["limits"]]] = table[:, len(words["columns"]) : len(names)]
            diagnostics = [stored_diagnostic(stored) for stored in words["warnings"]]
            _correct_containment(verdicts, diagnostics)
            by_event, said = table[:, len(names) :], (diagnostics, words["assumptions"])
            return Figures(values, words["events"], by_event, verdicts.astype(np.int8), *said)
        return None

    def keep(self, key: str, figures: Figures) -> None:
        said = {"events": figures.events, "warnings": as_entries(figures.warnings), "assumptions": figures.assumptions}
        words = {"columns": COLUMNS, "limits": LIMITS, **said}
        table = np.column_stack([figures.values, figures.verdicts, figures.by_event]).astype("<f8")
        packed = (zlib.compress(data, 1) for data in (json.dumps(words).encode(), table.tobytes()))
        with self._connection:
            self._connection.execute("INSERT OR REPLACE INTO finished VALUES (?, ?, ?)", (key, *packed))


def _correct_containment(verdicts: Floats, diagnostics: list[Diagnostic]) -> None:
    """Format 1 can call a SAIL limit met where containment is out of scope. Its figures are right, and are kept."""
    if any(diagnostic.code == SORA_CONTAINMENT_OUT_OF_SCOPE.name for diagnostic in diagnostics):
        verdicts[:, LIMITS.index("sail")] = VERDICTS.index("exceeded")


@contextmanager
def open_store(folder: Path | None) -> Iterator[Store]:
    """With no folder, nothing outlives the run."""
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
    path = folder / STORE if folder else ":memory:"
    try:
        with closing(sqlite3.connect(path, timeout=_TO_WAIT)) as connection:
            (stated,) = connection.execute("PRAGMA user_version").fetchone()
            if stated > STORE_FORMAT:
                raise input_error(
                    Where(str(path)), f"is of format {stated}. Upgrade groundrisk, or choose another --out."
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

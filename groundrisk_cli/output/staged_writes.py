"""Replaces a set of files so that a failure leaves the earlier set whole."""

import contextlib
import os
import shutil
import signal
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.output.folder_lock import alone_in

_STAGING = ".groundrisk-writing-"


Writer = Callable[[Path], object]  # writes one file at that path
Writers = dict[str, Writer]  # by the name of each file, in the order in which they are put in place


def binary_file(content: bytes) -> Writer:
    """It holds nothing but the bytes, so it can be sent to another process."""
    return partial(Path.write_bytes, data=content)


def text_file(text: str) -> Writer:
    """In UTF-8, with the same line ends on every system."""
    return lambda path: path.write_bytes(text.encode(errors="replace"))


def check_destination(folder: Path, names: Iterable[str], protected: Iterable[Path]) -> None:
    """Refuses, before any work, a folder that cannot take those files or where they would replace an input."""
    where = Where("--out", key=str(folder))
    try:
        existing = next(path for path in (folder, *folder.parents) if path.is_symlink() or path.exists())
        if not existing.is_dir() or not os.access(existing, os.W_OK | os.X_OK):
            raise input_error(where, f"{existing} is not a folder that you can write to. Choose another with --out.")
        targets = [folder / name for name in names if (folder / name).exists()]
        for target in targets:
            if target.is_dir():
                raise input_error(where, f"{target} is a folder. Move it, or choose another --out.")
        for path in protected:
            if path.exists() and any(path.samefile(target) for target in targets):
                raise input_error(
                    where, f"the results would overwrite {path}. Copy that file elsewhere, or choose another --out."
                )
    except OSError as error:
        raise input_error(where, f"cannot be used: {error.strerror}. Choose another folder.") from None


def replace_files(folder: Path, writers: Mapping[str, Writer], outdated: Sequence[str]) -> None:
    """Writes every file aside and syncs it. Only then are they renamed into place, in order."""
    folder.mkdir(parents=True, exist_ok=True)
    with alone_in(folder) as alone:
        for stale in folder.glob(f"{_STAGING}*") if alone else ():  # left by a run that was killed
            shutil.rmtree(stale, ignore_errors=True)
        with _staging_in(folder) as staging:
            for name, write in writers.items():
                write(staging / name)
                with (staging / name).open("r+b") as file:
                    os.fsync(file.fileno())
            if sys.platform == "win32":
                _refuse_open_files(folder / name for name in (*outdated, *writers))
            with _uninterrupted():
                for name in outdated:
                    (folder / name).unlink(missing_ok=True)
                for name in writers:
                    (staging / name).replace(folder / name)


@contextlib.contextmanager
def _staging_in(folder: Path) -> Iterator[Path]:
    # Not from `tempfile`: on Windows, a file from one of its folders stays closed to other users after a move.
    staging = folder / f"{_STAGING}{os.urandom(4).hex()}"
    staging.mkdir()
    try:
        yield staging
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _refuse_open_files(paths: Iterable[Path]) -> None:
    """Windows replaces no file that a spreadsheet or a GIS has open. To find that out half way would mix two runs."""
    for path in paths:
        try:
            path.replace(path)
        except FileNotFoundError:
            continue
        except PermissionError:
            raise OSError(f"{path} is open in another program. Close it, and run this again") from None
        if not os.access(path, os.W_OK):
            raise OSError(f"{path} is read-only. Make it writable, or choose another --out")


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Holds back the signals that end a run until the block is done."""
    caught: list[int] = []
    numbers = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
    before = {number: signal.signal(number, lambda number, frame: caught.append(number)) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        for number in caught:
            signal.raise_signal(number)

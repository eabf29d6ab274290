"""Zip archives, such as a KMZ or a workbook."""

import io
import zipfile

from groundrisk_cli.diagnostics.errors import Where, input_error, quoted
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.text import BYTES_PER_MB

_MEMBER_SIGNATURE = b"PK\x03\x04"  # starts each packed file
_DIRECTORY_SIGNATURE = b"PK\x01\x02"  # starts each entry in the list of files
_END_SIGNATURE = b"PK\x05\x06"  # starts the last record, which is all that an empty archive has
_DAMAGED = "is an archive that is cut short, damaged or encrypted. Export or copy it again."


def is_archive(data: bytes) -> bool:
    """Whether `data` starts as a zip archive does."""
    return data.startswith((_MEMBER_SIGNATURE, _END_SIGNATURE))


class Archive:
    """A zip archive within the limits of size. It unpacks to memory only, so no member's name is ever a path."""

    def __init__(self, data: bytes, where: Where) -> None:
        self.data = data
        self.where = where
        # Counted before the list of files is read, which is slow if it is huge.
        if data.count(_DIRECTORY_SIGNATURE) > sizes.MAX_ARCHIVE_MEMBERS:
            raise input_error(
                where, f"holds more than the limit of {sizes.MAX_ARCHIVE_MEMBERS:,} files. Export it alone."
            )
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except Exception:  # a damaged archive raises many kinds
            raise input_error(where, _DAMAGED) from None
        unpacked_bytes = sum(member.file_size for member in self._zip.infolist())
        if unpacked_bytes > sizes.MAX_UNPACKED_BYTES:
            raise input_error(
                where,
                f"unpacks to {unpacked_bytes / BYTES_PER_MB:,.0f} MB, "
                f"over the limit of {sizes.MAX_UNPACKED_BYTES / BYTES_PER_MB:g} MB. "
                "Export the part that is needed alone.",
            )
        # macOS adds a folder of metadata, whose files are named as the real ones are.
        self.names = [name for name in self._zip.namelist() if not name.startswith("__MACOSX/")]

    def ending_in(self, ending: str) -> list[str]:
        """The names of its members that end in `ending`, which is in lower case."""
        return [name for name in self.names if name.lower().endswith(ending)]

    def read(self, name: str) -> bytes:
        """The unpacked contents of one member."""
        member = self._zip.getinfo(name)
        # Only these two methods stop unpacking at the size that the archive states.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise input_error(self.where, f"packs {quoted(name)} in an unusual way. Save it as an ordinary zip.")
        try:
            with self._zip.open(member) as file:
                return file.read(member.file_size + 1)
        except Exception:
            raise input_error(self.where, _DAMAGED) from None

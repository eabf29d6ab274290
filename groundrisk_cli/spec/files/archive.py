"""Zip archives, such as a KMZ or a workbook."""

import io
import zipfile

from groundrisk_cli.diagnostics.errors import Where, input_error, quoted
from groundrisk_cli.spec import sizes

_DAMAGED = "is an archive that is cut short, damaged or encrypted. Export or copy it again."


def is_archive(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


class Archive:
    """Unpacks to memory only, so no member's name is ever a path."""

    def __init__(self, data: bytes, where: Where) -> None:
        self.data, self.where = data, where
        if data.count(b"PK\x01\x02") > sizes.MAX_ARCHIVE_MEMBERS:
            raise input_error(
                where, f"holds more than the limit of {sizes.MAX_ARCHIVE_MEMBERS:,} files. Export it alone."
            )
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except Exception:  # a damaged archive raises many kinds
            raise input_error(where, _DAMAGED) from None
        unpacked = sum(member.file_size for member in self._zip.infolist())
        if unpacked > sizes.MAX_UNPACKED_BYTES:
            raise input_error(
                where,
                f"unpacks to {unpacked / 1e6:,.0f} MB, over the limit of {sizes.MAX_UNPACKED_BYTES / 1e6:g} MB. "
                "Export the part that is needed alone.",
            )
        self.names = [name for name in self._zip.namelist() if not name.startswith("__MACOSX/")]

    def ending_in(self, ending: str) -> list[str]:
        return [name for name in self.names if name.lower().endswith(ending)]

    def read(self, name: str) -> bytes:
        member = self._zip.getinfo(name)
        # Only these two methods stop unpacking at the size that the archive states.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise input_error(self.where, f"packs {quoted(name)} in an unusual way. Save it as an ordinary zip.")
        try:
            with self._zip.open(member) as file:
                return file.read(member.file_size + 1)
        except Exception:
            raise input_error(self.where, _DAMAGED) from None

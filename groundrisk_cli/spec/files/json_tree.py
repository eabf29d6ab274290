"""JSON whose every value knows its place, so that a wrong shape is an error that names the item."""

import json
import math
from dataclasses import dataclass
from typing import Any

from groundrisk_cli.diagnostics.errors import InputError, Where, input_error
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.text import check_size


@dataclass(frozen=True)
class Json:
    value: Any
    where: Where  # its key counts list items from 1

    def __getitem__(self, key: str) -> "Json":
        """Holds None where the key, or this whole object, is missing."""
        if self.value is not None and not isinstance(self.value, dict):
            raise self.wrong("an object")
        return self._child(key, (self.value or {}).get(key))

    def items(self) -> list["Json"]:
        if not isinstance(self.value, list):
            raise self.wrong("a list")
        return [self._child(str(number), item) for number, item in enumerate(self.value, 1)]

    def number(self, default: float | None = None) -> float:
        if self.value is None and default is not None:
            return default
        if not isinstance(self.value, float) or math.isinf(self.value) or (math.isnan(self.value) and default is None):
            raise self.wrong("a number")
        return default if default is not None and math.isnan(self.value) else self.value

    def word(self) -> str:
        return self.value if isinstance(self.value, str) else ""

    def wrong(self, wanted: str) -> InputError:
        fault = "is missing" if self.value is None else f"is not {wanted}"
        return input_error(self.where, f"{fault}. Mend it, or export the file again.")

    def _child(self, key: str, value: Any) -> "Json":
        return Json(value, Where(self.where.file, None, f"{self.where.key}.{key}".lstrip(".")))


def parse_json(text: str, file: str) -> Json:
    """Every number becomes a float."""
    check_size(len(text), sizes.MAX_MARKUP_BYTES, Where(file))
    try:
        return Json(json.loads(text, parse_int=float), Where(file))
    except json.JSONDecodeError as error:
        message = f"is not whole JSON: {error.msg}. It may be cut short: export it again."
        raise input_error(Where(file, error.lineno), message) from None
    except RecursionError:
        raise input_error(Where(file), "is nested too deeply to be read. Check that it is the right file.") from None

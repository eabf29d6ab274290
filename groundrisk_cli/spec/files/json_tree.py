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
    """A value of a JSON file, with its place."""

    value: Any  # as `json.loads` gives it, so of any shape; None if it is missing
    where: Where  # its key counts list items from 1

    def __getitem__(self, key: str) -> "Json":
        """Holds None where the key, or this whole object, is missing."""
        if self.value is None:
            return self._child(key, None)
        if not isinstance(self.value, dict):
            raise self.wrong("an object")
        return self._child(key, self.value.get(key))

    def items(self) -> list["Json"]:
        """The items of a list."""
        if not isinstance(self.value, list):
            raise self.wrong("a list")
        return [self._child(str(number), item) for number, item in enumerate(self.value, 1)]

    def number(self, default: float | None = None) -> float:
        """A finite number. A `default` stands in for one that is missing or NaN."""
        if isinstance(self.value, float) and math.isfinite(self.value):
            return self.value
        is_nan = isinstance(self.value, float) and math.isnan(self.value)
        if default is not None and (self.value is None or is_nan):
            return default
        raise self.wrong("a number")

    def word(self) -> str:
        """Its text; empty if it is anything else."""
        return self.value if isinstance(self.value, str) else ""

    def wrong(self, wanted: str) -> InputError:
        """The error for a value that is missing, or is not what is `wanted`, such as "a list"."""
        fault = "is missing" if self.value is None else f"is not {wanted}"
        return input_error(self.where, f"{fault}. Mend it, or export the file again.")

    def _child(self, key: str, value: object) -> "Json":
        dotted_key = f"{self.where.key}.{key}".lstrip(".")
        return Json(value, Where(self.where.file, None, dotted_key))


def parse_json(text: str, file: str) -> Json:
    """The root of a JSON text, in which every number is a float. `file` names it in errors."""
    check_size(len(text), sizes.MAX_MARKUP_BYTES, Where(file))
    try:
        return Json(json.loads(text, parse_int=float), Where(file))
    except json.JSONDecodeError as error:
        message = f"is not whole JSON: {error.msg}. It may be cut short: export it again."
        raise input_error(Where(file, error.lineno), message) from None
    except RecursionError:
        raise input_error(Where(file), "is nested too deeply to be read. Check that it is the right file.") from None

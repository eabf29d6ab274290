"""The types of the parts that several results share."""

from typing import Any

Summary = dict[str, Any]

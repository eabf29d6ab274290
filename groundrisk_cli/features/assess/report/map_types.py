"""The contents of scenery.json."""

from typing import Any

ReportMapData = Any

"""The keys of an event whose crashes come from data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.spec.distributions import Uncertain
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.file_parsers import existing_file
from groundrisk_cli.spec.parsers import quantity, uncertain, whole_number
from groundrisk_cli.spec.schema import Entry, choice, fill_in, setting
from groundrisk_cli.spec.units import LENGTH

if TYPE_CHECKING:
    from groundrisk_cli.spec.crashes import CrashTable

_DEFAULT_DEGREE = 6  # Lum et al. 2011, Eq. 3


@dataclass(frozen=True, kw_only=True)
class Radial(Event):
    """An event whose crashes come from a `file`, or else from a `distance`."""

    distance: Uncertain | None = setting(uncertain(LENGTH, 0, 1e6), None)  # m from the failure to the crash
    reference_height: float | None = setting(quantity(LENGTH, 1, 30_000), None)  # m from which `distance` holds
    file: Path | None = setting(existing_file, None)  # a table of crashes
    fit: str | None = setting(choice("none", "gaussian", "polynomial"), None)  # to the distances in `file`
    degree: int | None = setting(whole_number(0, 12), None)  # of the polynomial
    rotation: str = setting(choice("keep", "paper"), "keep")  # `keep` keeps the distances as they were measured

    crashes: "CrashTable | None" = field(default=None, compare=False, repr=False)  # what `file` holds

    @property
    def has_impact_speed(self) -> bool:
        return self.crashes is not None and self.crashes.has_speeds

    @property
    def files(self) -> list[Path]:
        return [self.file] if self.file else []

    def complete(self, entry: Entry) -> None:
        """Checks that its keys go together, reads its `file`, and fills in the defaults that depend on other keys."""
        given = entry.children()
        if ("file" in given) == ("distance" in given):
            raise InvalidValue(
                "needs either a `file` of crashes, or a `distance` with its `reference_height`. Give one of them."
            )
        if "distance" in given and "reference_height" not in given:
            raise InvalidValue(
                "needs the `reference_height` from which that distance holds. Lum et al. 2011 use 500 m."
            )
        self._report_stray_keys(given)
        if self.file:
            from groundrisk_cli.spec.crashes import read_crashes  # loads NumPy

            fill_in(self, crashes=read_crashes(self.file), fit=self.fit or "none")
        if self.fit == "polynomial" and self.degree is None:
            fill_in(self, degree=_DEFAULT_DEGREE)

    def _report_stray_keys(self, given: Mapping[str, Entry]) -> None:
        # Each key that does not apply here, with the key that it goes with.
        stray_keys = {"reference_height": "distance"} if "file" in given else {"fit": "file"}
        if self.fit != "polynomial":
            stray_keys["degree"] = "fit: polynomial"
        for key, needed in stray_keys.items():
            if key in given:
                entry = given[key]
                entry.problems.add(entry.where, f"applies with `{needed}` only. Remove it.")

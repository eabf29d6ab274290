"""The keys of an event whose crashes come from data."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.spec.distributions import Uncertain
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.schema import Entry, choice, existing_file, quantity, setting, uncertain, whole_number
from groundrisk_cli.spec.units import LENGTH

if TYPE_CHECKING:
    from groundrisk_cli.spec.crashes import CrashTable


@dataclass(frozen=True, kw_only=True)
class Radial(Event):
    distance: Uncertain | None = setting(uncertain(LENGTH, 0, 1e6), None)
    reference_height: float | None = setting(quantity(LENGTH, 1, 30_000), None)
    file: Path | None = setting(existing_file, None)
    fit: str | None = setting(choice("none", "gaussian", "polynomial"), None)
    degree: int | None = setting(whole_number(0, 12), None)
    rotation: str = setting(choice("keep", "paper"), "keep")

    crashes: "CrashTable | None" = field(default=None, compare=False, repr=False)  # what `file` holds

    @property
    def has_impact_speed(self) -> bool:
        return self.crashes is not None and self.crashes.has_speeds

    @property
    def files(self) -> list[Path]:
        return [self.file] if self.file else []

    def complete(self, entry: Entry) -> None:
        """Its crashes come from a `file`, which is read here, or else from a `distance`."""
        given = entry.children("")
        if ("file" in given) == ("distance" in given):
            raise InvalidValue(
                "needs either a `file` of crashes, or a `distance` with its `reference_height`. Give one of them."
            )
        if "distance" in given and "reference_height" not in given:
            raise InvalidValue(
                "needs the `reference_height` from which that distance holds. Lum et al. 2011 use 500 m."
            )
        stray = {"reference_height": "distance"} if "file" in given else {"fit": "file"}
        if self.fit != "polynomial":
            stray["degree"] = "fit: polynomial"
        for key, owner in stray.items():
            if key in given:
                entry.problems.add(given[key].where, f"applies with `{owner}` only. Remove it.")
        if self.file:
            from groundrisk_cli.spec.crashes import read_crashes

            vars(self).update(crashes=read_crashes(self.file), fit=self.fit or "none")
        if self.fit == "polynomial" and self.degree is None:
            vars(self)["degree"] = 6  # Lum et al. 2011, Eq. 3

"""Several missions as one operation: people under a shared corridor bear all of it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from groundrisk_cli.diagnostics.catalogue.runs import operation_not_yearly
from groundrisk_cli.diagnostics.diagnostic import as_entries
from groundrisk_cli.engine.calculation import calculate_on_frame
from groundrisk_cli.engine.maps.societal import CrashSizes
from groundrisk_cli.engine.maps.surface import RiskSurface
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.features.assess.result import Assessment
from groundrisk_cli.spec.formats import SUMMARY_FORMAT
from groundrisk_cli.spec.limits import Limits
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.summaries.parts import Summary
from groundrisk_cli.summaries.risk_maps import individual_figures
from groundrisk_cli.summaries.verdicts import is_yearly, verdicts_of_limits
from groundrisk_cli.version import __version__


@dataclass(frozen=True)
class Member:
    summary: Summary
    surface: RiskSurface
    crashes: CrashSizes
    flights: float | None
    limits: Limits

    @classmethod
    def of(cls, mission: Mission, result: Assessment) -> "Member":
        assert result.maps
        return cls(result.summary, result.maps.surface, result.maps.crashes, mission.flights_per_year, mission.limits)


@dataclass(frozen=True)
class Operation:
    summary: Summary
    per_flight: RiskSurface  # one flight of each mission
    per_year: RiskSurface | None


@dataclass
class Members:
    found: list[Member] = field(default_factory=list)

    def add(self, member: Member, case: Callable[[], Case], threads: int | None) -> None:
        if self.found and member.surface.frame != (frame := self.found[0].surface.frame):
            # Moving a map to other cells would blur its peak, so it is made again on them.
            member = replace(member, surface=calculate_on_frame(case(), frame, threads)[1].surface)
        self.found.append(member)

    def summed(self) -> Operation:
        members, yearly = self.found, None
        each = RiskSurface.joined([member.surface for member in members])
        counts, at_least = CrashSizes.joined([member.crashes for member in members]).curve()
        summary: Summary = {
            "format": SUMMARY_FORMAT,
            "missions": [member.summary["mission"] for member in members],
            "fatalities_per_flight": sum(member.summary["fatalities_per_flight"] for member in members),
            "individual_risk": individual_figures(each),
            "societal_risk": [
                {"deaths": int(n), "per_flight": f} for n, f in zip(counts.tolist(), at_least.tolist(), strict=True)
            ],
            "screening": any(member.summary["screening"] for member in members),
            "limits": [],
            "warnings": [],
            "version": __version__,
        }
        if all(member.flights for member in members):
            yearly = RiskSurface.joined([member.surface.times(member.flights or 0) for member in members])
            summary["fatalities_per_year"] = sum(member.summary["fatalities_per_year"] for member in members)
            summary["individual_risk"]["max_per_year"] = yearly.peak()[0]
            _, by_year = CrashSizes.joined([member.crashes.times(member.flights or 0) for member in members]).curve(
                counts
            )
            for point, value in zip(summary["societal_risk"], by_year.tolist(), strict=True):
                point["per_year"] = value
            summary["limits"] = self._verdicts(summary)
        elif any(member.flights for member in members):
            summary["warnings"] = as_entries([operation_not_yearly()])
        return Operation(summary, each, yearly)

    def _verdicts(self, summary: Summary) -> list[dict[str, Any]]:
        """A limit per year is on what a place bears in all, so each one that a mission sets holds for the sum."""
        found = []
        for limits in dict.fromkeys(member.limits for member in self.found):
            rests = summary["screening"] and not limits.accept_screening
            doubt = "a mission's risk rests on the builtin population, which is for screening only" if rests else None
            judged = verdicts_of_limits(
                limits, summary | {"fatalities_per_hour": 0, "peak_fatalities_per_hour": 0}, doubt
            )
            found += [each for each in judged if is_yearly(each) and each not in found]
        return found

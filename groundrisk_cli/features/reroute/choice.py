"""Tries the search's candidates with the full model, and chooses among them and the original."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.engine.parallel.progress import Progress
from groundrisk_cli.features.reroute.candidates import RouteSearch
from groundrisk_cli.features.reroute.new_route import NewRoute
from groundrisk_cli.features.reroute.trials import Trial, full_trial, rough_trial

_WORTH_IT = 0.995  # of the original's risk. A smaller gain is within the model's own sampling error
_DISTANCE_EXPONENT = 0.05  # so a tenth more distance must save 0.5% of the risk
_TINY_RISK = 1e-30  # fatalities per flight, so that of routes with no risk the shortest wins
_LENGTH_TOLERANCE = 0.01  # m


@dataclass(frozen=True)
class Shortlist:
    """The routes to choose from."""

    original: Trial
    original_length: float  # m, which a detour is a share of
    original_is_allowed: bool  # False where it crosses a fence
    trials: list[Trial]  # of the new routes that will do
    first_refusal: str | None  # why the route that was sought for the user's own detour would not do

    def best_within(self, detour: float) -> Trial | None:
        """The original, unless a new route is notably safer. None if no route within the detour is allowed."""
        longest = self.original_length * (1 + detour) + _LENGTH_TOLERANCE
        fitting = [trial for trial in self.trials if trial.distance <= longest]
        if not self.original_is_allowed:
            return min(fitting, key=self._weighted_risk, default=None)
        safer = [trial for trial in fitting if trial.risk < _WORTH_IT * self.original.risk]
        return min(safer, key=self._weighted_risk, default=self.original)

    def _weighted_risk(self, trial: Trial) -> float:
        return (trial.risk + _TINY_RISK) * math.pow(trial.distance / self.original_length, _DISTANCE_EXPONENT)


def try_candidates(
    search: RouteSearch, original: Trial, staging: Path, threads: int | None, progress: Progress
) -> Shortlist:
    """Runs the search, and tries each different route with few draws. Their files are written within `staging`."""
    is_allowed = not search.fences.are_crossed_by(original.case.flight.segments)
    routes: list[NewRoute] = []
    trials = []
    first_refusal = None
    for route in search.routes(original, threads):
        if route not in routes:
            outcome = rough_trial(route, original, search.fences, search.handling, staging, threads)
            if isinstance(outcome, Trial):
                trials.append(outcome)
            elif not routes:
                first_refusal = outcome
            routes.append(route)
        progress(len(routes) / (len(search.detours) + 1))
    return Shortlist(original, search.original_length, is_allowed, trials, first_refusal)


def choose(search: RouteSearch, shortlist: Shortlist, threads: int | None) -> tuple[Trial, Shortlist]:
    """The best route within the user's detour, tried in full, and the shortlist with that trial's figures.

    With all its draws the best may fall behind another, which is then tried in full too.
    """
    while True:
        best = shortlist.best_within(search.detour)
        if best is None:
            raise _no_route_error(search, shortlist)
        if best.summary is not None:
            return best, shortlist
        in_full = full_trial(best.route, best.case, threads)
        shortlist = replace(shortlist, trials=[in_full if trial is best else trial for trial in shortlist.trials])


def _no_route_error(search: RouteSearch, shortlist: Shortlist) -> Exception:
    fences = search.fences
    fault = f"the route crosses {fences.name}"
    if shortlist.trials:
        shortest = min(trial.distance for trial in shortlist.trials)
        # Rounded up to a tenth of a percent, with half of one in hand.
        percent_needed = math.ceil(1000 * (shortest / search.original_length - 1) + 0.5) / 10
        return input_error(
            Where("--max-detour"),
            f"{100 * search.detour:g}% is too small: {fault}, and the shortest way round that was found is "
            f"{shortest / 1000:,.2f} km, against its {search.original_length / 1000:,.2f} km. "
            f"Use --max-detour {percent_needed:g}%.",
        )
    if shortlist.first_refusal is not None:
        return input_error(fences.where, f"{fault}, and the way round cannot be used: {shortlist.first_refusal}.")
    return input_error(
        fences.where,
        f"{fault}, and no way round keeps {fences.margin:,.0f} m from it within a detour of "
        f"{100 * max(search.detours):g}%. Raise --max-detour, or check that no stop is shut in.",
    )

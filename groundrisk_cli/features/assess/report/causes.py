"""The report's bar charts: the shares of the risk by event, by leg, and by class of land cover and zone."""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.features.assess.saved import SavedResults
from groundrisk_cli.output.html.bars import Bar, share_bar
from groundrisk_cli.output.numbers import kilometres
from groundrisk_cli.output.svg.palette import SOFT_INK, series_colour

_MOST_BARS = 8  # besides the one for the rest
_ROUNDING = 1e-6  # a rest up to this share gets no bar
_REST_COLOUR = "#b6bcc3"


@dataclass(frozen=True)
class RiskCauses:
    """The bars of each chart."""

    by_event: list[Bar]
    by_leg: list[Bar]
    leg_word: str  # "leg", or "primitive" for a route of primitives
    by_group: list[Bar]  # by class of land cover and by zone; empty if the mission has neither


def risk_causes(saved: SavedResults) -> RiskCauses | None:
    """The shares of the risk. None if there is no risk to share out."""
    summary = saved.summary
    total = summary["fatalities_per_hour"]
    if not total:
        return None
    by_event = [
        share_bar(name, event["fatalities_per_hour"] / total, series_colour(index))
        for index, (name, event) in enumerate(summary["events"].items())
    ]
    leg_word = "primitive" if summary["primitives"] else "leg"
    by_leg = _largest_bars(_leg_shares(saved, leg_word), "All others")
    groups = summary["classes"] | summary["zones"]
    group_shares = {name: group["share"] for name, group in groups.items()}
    by_group = _largest_bars(group_shares, "Everyone else") if groups else []
    return RiskCauses(by_event, by_leg, leg_word, by_group)


def _leg_shares(saved: SavedResults, leg_word: str) -> dict[str, float]:
    """By label, the shares of the legs that have the most risk."""
    series = saved.series
    legs = series["leg"].values
    sample_risk = series["fatality_rate"].values.sum(axis=1) * series["duration"].values
    leg_risk = np.bincount(legs, sample_risk)
    shown = min(_MOST_BARS, np.count_nonzero(leg_risk))
    shares = {}
    for leg in np.argsort(-leg_risk, kind="stable")[:shown]:
        start = series["distance"].values[np.searchsorted(legs, leg)]
        label = f"{leg_word.capitalize()} {leg}, from {kilometres(start, saved.summary['distance_m'])} km"
        shares[label] = float(leg_risk[leg] / leg_risk.sum())
    return shares


def _largest_bars(shares: dict[str, float], rest_label: str) -> list[Bar]:
    """The largest shares, and one bar for all that they leave."""
    largest = sorted(shares, key=lambda label: -shares[label])[:_MOST_BARS]
    bars = [share_bar(label, shares[label], SOFT_INK) for label in largest]
    rest = min(1 - sum(shares[label] for label in largest), 1)
    if rest > _ROUNDING:
        bars.append(share_bar(rest_label, rest, _REST_COLOUR))
    return bars

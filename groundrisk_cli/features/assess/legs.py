"""The risk of each leg of the route, as in legs.csv."""

from typing import cast

import numpy as np

from groundrisk_cli.engine.measures.consequence import Consequence
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.features.assess.result import LegRow, PrimitiveRisk
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.units import SECONDS_PER_HOUR


def leg_rows(case: Case, profile: Profile) -> list[LegRow]:
    """One row for each leg, in the order flown."""
    columns = _figure_columns(profile)
    figures_by_leg = zip(*(column.tolist() for column in columns.values()), strict=True)
    rows = []
    for number, (leg, figures) in enumerate(zip(case.flight.legs, figures_by_leg, strict=True), 1):
        row = {"leg": number, "kind": leg.kind, "from_waypoint": leg.start, "to_waypoint": leg.end}
        row.update(zip(columns, figures, strict=True))
        rows.append(row)
    # The last keys are named after the mission's events, which no TypedDict can declare.
    return cast(list[LegRow], rows)


def primitive_risks(case: Case, profile: Profile) -> list[PrimitiveRisk]:
    """The risk of each primitive, which is flown as one leg. A route of waypoints has none."""
    if not case.mission.route.primitives:
        return []
    return [
        {
            "primitive": leg["from_waypoint"],
            "kind": leg["kind"],
            "duration_s": leg["duration_s"],
            "fatalities_per_hour": leg["fatalities_per_hour"],
            "fatalities_per_flight": leg["fatalities_per_flight"],
            "share": leg["share"],
        }
        for leg in leg_rows(case, profile)
    ]


def _figure_columns(profile: Profile) -> dict[str, Floats]:
    """The figures of `LegRow`, each as an array by leg."""
    samples = profile.samples
    fatality_rate = profile.per_hour(Consequence.KILLED)  # by event and path sample
    first_samples = np.flatnonzero(np.diff(samples.leg, prepend=-1))
    length = np.add.reduceat(samples.travelled, first_samples)
    duration = np.add.reduceat(samples.duration, first_samples)
    by_event = np.add.reduceat(fatality_rate * samples.duration, first_samples, axis=1) / duration
    per_hour = by_event.sum(axis=0)
    per_flight = per_hour * duration / SECONDS_PER_HOUR
    end_distance = np.cumsum(length)
    columns = {
        "from_m": end_distance - length,
        "to_m": end_distance,
        "distance_m": length,
        "duration_s": duration,
        "fatalities_per_hour": per_hour,
        "fatalities_per_flight": per_flight,
        "peak_fatalities_per_hour": np.maximum.reduceat(fatality_rate.sum(axis=0), first_samples),
        "share": per_flight / (per_flight.sum() or 1),
    }
    for event, event_per_hour in zip(profile.events, by_event, strict=True):
        columns[f"fatalities_per_hour_{event.name}"] = event_per_hour
    return columns

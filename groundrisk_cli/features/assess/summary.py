"""The figures of an assessment, as in summary.json and legs.csv."""

import shlex
from typing import Any

import numpy as np

from groundrisk_cli.checks.assessment import check_assessment
from groundrisk_cli.diagnostics.diagnostic import as_entries
from groundrisk_cli.engine.measures.consequence import Consequence
from groundrisk_cli.engine.measures.coverage import screening_share
from groundrisk_cli.engine.measures.idle_time import idle_time, per_hour_without_idle
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.features.assess.hotspots import hotspots
from groundrisk_cli.ground.places import CREDIT
from groundrisk_cli.spec.formats import SUMMARY_FORMAT
from groundrisk_cli.spec.limits import FIGURES
from groundrisk_cli.summaries.assumptions import case_assumptions
from groundrisk_cli.summaries.parts import Summary
from groundrisk_cli.summaries.verdicts import verdicts
from groundrisk_cli.summaries.wind import describe_wind
from groundrisk_cli.version import __version__

_HOUR = 3600.0


def summarise(case: Case, profile: Profile, of_maps: Summary) -> dict[str, Any]:
    mission, flight = case.mission, case.flight
    rate = profile.per_hour(Consequence.KILLED)
    deaths, strikes = profile.mean(rate), profile.mean(profile.per_hour(Consequence.STRUCK))
    outside = profile.mean(profile.consequences[..., Consequence.OUTSIDE])
    outside /= np.maximum(profile.mean(profile.applies.astype(float)), 1e-300)
    hours = flight.duration / _HOUR
    figures = dict(zip(FIGURES, map(float, (deaths.sum(), deaths.sum() * hours, rate.sum(axis=0).max())), strict=True))
    if mission.flights_per_year:
        figures["flights_per_year"] = mission.flights_per_year
        figures["fatalities_per_year"] = figures["fatalities_per_flight"] * mission.flights_per_year
    screened = screening_share(case, profile)
    assessed = {event.rules.failure for event in mission.events}
    return {
        "format": SUMMARY_FORMAT,
        "name": mission.name,
        "distance_m": flight.distance,
        "duration_s": flight.duration,
        **figures,
        "idle_s": idle_time(case),
        "fatalities_per_hour_without_idle": per_hour_without_idle(case, profile),
        "events": {
            event.name: {
                "model": event.model,
                "rate_per_hour": event.rate,
                "fatalities_per_hour": float(deaths[index]),
                "fatalities_per_flight": float(deaths[index] * hours),
                "peak_fatalities_per_hour": float(rate[index].max()),
                "strikes_per_hour": float(strikes[index]),
                "coverage": abs(round(1 - min(float(outside[index]), 1.0), 9)),
            }
            for index, event in enumerate(mission.events)
        },
        **_by_group(case, profile, figures["fatalities_per_hour"]),
        "primitives": _by_primitive(case, profile),
        **of_maps,
        "screening": screened > 0.5,
        "screening_share": screened,
        "events_not_assessed": [name for name in mission.aircraft.possible_failures() if name not in assessed],
        "limits": verdicts(case, profile, figures | of_maps),
        "hotspots": hotspots(profile.samples, rate.sum(axis=0)),
        "warnings": as_entries(check_assessment(case, profile, has_maps=bool(of_maps))),
        "assumptions": case_assumptions(case),
        "mission": str(mission.path),
        "aircraft": mission.aircraft.name,
        "population": case.ground.description,
        "wind": describe_wind(mission.wind, case.descents),
        "terrain": case.terrain.description if case.terrain else None,
        "resolution": {"draws": case.sampling.draws, "cell_size": profile.widest_bin, "spacing": case.sampling.spacing},
        "credits": [f"Place names and the builtin population: {CREDIT}", *case.ground.credits],
        "command": shlex.join(
            ["groundrisk", "assess", str(mission.path), *(f"--set={text}" for text in mission.overrides)]
        ),
        "version": __version__,
    }


def _by_group(case: Case, profile: Profile, total: float) -> dict[str, dict[str, Any]]:
    """The keys `classes` and `zones`."""
    ground, found = case.ground, {}
    for name, rates in zip(ground.groups, profile.by_group(), strict=True):
        by_event = profile.mean(rates)
        found[name] = {
            "fatalities_per_hour": float(by_event.sum()),
            "fatalities_per_flight": float(by_event.sum() * case.flight.duration / _HOUR),
            "share": float(by_event.sum() / total) if total else 0.0,
            "events": {event.name: float(value) for event, value in zip(profile.events, by_event, strict=True)},
        }
    classes = {name for source in ground.sources for name in source.population.groups}
    return {
        key: {n: v for n, v in found.items() if (n in classes) == (key == "classes")} for key in ("classes", "zones")
    }


def _by_primitive(case: Case, profile: Profile) -> list[dict[str, Any]]:
    keys = ("kind", "duration_s", "fatalities_per_hour", "fatalities_per_flight", "share")
    legs = by_leg(case, profile) if case.mission.route.primitives else []
    return [{"primitive": leg["from_waypoint"], **{key: leg[key] for key in keys}} for leg in legs]


def by_leg(case: Case, profile: Profile) -> list[dict[str, Any]]:
    samples, rate = profile.samples, profile.per_hour(Consequence.KILLED)
    starts = np.flatnonzero(np.diff(samples.leg, prepend=-1))
    length, duration = np.add.reduceat(samples.travelled, starts), np.add.reduceat(samples.duration, starts)
    by_event = np.add.reduceat(rate * samples.duration, starts, axis=1) / duration
    per_flight = by_event.sum(axis=0) * duration / _HOUR
    columns = {
        "from_m": np.cumsum(length) - length,
        "to_m": np.cumsum(length),
        "distance_m": length,
        "duration_s": duration,
        "fatalities_per_hour": by_event.sum(axis=0),
        "fatalities_per_flight": per_flight,
        "peak_fatalities_per_hour": np.maximum.reduceat(rate.sum(axis=0), starts),
        "share": per_flight / (per_flight.sum() or 1),
        **{f"fatalities_per_hour_{event.name}": values for event, values in zip(profile.events, by_event, strict=True)},
    }
    rows = zip(case.flight.legs, *(values.tolist() for values in columns.values()), strict=True)
    return [
        {"leg": number, "kind": leg.kind, "from_waypoint": leg.start, "to_waypoint": leg.end}
        | dict(zip(columns, values, strict=True))
        for number, (leg, *values) in enumerate(rows, 1)
    ]

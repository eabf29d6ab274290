"""The figures of individual and societal risk."""

from typing import TYPE_CHECKING

from groundrisk_cli.summaries.parts import EventExposure, IndividualRisk, MapFigures, SocietalPoint

if TYPE_CHECKING:  # a run with no maps does not import them
    from groundrisk_cli.engine.maps.risk_maps import RiskMaps
    from groundrisk_cli.engine.maps.surface import RiskSurface


def individual_figures(surface: "RiskSurface") -> IndividualRisk:
    """The highest individual risk per flight, and its place."""
    highest, lon, lat = surface.peak()
    return {"max_per_flight": highest, "lat": lat, "lon": lon, "cell_size_m": surface.frame.cell}


def map_figures(maps: "RiskMaps | None", flights_per_year: float | None) -> MapFigures:
    """The summary's `individual_risk` and `societal_risk`; nothing if there are no maps."""
    if maps is None:
        return {}
    individual = individual_figures(maps.surface)
    if flights_per_year:
        individual["max_per_year"] = individual["max_per_flight"] * flights_per_year
    individual["events"] = {
        name: _exposure(maps.deaths[name], people, flights_per_year) for name, people in maps.people_exposed().items()
    }
    curve = []
    counts, at_least = maps.crashes.curve()
    for count, per_flight in zip(counts.tolist(), at_least.tolist(), strict=True):
        point: SocietalPoint = {"deaths": int(count), "per_flight": per_flight}
        if flights_per_year:
            point["per_year"] = per_flight * flights_per_year
        curve.append(point)
    return {"individual_risk": individual, "societal_risk": curve}


def _exposure(deaths: float, people: float, flights_per_year: float | None) -> EventExposure:
    mean = deaths / people if people else None  # Wu and Clothier 2012, Eq. 4
    if not flights_per_year:
        return {"mean_per_flight": mean, "people_exposed": people}
    yearly = None if mean is None else mean * flights_per_year
    return {"mean_per_flight": mean, "mean_per_year": yearly, "people_exposed": people}

"""The figures of individual and societal risk."""

from typing import TYPE_CHECKING, cast

from groundrisk_cli.summaries.parts import EventExposure, HighestRisk, IndividualRisk, MapFigures, SocietalPoint

if TYPE_CHECKING:  # a run with no maps does not import them
    from groundrisk_cli.engine.individual.maxima import Highest, Maxima
    from groundrisk_cli.engine.maps.crash_sizes import CrashSizes
    from groundrisk_cli.engine.maps.risk_maps import RiskMaps


def map_figures(maps: "RiskMaps | None", flights_per_year: float | None) -> MapFigures:
    """The summary's `individual_risk` and `societal_risk`; nothing if there are no maps."""
    if maps is None:
        return {}
    maxima_per_year = maps.maxima.times(flights_per_year) if flights_per_year else None
    individual = individual_figures(maps.maxima, maxima_per_year, maps.surface.frame.cell)
    individual["events"] = {
        name: _exposure(maps.deaths[name], people, flights_per_year) for name, people in maps.exposed.by_event.items()
    }
    crashes_per_year = maps.crashes.times(flights_per_year) if flights_per_year else None
    return {"individual_risk": individual, "societal_risk": societal_curve(maps.crashes, crashes_per_year)}


def individual_figures(per_flight: "Maxima", per_year: "Maxima | None", cell_size: float) -> IndividualRisk:
    """The highest individual risks and their places, for maps with cells of that size [m]."""
    uncontrolled = _highest(per_flight.uncontrolled, per_year.uncontrolled if per_year else None)
    figures = cast(IndividualRisk, {**uncontrolled, "cell_size_m": cell_size})
    if per_flight.controlled:
        figures["controlled"] = _highest(per_flight.controlled, per_year.controlled if per_year else None)
    return figures


def societal_curve(per_flight: "CrashSizes", per_year: "CrashSizes | None") -> list[SocietalPoint]:
    """The points of the F-N curve."""
    counts, frequencies, errors = per_flight.curve()
    curve: list[SocietalPoint] = [
        {"deaths": int(count), "per_flight": frequency, "numerical_error": error}
        for count, frequency, error in zip(counts.tolist(), frequencies.tolist(), errors.tolist(), strict=True)
    ]
    if per_year:
        _, frequencies, errors = per_year.curve(counts)
        for point, frequency, error in zip(curve, frequencies.tolist(), errors.tolist(), strict=True):
            point["per_year"] = frequency
            point["numerical_error"] = max(point["numerical_error"], error)
    return curve


def _highest(per_flight: "Highest", per_year: "Highest | None") -> HighestRisk:
    figures: HighestRisk = {
        "max_per_flight": per_flight.value,
        "lat": per_flight.lat,
        "lon": per_flight.lon,
        "numerical_error": max(per_flight.error, per_year.error if per_year else 0),
    }
    if per_year:
        figures["max_per_year"] = per_year.value
    return figures


def _exposure(deaths: float, people: float, flights_per_year: float | None) -> EventExposure:
    mean = deaths / people if people else None  # Wu and Clothier 2012, Eq. 4
    if not flights_per_year:
        return {"mean_per_flight": mean, "people_exposed": people}
    yearly = None if mean is None else mean * flights_per_year
    return {"mean_per_flight": mean, "mean_per_year": yearly, "people_exposed": people}

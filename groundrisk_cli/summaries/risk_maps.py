"""The figures of individual and societal risk."""

from typing import Any

from groundrisk_cli.engine.maps.risk_maps import RiskMaps
from groundrisk_cli.engine.maps.surface import RiskSurface


def individual_figures(surface: RiskSurface) -> dict[str, Any]:
    most, lon, lat = surface.peak()
    return {"max_per_flight": most, "lat": lat, "lon": lon, "cell_size_m": surface.frame.cell}


def map_figures(maps: RiskMaps, flights: float | None) -> dict[str, Any]:
    """The summary's `individual_risk` and `societal_risk`."""

    def yearly(key: str, value: float | None) -> dict[str, float | None]:
        return {key: value and value * flights} if flights else {}

    events = {}
    for name, people in maps.people_exposed().items():
        mean = maps.deaths[name] / people if people else None  # Eq. 4
        events[name] = {"mean_per_flight": mean, **yearly("mean_per_year", mean), "people_exposed": people}
    individual = individual_figures(maps.surface)
    counts, at_least = maps.crashes.curve()
    return {
        "individual_risk": {**individual, **yearly("max_per_year", individual["max_per_flight"]), "events": events},
        "societal_risk": [
            {"deaths": int(count), "per_flight": value, **yearly("per_year", value)}
            for count, value in zip(counts.tolist(), at_least.tolist(), strict=True)
        ],
    }

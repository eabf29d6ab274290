"""The risk of flying over each place of a region."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from groundrisk_cli.checks.assessment import check_case
from groundrisk_cli.diagnostics.diagnostic import as_entries
from groundrisk_cli.diagnostics.errors import Problems, Where, input_error
from groundrisk_cli.engine.field.cruise import Cruise, even_headings
from groundrisk_cli.engine.field.field import RiskField, risk_field
from groundrisk_cli.engine.field.grid import FieldGrid
from groundrisk_cli.engine.parallel.progress import Progress
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.engine.preparation.case import Case, prepare
from groundrisk_cli.engine.preparation.reach import HEADINGS_FOR_REACH, ground_in_reach_from
from groundrisk_cli.features.risk_map.checks import NOTABLE_SHARE, check_cells, check_cruise, check_data, has_no_value
from groundrisk_cli.features.risk_map.region import MapBounds, MapRegion, map_region
from groundrisk_cli.features.risk_map.result import BandFigures, MapSummary, RiskMap
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.ground.places import CREDIT
from groundrisk_cli.ground.sources import Source
from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.spec.formats import STUDY_FORMAT
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.summaries.assumptions import case_assumptions
from groundrisk_cli.summaries.wind import describe_wind
from groundrisk_cli.version import __version__

_HEADINGS = 24  # over which the mean and the worst are taken


@dataclass(frozen=True)
class MapRequest:
    """What the user asked for. None leaves the choice to the mission."""

    bounds: MapBounds | None
    cell: float | None  # m
    heading: float | None  # degrees from true north
    height: float | None  # m above the ground


def risk_map(mission: Mission, flight: Flight, request: MapRequest, threads: int | None, progress: Progress) -> RiskMap:
    """The fatalities per flight hour of level flight over each cell, with the people as they are at take-off."""
    cruise = _cruise(mission, flight, request.height)
    region = map_region(mission, flight, request.bounds, request.cell)
    case = _prepare_region(mission, cruise, region)
    population = case.ground.periods[0]
    grid = region.grid(population)
    headings = even_headings(_HEADINGS) if request.heading is None else np.array([request.heading])
    band_names = ("mean", "worst") if request.heading is None else ("heading",)

    def combine_headings(by_heading: Singles) -> Singles:
        # The mean over a single heading is that heading's own value.
        return np.stack([by_heading.mean(axis=0), by_heading.max(axis=0)])[: len(band_names)]

    with Threads(threads) as workers:
        field = risk_field(
            mission, population, grid, cruise, headings, workers, bands=combine_headings, progress=progress
        )
    source = _source_at_takeoff(case)
    _blank_unknown_cells(field, source)
    if np.isnan(field.bands).all():
        raise _no_data_error(mission, request, region)

    bands = dict(zip(band_names, field.bands, strict=True))
    limit = _limit_per_hour(mission)
    rows, columns = grid.shape
    diagnostics = [
        *check_data(case, source, field),
        *check_cells(population, grid, field),
        *check_cruise(case, cruise, headings),
        *check_case(case),
    ]
    summary: MapSummary = {
        "format": STUDY_FORMAT,
        "name": mission.name,
        "aircraft": mission.aircraft.name,
        "height_m": cruise.height,
        "speed": cruise.speed,
        "headings": headings.tolist(),
        "cell_size_m": grid.cell,
        "rows": rows,
        "columns": columns,
        "limit_per_hour": limit,
        "bands": {name: _band_figures(band, grid, limit) for name, band in bands.items()},
        "unknown_share": float(has_no_value(field).mean()),
        "warnings": as_entries(diagnostics),
        "assumptions": [*_assumptions(mission, cruise, request), *case_assumptions(case)],
        "population": case.ground.description,
        "wind": describe_wind(mission.wind, {}),
        "terrain": None,
        "resolution": {"draws": field.draws},
        "credits": [f"Place names and the builtin population: {CREDIT}", *case.ground.credits],
        "version": __version__,
    }
    return RiskMap(summary, grid, bands, case)


def _cruise(mission: Mission, flight: Flight, height: float | None) -> Cruise:
    cruise = Cruise.usual(flight, mission.aircraft)
    if height is not None:
        cruise = replace(cruise, height=height)
    if not cruise.events(mission):
        raise input_error(
            mission.where("events"), "has no event in level flight, so there is no map. Check their `phases`."
        )
    return cruise


def _prepare_region(mission: Mission, cruise: Cruise, region: MapRegion) -> Case:
    """The mission's case, which also holds the ground that a failure anywhere over the region can reach."""

    def ground_in_reach() -> tuple[Floats, Floats]:
        return ground_in_reach_from(mission, cruise.states(even_headings(HEADINGS_FOR_REACH)), region.lon, region.lat)

    return prepare(mission, Problems(), further_ground=ground_in_reach)


def _source_at_takeoff(case: Case) -> Source:
    (index,) = case.ground.source_at(np.zeros(1))
    return case.ground.sources[int(index)]


def _blank_unknown_cells(field: RiskField, source: Source) -> None:
    """Where impacts leave the data and nothing stands in for it, a value would be too low."""
    if source.outside in ("zero", "error", 0):
        field.bands[:, field.outside > NOTABLE_SHARE] = np.nan


def _no_data_error(mission: Mission, request: MapRequest, region: MapRegion) -> Exception:
    return input_error(
        Where("--bounds") if request.bounds else mission.where("population"),
        f"the population data covers none of the region, which lies around lat {region.lat.mean():.3f}, lon "
        f"{region.lon.mean():.3f}. Check it: --bounds is west, south, east, north.",
    )


def _limit_per_hour(mission: Mission) -> float | None:
    limits = mission.limits
    return limits.peak_fatalities_per_hour if limits.fatalities_per_hour is None else limits.fatalities_per_hour


def _band_figures(band: Singles, grid: FieldGrid, limit: float | None) -> BandFigures:
    known = band[~np.isnan(band)]
    row, col = np.unravel_index(np.nanargmax(band), band.shape)
    lon, lat = grid.chart.position(grid.window.cols[[col]], grid.window.rows[[row]])
    return {
        "median": float(np.median(known)),
        "peak": float(known.max()),
        "lat": float(lat.item()),
        "lon": float(lon.item()),
        "share_over_limit": None if limit is None else float((known > limit).mean()),
    }


def _assumptions(mission: Mission, cruise: Cruise, request: MapRequest) -> Iterator[str]:
    level_flight = f"map: level flight at {cruise.speed:g} m/s and {cruise.height:g} m above flat ground"
    if request.height is None:
        level_flight += ", the route's usual height"
    yield level_flight
    yield "map: each value is that of its cell's middle"
    mapped_events = cruise.events(mission)
    if any(event.flies_away for event in mapped_events):
        yield "map: a flyaway has the whole endurance left"
    left_out = [event.name for event in mission.events if event not in mapped_events]
    if left_out:
        yield f"map: left out, as events of other phases of flight: {', '.join(left_out)}"

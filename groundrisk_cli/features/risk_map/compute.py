"""The risk of flying over each place of a region."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from groundrisk_cli.checks.assessment import check_case
from groundrisk_cli.diagnostics.diagnostic import as_entries
from groundrisk_cli.diagnostics.errors import Problems, Where, input_error
from groundrisk_cli.engine.field.cruise import Cruise, all_round
from groundrisk_cli.engine.field.field import risk_field
from groundrisk_cli.engine.field.grid import FieldGrid
from groundrisk_cli.engine.parallel.progress import Progress
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.engine.preparation.case import prepare
from groundrisk_cli.engine.preparation.reach import ground_in_reach_of
from groundrisk_cli.features.risk_map.checks import NOTABLE, check_cells, check_cruise, check_data
from groundrisk_cli.features.risk_map.result import BandFigures, MapSummary
from groundrisk_cli.features.risk_map.result import RiskMap as RiskMap
from groundrisk_cli.flight.flight import Flight, trace
from groundrisk_cli.ground.places import CREDIT
from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.physics.earth import Disc
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.formats import STUDY_FORMAT
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.summaries.assumptions import case_assumptions
from groundrisk_cli.summaries.wind import describe_wind
from groundrisk_cli.version import __version__

_HEADINGS = 24
_MARGIN, _LEAST_MARGIN = 0.1, 2000.0  # of the route's longer side; m
_USUAL_CELL, _FEWEST_ACROSS = 100.0, 200  # m; cells
_FAR_SIDE = 3e6  # m from the middle

Bounds = tuple[float, float, float, float]  # west, south, east, north


@dataclass(frozen=True)
class MapRequest:
    bounds: Bounds | None
    cell: float | None
    heading: float | None
    height: float | None


def risk_map(mission: Mission, flight: Flight, asked: MapRequest, threads: int | None, progress: Progress) -> RiskMap:
    cruise = Cruise.usual(flight, mission.aircraft)
    cruise = cruise if asked.height is None else replace(cruise, height=asked.height)
    if not cruise.events(mission):
        raise input_error(
            mission.where("events"), "has no event in level flight, so there is no map. Check their `phases`."
        )
    lon, lat = _outline(asked.bounds) if asked.bounds else _around(flight)
    cell, where = _cell(mission, asked, lon, lat)
    case = prepare(mission, Problems(), also=lambda: ground_in_reach_of(mission, cruise.states(all_round(8)), lon, lat))
    population = case.ground.periods[0]
    grid = FieldGrid.over(population, lon, lat, cell)
    _refuse_too_many(math.prod(grid.shape), grid.cell, where, lambda size: FieldGrid.over(population, lon, lat, size))
    headings = all_round(_HEADINGS) if asked.heading is None else np.array([asked.heading])
    names = ("mean", "worst") if asked.heading is None else ("heading",)

    def bands(by_heading: Singles) -> Singles:
        return np.stack([by_heading.mean(axis=0), by_heading.max(axis=0)])[: len(names)]

    with Threads(threads) as workers:
        field = risk_field(mission, population, grid, cruise, headings, workers, bands=bands, progress=progress)
    source = case.ground.sources[int(case.ground.source_at(np.zeros(1))[0])]
    if source.outside in ("zero", "error", 0):
        field.bands[:, field.outside > NOTABLE] = np.nan
    if np.isnan(field.bands).all():
        raise input_error(
            Where("--bounds") if asked.bounds else mission.where("population"),
            f"the population data covers none of the region, which lies around lat {lat.mean():.3f}, lon "
            f"{lon.mean():.3f}. Check it: --bounds is west, south, east, north.",
        )
    limit = mission.limits.fatalities_per_hour
    limit = mission.limits.peak_fatalities_per_hour if limit is None else limit
    found = dict(zip(names, field.bands, strict=True))
    diagnostics = (
        *check_data(case, source, field),
        *check_cells(population, grid, field),
        *check_cruise(case, cruise, headings),
    )
    summary: MapSummary = {
        "format": STUDY_FORMAT,
        "name": mission.name,
        "aircraft": mission.aircraft.name,
        "height_m": cruise.height,
        "speed": cruise.speed,
        "headings": headings.tolist(),
        "cell_size_m": grid.cell,
        "rows": grid.shape[0],
        "columns": grid.shape[1],
        "limit_per_hour": limit,
        "bands": {name: _figures(band, grid, limit) for name, band in found.items()},
        "unknown_share": float(np.isnan(field.bands[0]).mean()),
        "warnings": as_entries([*diagnostics, *check_case(case)]),
        "assumptions": [*_assumptions(mission, cruise, asked), *case_assumptions(case)],
        "population": case.ground.description,
        "wind": describe_wind(mission.wind, {}),
        "terrain": None,
        "resolution": {"draws": field.draws},
        "credits": [f"Place names and the builtin population: {CREDIT}", *case.ground.credits],
        "version": __version__,
    }
    return RiskMap(summary, grid, found, case)


def _outline(bounds: Bounds) -> tuple[Floats, Floats]:
    west, south, east, north = bounds
    lon, lat = np.meshgrid(np.linspace(west, east + 360 * (east < west), 17), np.linspace(south, north, 17))
    return lon - 360 * (lon > 180), lat


def _around(flight: Flight) -> tuple[Floats, Floats]:
    lon, lat = trace(flight.plan.places)
    lon, lat = np.append(lon, flight.segments.lon), np.append(lat, flight.segments.lat)
    middle = Disc.around(lon, lat, 0)
    x, y = middle.to_map(lon, lat)
    margin = max(_MARGIN * max(np.ptp(x), np.ptp(y)), _LEAST_MARGIN)
    return middle.from_map(*np.meshgrid(*(np.linspace(a.min() - margin, a.max() + margin, 17) for a in (x, y))))


def _cell(mission: Mission, asked: MapRequest, lon: Floats, lat: Floats) -> tuple[float, Where]:
    """With where it is set."""
    middle, stated = Disc.around(lon, lat, 0), asked.cell or mission.resolution.map_cell_size
    where = mission.where("resolution.map_cell_size") if stated and not asked.cell else Where("--cell-size")
    if middle.radius > _FAR_SIDE:
        crosses = asked.bounds and asked.bounds[0] > asked.bounds[2]
        advice = "West and east seem to be swapped." if crosses else "Map it in parts."
        message = f"the region reaches {middle.radius / 1000:,.0f} km from its middle, over the limit of "
        raise input_error(Where("--bounds"), message + f"{_FAR_SIDE / 1000:,.0f}. {advice}")
    wide, tall = (float(np.ptp(axis)) for axis in middle.to_map(lon, lat))
    sizes_that_show = (size for size in (_USUAL_CELL, 50, 25, 20, 10) if max(wide, tall) / size >= _FEWEST_ACROSS)
    return stated or next(sizes_that_show, 10.0), where


def _refuse_too_many(cells: int, cell: float, where: Where, grid_of: Callable[[float], FieldGrid]) -> None:
    if cells <= sizes.MAX_FIELD_CELLS:
        return
    fits = cell * math.sqrt(cells / sizes.MAX_FIELD_CELLS)
    step = 10.0 ** math.floor(math.log10(fits) - 1)
    fits = math.ceil(fits / step) * step
    while math.prod(grid_of(fits).shape) > sizes.MAX_FIELD_CELLS:
        fits += step
    raise input_error(
        where,
        f"the region has {cells:,} cells of {cell:,.3g} m, over the limit of {sizes.MAX_FIELD_CELLS:,}. "
        f"Use --cell-size {fits:g}, or smaller --bounds.",
    )


def _figures(band: Singles, grid: FieldGrid, limit: float | None) -> BandFigures:
    known = band[~np.isnan(band)]
    row, col = np.unravel_index(np.nanargmax(band), band.shape)
    lon, lat = grid.chart.position(grid.window.cols[[col]], grid.window.rows[[row]])
    return {
        "median": float(np.median(known)),
        "peak": float(known.max()),
        "lat": float(lat[0]),
        "lon": float(lon[0]),
        "share_over_limit": None if limit is None else float((known > limit).mean()),
    }


def _assumptions(mission: Mission, cruise: Cruise, asked: MapRequest) -> Iterator[str]:
    usual = ", the route's usual height" * (asked.height is None)
    yield f"map: level flight at {cruise.speed:g} m/s and {cruise.height:g} m above flat ground{usual}"
    yield "map: each value is that of its cell's middle"
    if any(event.flies_away for event in cruise.events(mission)):
        yield "map: a flyaway has the whole endurance left"
    if others := [event.name for event in mission.events if event not in cruise.events(mission)]:
        yield f"map: left out, as events of other phases of flight: {', '.join(others)}"

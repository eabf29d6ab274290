"""One event's impacts from one moment of the flight. La Cour-Harbo 2020, Sections III and IV."""

import numpy as np

from groundrisk_cli.diagnostics.diagnostic import as_entries
from groundrisk_cli.engine.footprints.terrain_window import TerrainGaps
from groundrisk_cli.features.footprint.checks import footprint_diagnostics
from groundrisk_cli.features.footprint.dataset import footprint_dataset
from groundrisk_cli.features.footprint.distance_fits import fitted_distances
from groundrisk_cli.features.footprint.impacts import DrawnImpacts, draw_impacts
from groundrisk_cli.features.footprint.regions import impact_grid
from groundrisk_cli.features.footprint.result import REGIONS, Footprint, FootprintSummary, ImpactSpread, SmallFootprint
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.formats import STUDY_FORMAT
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.summaries.assumptions import event_assumptions, flight_assumptions
from groundrisk_cli.summaries.wind import describe_wind
from groundrisk_cli.version import __version__

_DEFAULT_DRAWS = 2**18
_DEFAULT_CELLS = 200  # along the grid's longer side
_MOST_CELLS = 1000  # along that side, whatever cell size the mission asks for
_FINEST_CELL = 0.05  # m
_SMALL_DRAWS = 2**16  # of a small footprint
_SMALL_CELLS = 72  # along the longer side of its grid
_SHARE_IN_REACH = 0.99  # of its impacts


def footprint(mission: Mission, flight: Flight, terrain: Terrain | None, event: Event, time: float) -> Footprint:
    """Where an event lands, and how hard, if it happens `time` seconds after take-off."""
    state = flight.segments.at_times(np.array([time]))
    draws = Draws(_draw_count(mission))
    gaps = TerrainGaps()
    impacts = draw_impacts(mission, flight, terrain, event, state, draws, gaps)
    distances = fitted_distances(impacts.distance, impacts.weights)
    grid = impact_grid(impacts, _cell_size(mission, impacts))
    mean_offset = complex(impacts.offsets @ impacts.weights)
    summary: FootprintSummary = {
        "format": STUDY_FORMAT,
        "name": mission.name,
        "aircraft": mission.aircraft.name,
        "event": event.name,
        "model": event.model,
        "time_s": time,
        "lat": float(state.lat.item()),
        "lon": float(state.lon.item()),
        "height_m": _height(state),
        "heading": _heading(state),
        "speed": float(state.speed.item()),
        "mean_distance_m": impacts.mean_distance,
        "mean_east_m": mean_offset.imag,
        "mean_north_m": mean_offset.real,
        "region_areas_m2": {str(percentage): grid.region_area(percentage) for percentage in REGIONS},
        "distance_m": _spread(impacts.distance, impacts.weights),
        "impact_speed": _spread(impacts.speed, impacts.weights),
        "impact_angle": _spread(impacts.angle, impacts.weights),
        "impact_energy_j": _spread(impacts.energy, impacts.weights),
        "lethal_area_m2": _spread(impacts.lethal_area, impacts.weights),
        "fatality_probability": _spread(impacts.fatality_probability, impacts.weights),
        "fits": distances.fits,
        "wind": describe_wind(mission.wind, {}),
        "terrain": terrain.description if terrain else None,
        "resolution": {"draws": draws.count, "cell_size": grid.cell_size},
        "warnings": as_entries(footprint_diagnostics(mission, flight, terrain, event, state, gaps)),
        "assumptions": [*flight_assumptions(mission, flight, terrain), *event_assumptions(mission, [event])],
        "version": __version__,
    }
    return Footprint(summary, footprint_dataset(mission, summary, impacts, grid, distances))


def small_footprint(
    mission: Mission, flight: Flight, terrain: Terrain | None, event: Event, time: float
) -> SmallFootprint:
    """As `footprint`, but with fewer draws and cells, and only what a small picture needs."""
    state = flight.segments.at_times(np.array([time]))
    impacts = draw_impacts(mission, flight, terrain, event, state, Draws(_SMALL_DRAWS), TerrainGaps())
    grid = impact_grid(impacts, max(impacts.extent / _SMALL_CELLS, _FINEST_CELL))
    return {
        "regions": grid.regions,
        "south": float(grid.north_edges.min()),
        "west": float(grid.east_edges.min()),
        "cell": grid.cell_size,
        "heading": _heading(state),
        "height": _height(state),
        "mean_distance": impacts.mean_distance,
        "reach": float(np.quantile(impacts.distance, _SHARE_IN_REACH)),
    }


def _draw_count(mission: Mission) -> int:
    """What the mission asks for, rounded up to a power of two."""
    asked = mission.resolution.draws
    if not asked:
        return _DEFAULT_DRAWS
    return 1 << (asked - 1).bit_length()


def _cell_size(mission: Mission, impacts: DrawnImpacts) -> float:
    """In m."""
    extent = impacts.extent
    wanted = mission.resolution.cell_size or extent / _DEFAULT_CELLS
    return max(wanted, extent / _MOST_CELLS, _FINEST_CELL)


def _height(state: Segments) -> float:
    return max(float(state.height.item()), 0.0)


def _heading(state: Segments) -> float:
    return float(state.azimuth.item() % 360)


def _spread(values: Floats, weights: Floats) -> ImpactSpread | None:
    if np.isnan(values).any():
        return None
    p5, p50, p95 = np.quantile(values, [0.05, 0.5, 0.95], weights=weights, method="inverted_cdf").tolist()
    return {"mean": float(values @ weights), "p5": p5, "p50": p50, "p95": p95}

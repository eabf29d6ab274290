"""One event's impacts from one moment of the flight. La Cour-Harbo 2020, Sections III and IV."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from pyproj import CRS

from groundrisk_cli.checks.events import check_events
from groundrisk_cli.diagnostics.catalogue.events import event_does_not_apply_now
from groundrisk_cli.diagnostics.catalogue.heights import footprint_beyond_terrain
from groundrisk_cli.diagnostics.diagnostic import as_entries
from groundrisk_cli.engine.footprints.landings import land
from groundrisk_cli.engine.footprints.terrain_window import TerrainGaps
from groundrisk_cli.features.footprint.distance_fits import Distances, fitted_distances
from groundrisk_cli.features.footprint.result import REGIONS, Footprint, SmallFootprint
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.phases import applies
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.arrays import Complexes, Floats
from groundrisk_cli.physics.descents.table import outcomes_of
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.failure_state import FailureStates
from groundrisk_cli.physics.flyaway import flyaway_impact, flyaway_offsets
from groundrisk_cli.physics.impact import Impacts
from groundrisk_cli.physics.lethality import Lethality
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.formats import STUDY_FORMAT
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.resolved import resolved_mission
from groundrisk_cli.summaries.assumptions import event_assumptions, flight_assumptions
from groundrisk_cli.summaries.parts import Summary
from groundrisk_cli.summaries.wind import describe_wind
from groundrisk_cli.version import __version__

__all__ = ["REGIONS", "Footprint", "footprint", "small_footprint"]

_DRAWS, _FEW_DRAWS, _FEW_CELLS = 1 << 18, 1 << 16, 72
_CELLS, _MOST_CELLS, _FINEST = 200, 1000, 0.05  # a side; m


@dataclass(frozen=True)
class _Drawn:
    place: Complexes  # m north + i m east of the failure
    weights: Floats
    figures: dict[str, Floats]  # of each impact, by their key in the summary


def footprint(mission: Mission, flight: Flight, terrain: Terrain | None, event: Event, time: float) -> Footprint:
    state, gaps, asked = flight.segments.at_times(np.array([time])), TerrainGaps(), mission.resolution.draws
    draws = Draws(1 << (asked - 1).bit_length() if asked else _DRAWS)
    drawn = _drawn(mission, flight, terrain, event, state, draws, gaps)
    distances, mean = fitted_distances(np.abs(drawn.place), drawn.weights), complex(drawn.place @ drawn.weights)
    dataset, cell = _gridded(drawn, distances, state, mission)
    diagnostics = [*flight.plan.diagnostics, *check_events(mission, flight, only=event)]
    if not applies(event, state, mission.aircraft)[0]:
        diagnostics.append(event_does_not_apply_now(event.name))
    if terrain and gaps.past_the_edge:
        diagnostics.append(footprint_beyond_terrain(terrain.name))
    region = dataset["region"].values
    summary: Summary = {
        "format": STUDY_FORMAT,
        "name": mission.name,
        "aircraft": mission.aircraft.name,
        "event": event.name,
        "model": event.model,
        "time_s": time,
        **{key: float(getattr(state, key)[0]) for key in ("lat", "lon")},
        "height_m": max(float(state.height[0]), 0.0),
        "heading": float(state.azimuth[0] % 360),
        "speed": float(state.speed[0]),
        "mean_distance_m": float(np.abs(drawn.place) @ drawn.weights),
        "mean_east_m": mean.imag,
        "mean_north_m": mean.real,
        "region_areas_m2": {str(level): float(((region > 0) & (region <= level)).sum() * cell**2) for level in REGIONS},
        **{key: _spread(values, drawn.weights) for key, values in drawn.figures.items()},
        "fits": distances.fits,
        "wind": describe_wind(mission.wind, {}),
        "terrain": terrain.description if terrain else None,
        "resolution": {"draws": draws.count, "cell_size": cell},
        "warnings": as_entries(diagnostics),
        "assumptions": [*flight_assumptions(mission, flight, terrain), *event_assumptions(mission, [event])],
        "version": __version__,
    }
    dataset.attrs = {
        "Conventions": "CF-1.11",
        "title": f"{mission.name}: {event.name} at {time:g} s",
        "history": f"Written by groundrisk {__version__}",
        "format": np.int32(STUDY_FORMAT),
        "summary": json.dumps(summary),
        "mission": json.dumps(resolved_mission(mission)),
    }
    return Footprint(summary, dataset)


def _drawn(
    mission: Mission,
    flight: Flight,
    terrain: Terrain | None,
    event: Event,
    state: Segments,
    draws: Draws,
    gaps: TerrainGaps,
) -> _Drawn:
    parts: list[tuple[float, Complexes, Impacts, float | None]] = []
    if event.flies_away:
        for share, place in flyaway_offsets(mission, float(state.time[0]), flight.mean_height, draws):
            parts.append((share, place, flyaway_impact(mission), event.contact_area(mission.aircraft)))
    else:
        failures = FailureStates(mission.wind, mission.aircraft.navigation, draws)
        for outcome in outcomes_of(mission, event, draws):
            landed = land(state, failures, outcome, terrain, gaps)
            place = (landed.along[0] + 1j * landed.right[0].astype(float)) * np.exp(1j * np.radians(state.azimuth[0]))
            parts.append((outcome.probability, place, landed, outcome.contact_area))
    figures = []
    for _, place, landed, contact_area in parts:
        striking, killing = Lethality(mission, event, contact_area).areas(landed)
        speed = np.hypot(landed.ground_speed, landed.sink)
        each = {
            "distance_m": np.abs(place),
            "impact_speed": speed,
            "impact_angle": np.degrees(np.arctan2(landed.sink, landed.ground_speed)),
            "impact_energy_j": mission.aircraft.mass / 2 * speed**2,
            "lethal_area_m2": striking,
            "fatality_probability": killing / striking,
        }
        if not event.has_impact_speed:
            each["impact_speed"] = each["impact_energy_j"] = np.full(1, np.nan)
        figures.append({key: np.broadcast_to(values.ravel(), draws.count) for key, values in each.items()})
    return _Drawn(
        np.concatenate([part[1] for part in parts]),
        np.repeat([part[0] for part in parts], draws.count) / draws.count,
        {key: np.concatenate([each[key] for each in figures], dtype=float) for key in figures[0]},
    )


def _spread(values: Floats, weights: Floats) -> dict[str, float] | None:
    if np.isnan(values).any():
        return None
    levels = np.quantile(values, [0.05, 0.5, 0.95], weights=weights, method="inverted_cdf").tolist()
    return {"mean": float(values @ weights), **dict(zip(("p5", "p50", "p95"), levels, strict=True))}


def small_footprint(
    mission: Mission, flight: Flight, terrain: Terrain | None, event: Event, time: float
) -> SmallFootprint:
    """Enough for one picture among several. `reach` is the distance that holds 99% of the impacts."""
    state = flight.segments.at_times(np.array([time]))
    drawn = _drawn(mission, flight, terrain, event, state, Draws(_FEW_DRAWS), TerrainGaps())
    distance = np.abs(drawn.place)
    cell = max(_extent(drawn) / _FEW_CELLS, _FINEST)
    edges, _, region = _regions(drawn, cell)
    return {
        "regions": region,
        "south": float(edges[0][0]),
        "west": float(edges[1][0]),
        "cell": cell,
        "heading": float(state.azimuth[0] % 360),
        "height": max(float(state.height[0]), 0.0),
        "mean_distance": float(distance @ drawn.weights),
        "reach": float(np.quantile(distance, 0.99)),
    }


def _extent(drawn: _Drawn) -> float:
    return float(max(np.ptp(drawn.place.real), np.ptp(drawn.place.imag)))


def _regions(drawn: _Drawn, cell: float) -> tuple[list[Floats], Floats, NDArray[np.int8]]:
    """The edges north and east, and each cell's share and region. A region is the fewest cells that hold its share."""
    axes = drawn.place.real, drawn.place.imag
    index = [np.floor(axis / cell + 0.5).astype(np.int64) for axis in axes]
    edges = [(np.arange(each.min() - 1, each.max() + 3) - 0.5) * cell for each in index]
    shares = np.zeros([len(each) - 1 for each in edges])
    np.add.at(shares, tuple(each - each.min() + 1 for each in index), drawn.weights)
    order = np.argsort(-shares, axis=None, kind="stable")
    before = np.empty(shares.size)
    before[order] = np.cumsum(shares.ravel()[order]) - shares.ravel()[order]
    region = np.select([before.reshape(shares.shape) < level / 100 for level in REGIONS], REGIONS, 0)
    return edges, shares, region.astype(np.int8)


def _gridded(drawn: _Drawn, distances: Distances, state: Segments, mission: Mission) -> tuple[xr.Dataset, float]:
    """Every impact is on the grid."""
    cell = max(mission.resolution.cell_size or _extent(drawn) / _CELLS, _extent(drawn) / _MOST_CELLS, _FINEST)
    edges, shares, region = _regions(drawn, cell)
    weighted = drawn.weights * np.nan_to_num(drawn.figures["impact_energy_j"])
    energy = np.histogram2d(drawn.place.real, drawn.place.imag, edges, weights=weighted)[0]
    crs = CRS(proj="aeqd", lat_0=float(state.lat[0]), lon_0=float(state.lon[0]), datum="WGS84")

    def on_map(values: Any, long_name: str, units: str) -> xr.Variable:
        return xr.Variable(("y", "x"), values, {"long_name": long_name, "units": units, "grid_mapping": "crs"})

    variables = {
        "probability_density": on_map(shares / cell**2, "probability of impact per area", "m-2"),
        "region": on_map(region, "smallest of the 50, 95 and 99% regions that holds the cell; 0 for none", "percent"),
        "impact_energy": on_map(energy / np.where(energy * shares > 0, shares, np.nan), "mean energy at impact", "J"),
        "crs": xr.Variable((), np.int32(0), crs.to_cf()),
    }
    for name, curve in {"distance": distances.density, **distances.curves}.items():
        about = "drawn" if name == "distance" else f"fitted as a {name}"
        variables[f"{name}_density"] = xr.Variable(
            "distance", curve, {"long_name": f"density of distance, {about}", "units": "m-1"}
        )
    coords = {
        name: xr.Variable(name, (ends[1:] + ends[:-1]) / 2, {"long_name": words, "units": "m", **more})
        for name, ends, words, more in (
            ("y", edges[0], "north of the failure", {"standard_name": "projection_y_coordinate", "axis": "Y"}),
            ("x", edges[1], "east of the failure", {"standard_name": "projection_x_coordinate", "axis": "X"}),
            ("distance", distances.edges, "from the failure to the impact, over the ground", {}),
        )
    }
    return xr.Dataset(variables, coords), cell

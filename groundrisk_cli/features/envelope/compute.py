"""The ground that a glide can reach from anywhere on a flight. Wu and Clothier 2012, with wind and terrain added."""

from dataclasses import dataclass

import numpy as np
import shapely

from groundrisk_cli.checks.population import check_source
from groundrisk_cli.diagnostics.catalogue.heights import envelope_beyond_terrain
from groundrisk_cli.diagnostics.diagnostic import as_entries
from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.engine.areas.canvas import Canvas, Shape, steady_pieces, swept_by_leg
from groundrisk_cli.engine.areas.headcount import headcount
from groundrisk_cli.engine.preparation.population_totals import totals_near_route
from groundrisk_cli.features.envelope.result import Envelope
from groundrisk_cli.flight.flight import Flight, trace
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.places import CREDIT
from groundrisk_cli.ground.sources import Whereabouts, open_ground
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.arrays import Complexes, Floats
from groundrisk_cli.physics.draws import Draws, SobolAxis, mean_of, normal_quantile
from groundrisk_cli.physics.earth import travel
from groundrisk_cli.physics.templates import BANK, Template, climb_area, cruise_area, loiter_area, template_of
from groundrisk_cli.physics.wind import gain_aloft, wind_velocity
from groundrisk_cli.spec.formats import STUDY_FORMAT
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.summaries.assumptions import flight_assumptions
from groundrisk_cli.summaries.parts import Summary
from groundrisk_cli.summaries.wind import describe_wind
from groundrisk_cli.version import __version__

_DRAWS = 16_384
_WAYS, _FEW_WAYS, _MANY_PIECES = 180, 72, 1000  # points of an outline: its area errs by 0.02%, or by 0.13%
_WIND_WAYS = 48
_LOWEST = 0.1  # m, so that every template has an area
_OVER_TERRAIN, _MOST_OVER_TERRAIN = 200.0, 1500  # m of a piece; pieces
_RAYS, _RINGS = 16, 20  # at which the terrain around a piece is looked at


class Glider:
    """The longest glide and the winds that are allowed for: those that `confidence` of the draws stay within."""

    def __init__(self, mission: Mission, confidence: float) -> None:
        wing, errors, draws = mission.aircraft.glide, mission.aircraft.navigation, Draws(_DRAWS)
        if wing is None:
            message = (
                "is missing, so the aircraft has no glide to draw. Add its speed and ratio; a fall is `footprint`."
            )
            raise input_error(mission.where("aircraft.glide"), message)
        self._mission, self._speed = mission, mean_of(wing.speed)
        self.ratio = float(np.quantile(draws.of(wing.ratio, SobolAxis.DRAG_OR_RATIO), confidence))
        self._slowest = float(np.quantile(draws.of(wing.speed, SobolAxis.AREA_OR_GLIDE_SPEED), 1 - confidence))
        sds = float(normal_quantile(np.array(confidence)))
        self.higher, self._aside = sds * errors.height_sd, sds * errors.cross_track_sd
        east, north = wind_velocity(mission.wind, draws)
        self.strongest = float(np.quantile(np.hypot(east, north), confidence))
        winds = (north + 1j * east)[np.hypot(east, north) <= self.strongest * (1 + 1e-9)]
        self._winds = np.unique(winds[(winds / _ways(_WIND_WAYS)[:, None]).real.argmax(axis=1)])

    def template(self, height: Floats) -> Template:
        return template_of(self._mission, np.maximum(height, _LOWEST), np.array(self.ratio), np.array(self._speed))

    def _drift_time(self, height: Floats) -> Floats:
        """Seconds of the wind as measured, in the longest glide."""
        shear = self._mission.wind.shear
        gain = np.maximum(
            gain_aloft(self._mission.wind, height) / (1 + (shear.exponent if shear else 0)),
            gain_aloft(self._mission.wind, 0 * height),
        )
        return np.asarray(gain * height * self.ratio / self._slowest)

    def furthest(self, height: Floats) -> Floats:
        return height * self.ratio + self.strongest * self._drift_time(height)

    def outlines(self, height: Floats, azimuth: Floats, ways: Complexes) -> Complexes:
        """The furthest point each way: the template's, plus the drift's. A dive ends under the aircraft."""
        heading = np.exp(1j * np.radians(azimuth))[:, None]
        best = (self._winds / _ways(720)[:, None]).real.argmax(axis=1)
        wind = self._winds[best[np.round(np.angle(ways * heading, deg=True) * 2).astype(int)]] / heading
        points = self.template(height[:, None]).furthest(ways) + wind * self._drift_time(height)[:, None]
        return np.where((points / ways).real > 0, points, 0) + 1j * self._aside * np.sign(ways.imag)


def _ways(count: int) -> Complexes:
    return np.exp(2j * np.pi * np.arange(count) / count)


@dataclass(frozen=True)
class Reach:
    canvas: Canvas
    shape: Shape
    half_width: float  # m
    legs: dict[int, Shape]
    leaves_terrain: bool


def reach_of(segments: Segments, glider: Glider, terrain: Terrain | None) -> Reach:
    longest = max(_OVER_TERRAIN, segments.length.sum() / _MOST_OVER_TERRAIN)
    pieces = steady_pieces(segments, longest) if terrain else steady_pieces(segments)
    canvas, ways = Canvas.around(pieces), _ways(_WAYS if len(pieces) < _MANY_PIECES else _FEW_WAYS)
    placed, half_width, leaves_terrain = [], 0.0, False
    for states in (pieces, pieces.at(1.0)):
        height = np.maximum(states.height, 0) + glider.higher
        if terrain:
            height, leaves = _above_the_lowest(states, height, glider, terrain)
            leaves_terrain |= leaves
        outlines = glider.outlines(height, states.azimuth, ways)
        half_width = max(half_width, float(np.abs(outlines.imag).max()))
        placed.append(canvas.placed(states, outlines))
    legs = swept_by_leg(pieces.leg, *placed)
    return Reach(canvas, shapely.union_all(list(legs.values())), half_width, legs, leaves_terrain)


def _above_the_lowest(states: Segments, height: Floats, glider: Glider, terrain: Terrain) -> tuple[Floats, bool]:
    """The height above the lowest ground in reach. No ridge is taken to stop a glide, so the outline errs wide."""
    altitude, found, leaves = terrain.elevation(states.lon, states.lat) + height, height, False
    bearings, rings = np.arange(_RAYS)[:, None] * 360 / _RAYS, (np.arange(_RINGS) + 1) / _RINGS
    todo = np.arange(len(states))
    while len(todo):  # lower ground gives a longer reach, which may hold ground that is lower still
        distance = glider.furthest(found[todo])[:, None, None] * rings
        lon, lat, _ = travel(states.lon[todo, None, None], states.lat[todo, None, None], bearings, distance)
        ground = terrain.elevation_or_nan(lon.ravel(), lat.ravel()).reshape(len(todo), -1)
        leaves |= bool(np.isnan(ground).any())
        before, found = found, found.copy()
        found[todo] = np.fmax(found[todo], altitude[todo] - np.fmin.reduce(ground, axis=1))
        todo = np.flatnonzero(found > 1.01 * before + 0.5)
    return found, leaves


def _closed_form(leg: Segments, glider: Glider) -> tuple[str | None, float | None]:
    """The paper's phase that a leg is, with the area that it sweeps in still air over flat ground."""
    first, last = (glider.template(height) for height in (leg.height[0], leg.height[-1] + leg.rise[-1]))
    is_level, length, turn = np.abs(leg.rise).sum() < 1e-3, float(leg.length.sum()), abs(float(leg.turn.sum()))
    if not leg.turn.any():
        if is_level:
            return "cruise", float(cruise_area(first, length))
        return "climb" if leg.rise.sum() > 0 else "descent", float(climb_area(first, last, length))
    if is_level and turn > 359.9:
        return "loiter", float(loiter_area(first, length / np.radians(turn)))
    return None, None


def envelope(mission: Mission, flight: Flight, terrain: Terrain | None, confidence: float) -> Envelope:
    glider, segments = Glider(mission, confidence), flight.segments
    reach = reach_of(segments, glider, terrain)
    edge = reach.canvas.position(*shapely.get_coordinates(shapely.segmentize(reach.shape, 5000)).T)
    ground = open_ground(mission, Whereabouts(*trace(flight.plan.places), lambda: edge))
    ground.schedule(mission, flight.duration)
    people = headcount(reach.shape, reach.canvas, ground, mission)
    diagnostics = [*people.diagnostics, *flight.plan.diagnostics, *ground.diagnostics]
    diagnostics += [
        diagnostic for source in ground.sources for diagnostic in check_source(totals_near_route(source, segments), {})
    ]
    if terrain and reach.leaves_terrain:
        diagnostics.append(envelope_beyond_terrain(terrain.name))
    legs, bounds = [], np.searchsorted(segments.leg, np.arange(len(flight.legs) + 1))
    for number, shape in reach.legs.items():
        own = segments[bounds[number] : bounds[number + 1]]
        phase, area = (
            (None, None) if flight.legs[number].kind == "endless" and not own.turn.all() else _closed_form(own, glider)
        )
        legs.append({"leg": number + 1, "area_m2": shape.area, "phase": phase, "closed_form_area_m2": area})
    bank = mission.aircraft.glide.bank_angle if mission.aircraft.glide else None
    summary: Summary = {
        "format": STUDY_FORMAT,
        "name": mission.name,
        "aircraft": mission.aircraft.name,
        "distance_m": flight.distance,
        "duration_s": flight.duration,
        "area_m2": reach.shape.area,
        "half_width_m": reach.half_width,
        "people_exposed": people.people,
        "screening_share": people.screening_share,
        "confidence": confidence,
        "glide_ratio": glider.ratio,
        "strongest_wind": glider.strongest,
        "legs": legs,
        "population": ground.description,
        "wind": describe_wind(mission.wind, {}),
        "terrain": terrain.description if terrain else None,
        "warnings": as_entries(dict.fromkeys(diagnostics)),
        "assumptions": [
            *flight_assumptions(mission, flight, terrain),
            *[f"aircraft.glide.bank_angle: {BANK:g}"] * (bank is None),
            *["terrain: each glide may go down to the lowest ground in its reach"] * bool(terrain),
            *ground.assumptions,
        ],
        "credits": [f"The builtin population: {CREDIT}", *ground.credits],
        "version": __version__,
    }
    return Envelope(summary, reach.canvas.in_degrees(reach.shape))

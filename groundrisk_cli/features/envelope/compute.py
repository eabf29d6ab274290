"""The ground that a glide can reach from anywhere on a flight. Wu and Clothier 2012, with wind and terrain added."""

import shapely

from groundrisk_cli.diagnostics.diagnostic import as_entries
from groundrisk_cli.engine.areas.headcount import headcount
from groundrisk_cli.features.envelope.checks import envelope_diagnostics
from groundrisk_cli.features.envelope.glider import Glider
from groundrisk_cli.features.envelope.legs import leg_envelopes
from groundrisk_cli.features.envelope.reach import GlideReach, glide_reach
from groundrisk_cli.features.envelope.result import Envelope, EnvelopeSummary
from groundrisk_cli.flight.flight import Flight, trace
from groundrisk_cli.ground.places import CREDIT
from groundrisk_cli.ground.sources import FlightExtent, Ground, open_ground
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.templates import GLIDE_BANK_ANGLE
from groundrisk_cli.spec.formats import STUDY_FORMAT
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.summaries.assumptions import flight_assumptions
from groundrisk_cli.summaries.wind import describe_wind
from groundrisk_cli.version import __version__

_OUTLINE_STEP = 5000  # m between the points of the outline that say which population data is needed


def envelope(mission: Mission, flight: Flight, terrain: Terrain | None, confidence: float) -> Envelope:
    """The ground in reach and its people, allowing for the share `confidence` of glide ratios, winds and errors."""
    glider = Glider(mission, confidence)
    reach = glide_reach(flight.segments, glider, terrain)
    ground = _open_population(mission, flight, reach)
    people = headcount(reach.shape, reach.canvas, ground, mission)
    diagnostics = envelope_diagnostics(flight, terrain, ground, reach, people)
    summary: EnvelopeSummary = {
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
        "strongest_wind": glider.strongest_wind,
        "legs": leg_envelopes(flight, reach, glider),
        "population": ground.description,
        "wind": describe_wind(mission.wind, {}),
        "terrain": terrain.description if terrain else None,
        "warnings": as_entries(diagnostics),
        "assumptions": _assumptions(mission, flight, terrain, ground),
        "credits": [f"The builtin population: {CREDIT}", *ground.credits],
        "version": __version__,
    }
    return Envelope(summary, reach.canvas.in_degrees(reach.shape))


def _open_population(mission: Mission, flight: Flight, reach: GlideReach) -> Ground:
    outline = shapely.segmentize(reach.shape, _OUTLINE_STEP)
    edge = reach.canvas.position(*shapely.get_coordinates(outline).T)
    lon, lat = trace(flight.plan.places)
    ground = open_ground(mission, FlightExtent(lon, lat, lambda: edge))
    ground.schedule(mission, flight.duration)
    return ground


def _assumptions(mission: Mission, flight: Flight, terrain: Terrain | None, ground: Ground) -> list[str]:
    assumptions = list(flight_assumptions(mission, flight, terrain))
    glide = mission.aircraft.glide
    if glide is None or glide.bank_angle is None:
        assumptions.append(f"aircraft.glide.bank_angle: {GLIDE_BANK_ANGLE:g}")
    if terrain:
        assumptions.append("terrain: each glide may go down to the lowest ground in its reach")
    return [*assumptions, *ground.assumptions]

"""The result of `envelope`."""

from dataclasses import dataclass
from typing import Literal, TypedDict

from groundrisk_cli.engine.areas.canvas import Shape
from groundrisk_cli.summaries.parts import FlightFacts, Surroundings, VersionedResult

ClosedFormPhase = Literal["cruise", "climb", "descent", "loiter"]


class LegEnvelope(TypedDict):
    """The ground that a glide can reach from one leg."""

    leg: int  # its number, from 1
    area_m2: float
    phase: ClosedFormPhase | None  # which of Wu and Clothier's phases the leg is, if any
    closed_form_area_m2: float | None  # by their equation for that phase, in still air over flat ground


class EnvelopeSummary(VersionedResult, FlightFacts, Surroundings):
    """envelope.json."""

    area_m2: float  # that a glide can reach
    half_width_m: float  # the furthest that it reaches to the side of the track
    people_exposed: float  # on that ground, sheltered or not
    screening_share: float  # of those people, that comes from the builtin population
    confidence: float  # the share of glide ratios, winds and errors that is allowed for
    glide_ratio: float  # the highest that is allowed for
    strongest_wind: float  # m/s, the same
    legs: list[LegEnvelope]
    population: str  # describes the data
    credits: list[str]  # for the data


@dataclass(frozen=True)
class Envelope:
    """The contents of envelope.json and envelope.geojson."""

    summary: EnvelopeSummary
    outline: Shape  # in longitude and latitude

"""Level flight, wherever it is and whichever way it goes."""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.phases import event_applies
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.aircraft import Aircraft
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission


@dataclass(frozen=True)
class Cruise:
    """Straight flight at one height and speed."""

    height: float  # m above the ground
    speed: float  # m/s
    maintains: str  # what the aircraft holds in a wind, as `route.maintains`

    @classmethod
    def usual(cls, flight: Flight, aircraft: Aircraft) -> "Cruise":
        """The medians by distance. A flight that only hovers gives its height, and the aircraft's cruise speed."""
        segments = flight.segments
        weights = segments.length if segments.length.any() else segments.duration
        height = _median(segments.height + segments.rise / 2, weights)
        speed = _median(segments.speed, weights)
        if aircraft.max_speed:  # a log has the wind in its speeds
            speed = min(speed, max(aircraft.max_speed, aircraft.cruise_speed))
        return cls(round(height, 1), round(speed, 3) or aircraft.cruise_speed, flight.maintains)

    def states(self, headings: Floats, lon: float = 0.0, lat: float = 0.0) -> Segments:
        """A second of flight on each heading [degrees true], at take-off."""
        zero = np.zeros(len(headings))
        one = np.ones(len(headings))
        return Segments(
            leg=zero.astype(np.int64),
            lon=lon * one,
            lat=lat * one,
            azimuth=headings,
            height=self.height * one,
            altitude=np.nan * one,
            time=zero,
            distance=zero,
            length=self.speed * one,
            turn=zero,
            rise=zero,
            altitude_rise=zero,
            duration=one,
            speed=self.speed * one,
            holds_track=np.full(len(headings), self.maintains == "track", np.int64),
            holds_ground_speed=np.full(len(headings), self.maintains == "groundspeed", np.int64),
            laps=one,
            idle=np.zeros(len(headings), bool),
        )

    def events(self, mission: Mission) -> list[Event]:
        """The mission's events that can happen in this phase of flight."""
        state = self.states(np.zeros(1))
        return [event for event in mission.events if event_applies(event, state, mission.aircraft).item()]


def even_headings(count: int) -> Floats:
    """`count` headings [degrees true], evenly spaced from north."""
    return np.arange(count) * 360 / count


def _median(values: Floats, weights: Floats) -> float:
    return float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf"))

"""Sets up the search for a mission, and gets a candidate route from it for each detour."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.engine.areas.canvas import Canvas
from groundrisk_cli.engine.field.cruise import Cruise, even_headings
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.engine.preparation.reach import HEADINGS_FOR_REACH, ground_in_reach_from
from groundrisk_cli.features.reroute.fences import Fences, read_fences
from groundrisk_cli.features.reroute.handling import Handling, aircraft_handling
from groundrisk_cli.features.reroute.new_route import NewRoute
from groundrisk_cli.features.reroute.search.chain import Chain, Fits, geodesic_legs, leg_lengths
from groundrisk_cli.features.reroute.search.cost_map import SearchArea, map_costs
from groundrisk_cli.features.reroute.search.costs import Costs
from groundrisk_cli.features.reroute.search.graph import Graph
from groundrisk_cli.features.reroute.search.relaxation import chains_within
from groundrisk_cli.features.reroute.search.scoring import ChainScorer
from groundrisk_cli.features.reroute.search.shaping import Shaper
from groundrisk_cli.features.reroute.search.waypoints import chain_waypoints
from groundrisk_cli.features.reroute.stops import Stop, stops_on_map, stops_to_keep
from groundrisk_cli.features.reroute.trials import Trial
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.mission import Mission

_TRADE_OFF_DETOURS = (0.0, 0.02, 0.05, 0.1, 0.15, 0.2)  # shares of the original's length
_MOST_WAYPOINTS = 100
_ADDED_AT_A_STOP = 2  # waypoints: where the descent to it starts, and where the climb from it ends
_LEVELS = 3  # heights at which the risk is mapped, where the mission gives a range
_LONGEST_SPAN = 3e6  # m between the stops
_LEAST_SPARE = 0.01  # of the straight legs, so that the area searched has some width
_USABLE_ENDURANCE = 0.998  # of the endurance, to leave some time in hand
_LENGTH_IN_HAND = 0.05  # m, for the rounding of the waypoints
_TINY_RISK = 1e-15  # fatalities for each metre, that stand in for an original with no risk
_NODES_FOR_REACH = 9  # along each side of the area searched


@dataclass(frozen=True)
class RouteSearch:
    """What a new route must keep to, and where it is sought."""

    mission: Mission
    detour: float  # the share by which the user allows it to be longer than the original
    original_length: float  # m, without the circles of loiters
    stops: list[Stop]
    stop_places: Floats  # (stop, x or y) on the canvas
    spare: float  # m: the most that any route may add to the straight legs between the stops
    area: SearchArea
    cruise: Cruise
    handling: Handling
    fences: Fences

    @property
    def detours(self) -> list[float]:
        """The user's own, and then those of the trade-off."""
        return list(dict.fromkeys([self.detour, *_TRADE_OFF_DETOURS]))

    def ground_in_reach(self) -> tuple[Floats, Floats]:
        """Longitudes and latitudes that span all that a failure over the area can reach."""
        west, south = self.area.low
        east, north = self.area.high
        x, y = np.meshgrid(np.linspace(west, east, _NODES_FOR_REACH), np.linspace(south, north, _NODES_FOR_REACH))
        highest = replace(self.cruise, height=float(self.area.levels[-1]))
        states = highest.states(even_headings(HEADINGS_FOR_REACH))
        return ground_in_reach_from(self.mission, states, *self.area.frame.position(x, y))

    def routes(self, original: Trial, threads: int | None) -> Iterator[NewRoute]:
        """One for each of `detours`, or none at all if the fences leave no way."""
        risk_per_metre = original.risk / self.original_length or _TINY_RISK
        with Threads(threads) as workers:
            costs = map_costs(original.case, self.area, self.cruise, self.handling, risk_per_metre, workers)
            yield from self._routes_on(costs)

    def _routes_on(self, costs: Costs) -> Iterator[NewRoute]:
        scorer = ChainScorer(costs, self.fences, self.handling)
        at_the_stops = sum(len(stop.points) + _ADDED_AT_A_STOP for stop in self.stops)
        shaper = Shaper(scorer, most_free_points=max(_MOST_WAYPOINTS - at_the_stops, len(self.stops)))
        graph = Graph(costs, self.fences, self.stop_places, self.spare)
        for chain in chains_within(graph, shaper, [self._limit(detour) for detour in self.detours]):
            points = chain_waypoints(chain, self.stops, self.area.frame, self.handling, self.mission.aircraft)
            too_tight = np.flatnonzero(scorer.misfits(chain)[chain.is_stop])
            yield NewRoute(points, self.cruise.speed, [self.stops[index].name for index in too_tight])

    def _limit(self, detour: float) -> Fits:
        """Tells whether a chain keeps to that detour and to the endurance."""
        longest = self.original_length * (1 + detour) - _LENGTH_IN_HAND
        endurance = self.mission.aircraft.endurance or math.inf
        time_for_legs = _USABLE_ENDURANCE * endurance - self._time_at_the_stops()

        def fits(chain: Chain) -> bool:
            azimuths, lengths = geodesic_legs(*chain.positions(self.area.frame))
            return bool(sum(lengths) <= longest and self.handling.pace(np.array(azimuths)) @ lengths <= time_for_legs)

        return fits

    def _time_at_the_stops(self) -> float:
        """The seconds of all waits, and of all climbs and descents on the spot."""
        aircraft = self.mission.aircraft
        seconds = 0.0
        for index, stop in enumerate(self.stops):
            vertical_seconds = 0.0
            for rise in np.diff(self._heights_at(index)):
                rate = aircraft.climb_rate if rise > 0 else aircraft.descent_rate
                if rate:
                    vertical_seconds += abs(rise) / rate
            seconds += vertical_seconds + stop.wait
        return seconds

    def _heights_at(self, index: int) -> list[float]:
        """One after another, over the stop with that index. What can hover leaves and meets the ground on the spot."""
        points = self.stops[index].points
        heights = [point.height for point in points]
        if self.mission.aircraft.kind == "fixed_wing":
            return heights
        highest_cruise = self.area.levels[-1]
        if index > 0 and points[0].is_on_the_ground:
            heights.insert(0, highest_cruise)
        if index < len(self.stops) - 1 and points[-1].is_on_the_ground:
            heights.append(highest_cruise)
        return heights


def set_up_search(mission: Mission, flight: Flight, detour: float) -> RouteSearch:
    """Finds the stops and reads the fences. Refuses a mission that cannot be rerouted."""
    stops = stops_to_keep(mission, flight)
    cruise = Cruise.usual(flight, mission.aircraft)
    handling = aircraft_handling(mission, cruise)
    canvas = Canvas.around(flight.segments)
    places = stops_on_map(stops, canvas)
    if np.ptp(places, axis=0).max() > _LONGEST_SPAN:
        raise input_error(
            mission.where("route"), f"spans more than the limit of {_LONGEST_SPAN / 1000:,.0f} km. Split it."
        )
    length = _length_without_loiters(flight)
    straight = leg_lengths(places).sum()
    longest = length * (1 + max(detour, *_TRADE_OFF_DETOURS))
    spare = max(longest - straight, _LEAST_SPARE * straight)
    low, high = _corners_around_ellipses(places, spare)
    area = SearchArea(canvas, low, high, _cruise_levels(mission, cruise))
    fences = read_fences(mission, canvas, shapely.box(*low, *high), stops, handling.radius)
    return RouteSearch(mission, detour, length, stops, places, spare, area, cruise, handling, fences)


def _length_without_loiters(flight: Flight) -> float:
    """A loiter becomes a wait, so its circles are no part of the way."""
    segments = flight.segments
    is_loiter = np.array([leg.kind == "loiter" for leg in flight.legs])
    is_circling = is_loiter[segments.leg] & segments.idle
    return float(segments.travelled[~is_circling].sum())


def _cruise_levels(mission: Mission, cruise: Cruise) -> Floats:
    if mission.reroute and mission.reroute.height:
        return np.unique(np.linspace(mission.reroute.height.min, mission.reroute.height.max, _LEVELS))
    return np.array([cruise.height])


def _corners_around_ellipses(places: Floats, spare: float) -> tuple[Floats, Floats]:
    """The least and the greatest x and y of all that lies within `spare` metres of detour from the straight legs."""
    middles = (places[1:] + places[:-1]) / 2
    # Each leg's ends are the foci of an ellipse, whose width is sqrt(major axis^2 - dy^2), and height likewise.
    major_axes = leg_lengths(places)[:, None] + spare
    crosswise = np.fliplr(np.diff(places, axis=0))  # dy and dx
    half_sizes = np.sqrt(major_axes**2 - crosswise**2) / 2
    return (middles - half_sizes).min(axis=0), (middles + half_sizes).max(axis=0)

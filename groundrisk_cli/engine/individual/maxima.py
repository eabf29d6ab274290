"""The highest individual risk of one or more missions, on ground that is not controlled and on ground that is."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from groundrisk_cli.engine.areas.canvas import Shape
from groundrisk_cli.engine.individual.border import corner_candidates
from groundrisk_cli.engine.individual.candidates import Candidate, candidates, is_among
from groundrisk_cli.engine.individual.close_up import CloseUp, Look
from groundrisk_cli.engine.individual.peak_map import PeakMap
from groundrisk_cli.engine.individual.sources import Flights, SearchedGround
from groundrisk_cli.engine.individual.survey import SurveyPoints
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.engine.refinement.error import INDIVIDUAL_TOLERANCE
from groundrisk_cli.engine.sampling.states import moments
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.physics.arrays import Flags, Floats, Singles
from groundrisk_cli.spec.units import SECONDS_PER_HOUR

_ALLOWANCE = 3.0  # s of `work`, for the looks after the first
_DRAWS_FOR_NONE = 1 << 14  # with which a risk of 0 is believed
_ROUTE_POINTS = 200  # of each flight, at which its flyaways are compared
_BORDER_POINTS = 400  # the same, around its controlled ground
_PAST_THE_BORDER = 0.05  # m
_LEAST_REACH = 0.05  # m, of a lethal area
_REACH_QUANTILE = 0.999  # of the lethal areas' reach, by the risk that they bring
_ENOUGH_FOR_A_QUANTILE = 1 << 17  # impacts
_MOST_HOVERS = 3  # that get a look of their own
_NOTABLE = 0.03  # of the best score, for a hover or a corner to get one

# The rows of the surveyed impacts. Those before the reach are those that `candidates` takes.
_RISK = 2
_REACH = 4
_LINGERS = 5
_STRIKES = 6  # whether it can strike the ground that is searched
_ROWS = 7


@dataclass(frozen=True)
class Highest:
    """The probability that an unprotected person is killed, who stays at the point where that is highest."""

    value: float
    lon: float
    lat: float
    error: float  # numerical, as a share of the value

    def times(self, flights: float) -> "Highest":
        """That of so many flights."""
        return replace(self, value=self.value * flights)


@dataclass(frozen=True)
class Maxima:
    """Ground counts as controlled only against the flights that control it, and only while they do."""

    uncontrolled: Highest
    controlled: Highest | None  # None if there is no such ground
    peak_map: PeakMap  # around `uncontrolled`

    def times(self, flights: float) -> "Maxima":
        """Those of that many flights."""
        peak_map = replace(self.peak_map, risk=self.peak_map.risk * flights)
        return Maxima(self.uncontrolled.times(flights), self.controlled and self.controlled.times(flights), peak_map)


def maxima(flights: Sequence[Flights], pool: Threads) -> Maxima:
    """Of the sum of flights whose frames have one centre."""
    controlled = shapely.union_all([shape for mission in flights for shape in mission.controlled])
    frame = flights[0].metres
    on_controlled = None
    if not controlled.is_empty:
        on_controlled = _highest(_search(flights, SearchedGround(controlled), pool).best, frame)
    close_up = _search(flights, SearchedGround(), pool)
    return Maxima(_highest(close_up.best, frame), on_controlled, close_up.peak_map())


def _highest(look: Look, frame: Frame) -> Highest:
    lon, lat = frame.position(np.array([look.x]), np.array([look.y]))
    error = look.error / look.value if look.value else 0.0
    return Highest(look.value, lon.item(), lat.item(), error)


def _search(flights: Sequence[Flights], ground: SearchedGround, pool: Threads) -> CloseUp:
    impacts = np.hstack([np.empty((_ROWS, 0), np.float32), *_surveyed(flights, ground)])
    striking = impacts if impacts[_STRIKES].all() else impacts[:, impacts[_STRIKES] > 0]
    places = _places(impacts, striking, flights, ground, pool)
    risk, reach = striking[[_RISK, _REACH], :: striking.shape[1] // _ENOUGH_FOR_A_QUANTILE + 1]
    if not places or any(mission.flyaways for mission in flights):
        places.append(_highest_flyaway(flights, ground))
    widest = np.quantile(reach, _REACH_QUANTILE, weights=risk, method="inverted_cdf") if risk.any() else 0.0
    return _best_close_up(flights, ground, places, max(float(widest), _LEAST_REACH), pool)


def _places(
    impacts: Singles, striking: Singles, flights: Sequence[Flights], ground: SearchedGround, pool: Threads
) -> list[Candidate]:
    """Where the impacts lie thickest, and the two kinds of place that the noise in them could hide."""
    places = candidates(striking[:_REACH], pool)
    hidden = candidates(striking[:_REACH, striking[_LINGERS] > 0], pool)[:_MOST_HOVERS]
    if ground.controlled is None:
        outlines = shapely.GeometryCollection([shape for mission in flights for shape in mission.controlled])
        hidden += [] if outlines.is_empty else corner_candidates(outlines, impacts[:_REACH])
    least = _NOTABLE * max((place.score for place in places), default=0)
    return places + [place for place in hidden if place.score >= least and not is_among(place, places)]


def _best_close_up(
    flights: Sequence[Flights], ground: SearchedGround, places: Sequence[Candidate], reach: float, pool: Threads
) -> CloseUp:
    """Looks again with more draws at whichever could be highest, until that one is exact or no more is affordable."""
    close_ups: list[CloseUp] = []
    for place in places:
        if close_ups:
            close_ups[-1].set_aside()
        close_ups.append(CloseUp(flights, ground, place, reach, pool))
    allowance = _ALLOWANCE
    while True:
        highest = max(close_ups, key=lambda close_up: close_up.best.value + close_up.best.error)
        best = highest.best
        is_exact = best.error <= INDIVIDUAL_TOLERANCE * best.value if best.value else highest.draws >= _DRAWS_FOR_NONE
        allowance -= highest.next_work
        if is_exact or not highest.can_look_again or allowance < 0:
            return highest
        # Several candidates can lead to one place, which needs only one of them.
        others = [close_up for close_up in close_ups if not highest.supersedes(close_up)]
        for close_up in others:
            close_up.set_aside()
        close_ups = [highest, *others]
        highest.look_again()


def _surveyed(flights: Sequence[Flights], ground: SearchedGround) -> Iterator[Singles]:
    """Rows of x, y, risk, lethal area, and the others that are named above."""
    for mission in flights:
        for survey in mission.surveys:
            failures_a_second = mission.count * survey.event.rate / SECONDS_PER_HOUR
            for points in survey.by_period():
                if not points.deadly_seconds.any():
                    continue
                strikes = _strikes(points, ground, mission.controlled[points.period])
                reach = points.radius + np.hypot(points.to_end_x, points.to_end_y)
                risk = np.float32(failures_a_second) * points.deadly_seconds
                yield np.stack([points.x, points.y, risk, points.striking, reach, points.lingers, strikes])


def _strikes(points: SurveyPoints, ground: SearchedGround, kept_clear: Shape) -> Flags:
    if ground.controlled is None and kept_clear.is_empty:
        return np.ones(len(points.x), bool)
    radius = float(np.average(points.radius, weights=points.deadly_seconds))
    sides = np.array([[-1.0], [1.0]])
    ends = points.x + sides * points.to_end_x, points.y + sides * points.to_end_y
    return np.asarray(ground.can_be_struck(kept_clear, *ends, radius).any(axis=0))


def _highest_flyaway(flights: Sequence[Flights], ground: SearchedGround) -> Candidate:
    """A flyaway is densest under the route. So the highest is there, or at a border of controlled ground."""
    x, y = np.vstack([places for mission in flights for places in _route_and_borders(mission)]).T
    risk = np.zeros(len(x))
    counts_for_any = np.zeros(len(x), bool)
    for mission in flights:
        counts = ground.is_at_risk(mission.always_controlled, x, y)
        risk += mission.flyaway_risk(x, y) * counts
        counts_for_any |= counts
    best = int(np.where(counts_for_any, risk, -1).argmax())
    return Candidate(float(x[best]), float(y[best]), scale=0.0)


def _route_and_borders(mission: Flights) -> Iterator[Floats]:
    route = moments(mission.case.flight.segments, _ROUTE_POINTS)
    yield np.column_stack(mission.metres.index(route.lon, route.lat))
    for controlled in mission.controlled:
        for margin in (-_PAST_THE_BORDER, _PAST_THE_BORDER):
            if not (shape := controlled.buffer(margin)).is_empty:
                yield shapely.get_coordinates(shapely.segmentize(shape, shape.length / _BORDER_POINTS))

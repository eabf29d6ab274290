"""The highest individual risk near one place, from the impacts of all the stretches that reach it.

At a point, it is the chance that a lethal area covers that point, times the probability of death. Under a wide
footprint few draws do, so each area is also tried widened, with its risk thinned to match. That trades noise for blur,
and the width with the least of both is taken.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from groundrisk_cli.engine.individual.candidates import Candidate
from groundrisk_cli.engine.individual.near_stretches import near_stretches
from groundrisk_cli.engine.individual.nearby import MOST_IMPACTS, SQUARES, NearbyImpacts, Probes
from groundrisk_cli.engine.individual.peak_map import PeakMap
from groundrisk_cli.engine.individual.sources import Flights, SearchedGround
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.engine.refinement.allocation import GROWTH
from groundrisk_cli.engine.refinement.error import REPLICATES, half_width
from groundrisk_cli.engine.sampling.stretches import FIRST_DRAWS
from groundrisk_cli.ground.charts import Box
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.spec import sizes

_PROBES = 15  # points a side, at which the risk is worked out
_PROBES_A_RADIUS = 3.5  # of the widened area
_MOST_CELLS_OUT = 64  # from the middle of a peak's map to its edge
_CLOSER = 4  # times as near together, are the probes of a second look
_SURELY = 2  # errors by which a sharper look must be higher, to show that a wider one blurs a peak
_FEW_IMPACTS = 1_000_000  # which a close-up may keep while others are looked at


@dataclass(frozen=True)
class Look:
    """The highest risk among some probes. Lengths are in m."""

    x: float
    y: float
    value: float
    error: float  # in the unit of the value
    widening: float  # of each lethal area


class CloseUp:
    """Around one candidate. It takes its first look at once, and each further one with more draws."""

    def __init__(
        self, flights: Sequence[Flights], ground: SearchedGround, candidate: Candidate, reach: float, pool: Threads
    ) -> None:
        """No lethal area goes more than `reach` [m] from its impact."""
        self._flights = flights
        self._ground = ground
        self._reach = reach
        self._pool = pool
        self._radius = reach
        self._start = Look(candidate.x, candidate.y, 0.0, math.inf, widening=max(candidate.scale, reach / 2))
        self._impacts: NearbyImpacts | None = None  # of the last look
        self._impact_count = 0.0
        self.draws = FIRST_DRAWS  # of a footprint, in the last look
        self._look()

    @property
    def can_look_again(self) -> bool:
        """Whether more draws are allowed, and most of their impacts could be held."""
        shrinking = (self._next_window.longest / self._window.longest) ** 2
        return self.draws < sizes.MAX_DRAWS and self._impact_count * GROWTH * shrinking < 2 * MOST_IMPACTS

    @property
    def next_work(self) -> float:
        """That `look_again` would take, in s."""
        return sum(near.work(self.draws * GROWTH) for near in near_stretches(self._flights, self._next_window))

    def look_again(self) -> None:
        """Renews `best`."""
        self.draws *= GROWTH
        self._look()

    def supersedes(self, other: "CloseUp") -> bool:
        """Whether both have found the same peak, and this one has at least as many draws."""
        is_near = math.dist((self.best.x, self.best.y), (other.best.x, other.best.y)) < self._radius
        return is_near and self.best.widening == other.best.widening and self.draws >= other.draws

    def set_aside(self) -> None:
        """Frees its impacts if they are many. `peak_map` would draw them again."""
        if self._impact_count > _FEW_IMPACTS:
            self._impacts = None

    def peak_map(self) -> PeakMap:
        """Around `best`, as far out as the impacts of the last look are complete."""
        best = self.best
        window = self._window
        pitch = (best.widening + self._radius) / _PROBES_A_RADIUS
        to_the_edge = min(best.x - window.left, window.right - best.x, best.y - window.top, window.bottom - best.y)
        cells_out = int(np.clip((to_the_edge - best.widening - self._reach) / pitch, 1, _MOST_CELLS_OUT))
        probes = Probes(best.x, best.y, pitch, 2 * cells_out + 1)
        risk, _, _ = self._risk_at(probes, best.widening)
        counts = [self._ground.is_at_risk(flights.always_controlled, *probes.points()) for flights in self._flights]
        return PeakMap(best.x, best.y, pitch, np.where(np.any(counts, axis=0), risk, np.nan))

    @property
    def _next_window(self) -> Box:
        """Holds every impact that can cover a probe. The probes wander by up to twice their first reach."""
        start = self._start
        margin = (_PROBES / _PROBES_A_RADIUS + 1) * (start.widening + self._radius) + self._reach
        return Box(start.x - margin, start.y - margin, start.x + margin, start.y + margin)

    def _look(self) -> None:
        """`best` is the best of the looks from wide to sharp, each around the highest probe of the last."""
        self._window = self._next_window
        self._impacts = None  # frees them before the next are drawn
        impacts = self._drawn()
        self._impact_count = impacts.count
        self._radius = impacts.mean_radius or self._radius
        looks = [self._start]
        for widening in _halvings(self._start.widening, self._radius):
            looks.append(self._probe(looks[-1], widening))
        best = self.best = _least_wrong(looks[1:])
        self._start = replace(best, widening=min(self._start.widening, max(4 * best.widening, 2 * self._radius)))

    def _drawn(self) -> NearbyImpacts:
        self._impacts = self._impacts or NearbyImpacts(self._flights, self._window, self.draws, self._pool)
        return self._impacts

    def _probe(self, around: Look, widening: float) -> Look:
        pitch = (widening + self._radius) / _PROBES_A_RADIUS
        look, is_at_a_border = self._highest(Probes(around.x, around.y, pitch, _PROBES), widening)
        if is_at_a_border:  # where the risk is still rising, so the probes must come close to it
            look, _ = self._highest(Probes(look.x, look.y, pitch / _CLOSER, _PROBES), widening)
        return look

    def _highest(self, probes: Probes, widening: float) -> tuple[Look, bool]:
        """Also whether any probe is on ground that does not count."""
        x, y = probes.points()
        risk, sums, always_counts = self._risk_at(probes, widening)
        # On a flat top, the middle probe stays the highest.
        pitches_out = np.hypot(x - probes.x, y - probes.y) / probes.pitch
        best = np.unravel_index((risk * (1 - 1e-9 * pitches_out)).argmax(), risk.shape)
        noise = max(float(half_width(REPLICATES * sums[best][:REPLICATES])), math.sqrt(sums[best][SQUARES]) / 2)
        return Look(float(x[best]), float(y[best]), float(risk[best]), noise, widening), not always_counts.all()

    def _risk_at(self, probes: Probes, widening: float) -> tuple[Floats, Floats, Flags]:
        """By probe: the risk, the sums of the falls in it, and whether its ground counts for all of them."""
        x, y = probes.points()
        sums = np.zeros((*x.shape, REPLICATES + 1))
        always_counts = np.ones(x.shape, bool)
        for kept_clear, covered in self._drawn().sums(probes, widening, self._pool):
            counts = self._ground.is_at_risk(kept_clear, x, y)
            always_counts &= counts
            sums += covered * counts[..., None]
        risk = sums[..., :REPLICATES].sum(axis=-1)
        for flights in self._flights:
            risk += flights.flyaway_risk(x, y) * self._ground.is_at_risk(flights.always_controlled, x, y)
        return risk, sums, always_counts


def _halvings(widest: float, radius: float) -> Iterator[float]:
    """Widenings [m], each of which halves the width of an area of that `radius`, down to none."""
    width = widest + radius
    while width > 1.5 * radius:
        yield width - radius
        width /= 2
    yield 0.0


def _least_wrong(looks: Sequence[Look]) -> Look:
    """The one whose noise and blur together are least, with those as its error. They go from wide to sharp."""
    judged = []
    for index, look in enumerate(looks):
        wider = looks[max(index - 1, 0)]
        # Where no impact covers a probe, the noise is what it would have been: twice that of an area twice as wide.
        noise = look.error or 2 * wider.error
        blur = abs(look.value - wider.value) if index else look.value
        hidden = max(
            (abs(sharper.value - look.value) - _SURELY * _noise(sharper, look) for sharper in looks[index + 1 :]),
            default=0,
        )
        judged.append(replace(look, error=math.hypot(noise, max(blur if look.widening else 0, hidden, 0))))
    return min(judged, key=lambda look: look.error)


def _noise(sharper: Look, wider: Look) -> float:
    return max(sharper.error, wider.error)

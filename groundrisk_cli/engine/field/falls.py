"""The field of the events that come straight down: the engine's impacts, correlated with the people by FFT."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import fft

from groundrisk_cli.engine.field.cruise import Cruise
from groundrisk_cli.engine.field.grid import blend, overlaps
from groundrisk_cli.engine.parallel.threads import Threads, batches
from groundrisk_cli.engine.sampling.states import planned_states
from groundrisk_cli.engine.sampling.tiles import local_maps
from groundrisk_cli.ground.charts import Box, Chart, Window
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.ground.zoned import Zoned
from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.physics.descents.contract import Outcome
from groundrisk_cli.physics.descents.table import outcomes_of
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.failure_state import FailureStates
from groundrisk_cli.physics.impact import impacts
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.physics.lethality import Lethality
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission

_WIDEST = 256  # cells from the aircraft to its furthest impact. A footprint that needs more gets coarser ones
_ROUNDING = 1e-12  # of the greatest value, below which an FFT gives noise


@dataclass(frozen=True)
class Cloud:
    """The impacts of one outcome of an event. Arrays are (heading, draw)."""

    north: Singles  # m
    east: Singles
    killing: Singles  # m2 per flight hour, summing over the draws
    exposed: float
    reach: float  # m
    spread: float  # m: four times the sd


def clouds_of(
    mission: Mission, events: Sequence[Event], cruise: Cruise, headings: Floats, count: int, workers: Threads
) -> list[Cloud]:
    draws, states = Draws(count), cruise.states(headings)
    failures = FailureStates(mission.wind, mission.aircraft.navigation, draws)

    def cloud(event: Event, outcome: Outcome) -> Cloud:
        north, east, killing = np.empty((3, len(headings), count), np.float32)
        lethality = Lethality(mission, event, outcome.contact_area)

        def land(one: slice) -> None:
            landed, _ = impacts(failures.at(planned_states(states[one]), outcome.feels_wind), outcome, None)
            angle = math.radians(headings[one.start])
            north[one] = landed.along * math.cos(angle) - landed.right * math.sin(angle)
            east[one] = landed.along * math.sin(angle) + landed.right * math.cos(angle)
            killing[one] = lethality.areas(landed)[1] * (event.rate * outcome.probability / count)

        workers.start(land, batches(len(headings), 1))()
        spread = 4 * math.sqrt(north[0].var() + east[0].var())
        return Cloud(north, east, killing, event.exposed, math.sqrt((north**2 + east**2).max()), spread)

    return [cloud(event, outcome) for event in events for outcome in outcomes_of(mission, event, draws)]


@dataclass(frozen=True)
class Found:
    """At the middles of a part's cells."""

    rates: Singles  # (heading, row, col): fatalities per flight hour
    outside: Floats  # the share of the impacts, over all headings, that land outside the data


class Falls:
    def __init__(self, clouds: Sequence[Cloud], cruise: Cruise, population: Zoned, chart: Chart) -> None:
        self._clouds, self._cruise, self._population, self._chart = clouds, cruise, population, chart
        self.meets_nodata = False

    def read(self, window: Window, parts: int, headings: int) -> Callable[[], Found]:
        """Reads the ground, in `parts` by `parts` to a cell. What it gives may then run on any thread."""
        middle = (np.array([axis.mean()]) for axis in (window.cols, window.rows))
        lon, lat = self._chart.position(*middle)
        terms = local_maps(self._cruise.states(np.zeros(1), float(lon[0]), float(lat[0])), self._chart)[0]
        step, by_size = window.col_step / parts, dict[float, list[Cloud]]()
        for cloud in self._clouds:
            size = step * math.ceil(max(_reach(cloud, terms).max() / step, 1) / _WIDEST)
            by_size.setdefault(size, []).append(cloud)
        sums = [self._correlation(clouds, terms, window, size, parts) for size, clouds in by_size.items()]

        def find() -> Found:
            shape = window.height, window.width
            found = Found(np.zeros((headings, *shape), np.float32), np.zeros(shape))
            for add in sums:
                add(found)
            return found

        return find

    def _correlation(
        self, clouds: list[Cloud], terms: Floats, window: Window, size: float, parts: int
    ) -> Callable[[Found], None]:
        # Each cell of people has a node. It lies within it as the middles of the window's cells do.
        phase = parts / 2 % 1
        halo = np.ceil(np.max([_reach(cloud, terms) for cloud in clouds], axis=0) / size).astype(int) + 1
        places = [axis / size - phase for axis in (window.cols, window.rows)]
        first = [math.floor(axis[0]) for axis in places]
        counts = [math.floor(axis[-1]) + 2 - start for axis, start in zip(places, first, strict=True)]
        across, down = (blend(axis - start, n) for axis, start, n in zip(places, first, counts, strict=True))
        cols, rows = (
            (start + np.arange(-h, n + h + 1)) * size for start, n, h in zip(first, counts, halo, strict=True)
        )
        people, groups, outside = self._layers(cols, rows, size)
        shape = [fft.next_fast_len(n, real=True) for n in people.shape]
        in_cells = (terms / size).astype(np.float32)
        origin = (halo + phase).astype(np.float32)

        def binned(heading: int, weights: Callable[[Cloud], tuple[Singles, float]]) -> Floats:
            footprint = np.zeros(2 * halo[::-1] + 1)
            for cloud in clouds:
                _bin(cloud.north[heading], cloud.east[heading], *weights(cloud), in_cells, origin, footprint)
            return footprint

        def slider(layer: Floats) -> Callable[[Floats], Floats]:
            spectrum, most = fft.rfft2(layer, shape), layer.max()

            def slide(footprint: Floats) -> Floats:
                # Axis by axis, to skip the rows that are empty going in and unwanted coming out.
                own = fft.fft(fft.rfft(footprint, shape[1]), shape[0], axis=0)
                nodes = fft.irfft(fft.ifft(own.conj() * spectrum, axis=0)[: counts[1]], shape[1])[:, : counts[0]]
                values = (across @ (down @ nodes).T).T
                return np.where(values > _ROUNDING * most * footprint.sum(), values, 0)

            return slide

        def add(found: Found) -> None:
            for layer, is_sheltered in ((people, True), (groups, False)):
                if layer.any():
                    slide = slider(layer)
                    for heading, rates in enumerate(found.rates):
                        rates += slide(binned(heading, partial(_killing, heading, is_sheltered)))
            if outside.any():
                ones = np.ones(clouds[0].north.shape[1], np.float32)
                share = 1 / (clouds[0].north.size * len(self._clouds))
                every = sum(binned(heading, lambda cloud: (ones, share)) for heading in range(len(found.rates)))
                found.outside[:] += slider(outside)(np.asarray(every))

        return add

    def _layers(self, cols: Floats, rows: Floats, size: float) -> list[Floats]:
        """Between those edges: the people whom an event's `exposed` shelters, the groups, and the share outside."""
        inset = 1e-6 * size
        box = Box(cols[0] + inset, rows[0] + inset, cols[-1] - inset, rows[-1] - inset)
        patch = self._population.patch(self._chart, box, size)
        layers, step = patch.values, patch.attrs["step"]
        self.meets_nodata |= bool(layers[..., Layer.NODATA].any())
        across = overlaps(cols, patch.attrs["left"] + step * np.arange(layers.shape[1] + 1))
        down = overlaps(rows, patch.attrs["top"] + step * np.arange(layers.shape[0] + 1))
        wanted = layers[..., Layer.PEOPLE], layers[..., len(Layer) :].sum(axis=-1), layers[..., Layer.OUTSIDE]
        return [down @ (across @ layer.T).T for layer in wanted]


def _killing(heading: int, is_sheltered: bool, cloud: Cloud) -> tuple[Singles, float]:
    return cloud.killing[heading], float(cloud.exposed) if is_sheltered else 1.0


def _reach(cloud: Cloud, terms: Floats) -> Floats:
    """At most, along each axis of the chart."""
    return np.asarray(np.hypot(*terms.T[:2]) * cloud.reach + np.abs(terms[:, 2:]).sum(axis=1) * cloud.reach**2)


@kernel
def _bin(
    north: Singles, east: Singles, weights: Singles, scale: float, terms: Singles, origin: Singles, into: Floats
) -> None:
    c0, c1, c2, c3, c4 = terms[0]
    r0, r1, r2, r3, r4 = terms[1]
    left, top, width = origin[0], origin[1], np.int32(into.shape[1])
    slots, cells = np.empty(len(north), np.int32), into.reshape(-1)
    for d in range(len(north)):
        n, e = north[d], east[d]
        col = np.int32(left + n * (c0 + n * c2 + e * c3) + e * (c1 + e * c4))
        slots[d] = np.int32(top + n * (r0 + n * r2 + e * r3) + e * (r1 + e * r4)) * width + col
    last = np.uint32(len(cells) - 1)
    for d in range(len(north)):
        cells[min(np.uint32(slots[d]), last)] += scale * weights[d]

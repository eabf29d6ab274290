"""Sorts single impacts by how many each is expected to kill."""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.convolution import sliding
from groundrisk_cli.engine.convolution.people import PeopleBelow
from groundrisk_cli.engine.maps.crash_sizes import CrashSizes
from groundrisk_cli.engine.maps.points import ImpactPoints
from groundrisk_cli.engine.refinement.error import REPLICATES
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.kernel import kernel

# Expected deaths are binned by a float32's top bits: 16 bins an octave, from 2**-32 to 2**32.
_DROPPED_BITS = 19
_FIRST_BIN = (127 - 32) << 4
_BINS = 64 << 4


class CrashCounter:
    """The crashes of one event over one patch of people, in some sections of the flight."""

    def __init__(self, people: PeopleBelow, exposed: float, section_by_sample: Ints) -> None:
        """`exposed` is the event's share of the source's people in the open."""
        self._people = people
        self._density = people.in_the_open(exposed)
        self._sections, self._section_by_sample = np.unique(section_by_sample, return_inverse=True)
        # By section and bin: the deaths of each replicate, and last the sum of those times the deaths of a crash.
        self._bins = np.zeros((len(self._sections), _BINS, REPLICATES + 1))
        self._in_crowds: dict[int, list[CrashSizes]] = {}  # by section

    def add(self, points: ImpactPoints) -> Floats:
        """Counts them. Gives the deaths that each adds to the collective risk."""
        below = _people_at(points, self._people, self._density)
        others = below.residents * points.killing
        deaths = others + below.in_crowds * points.in_the_open
        sections = self._section_by_sample[points.sample]
        _add_to_bins(others, below.in_crowds, points.seconds, points.replicate, sections, self._bins)
        on_crowds = np.flatnonzero(below.in_crowds)
        on_crowds = on_crowds[deaths[on_crowds] > 0]
        for section in np.unique(sections[on_crowds]).tolist():
            chosen = on_crowds[sections[on_crowds] == section]
            risk = np.zeros((len(chosen), REPLICATES))
            risk[np.arange(len(chosen)), points.replicate[chosen]] = REPLICATES * (points.seconds * deaths)[chosen]
            in_crowd = below.struck[chosen] * points.in_the_open[chosen] / points.striking[chosen]
            sizes = CrashSizes.of(risk, others[chosen], in_crowd, below.heads[chosen])
            self._in_crowds.setdefault(section, []).append(CrashSizes.joined([sizes]))
        return deaths

    def by_section(self) -> dict[int, list[CrashSizes]]:
        """For one failure a second."""
        crashes = {}
        for index, section in enumerate(self._sections.tolist()):
            bins = self._bins[index, self._bins[index, :, -1] > 0]
            risk = bins[:, :REPLICATES]
            elsewhere = CrashSizes.poisson(REPLICATES * risk, bins[:, -1] / risk.sum(axis=1))
            crashes[section] = [elsewhere, *self._in_crowds.get(index, [])]
        return crashes


@dataclass(frozen=True)
class _PeopleAt:
    """By point, as `sliding.look_up` fills them."""

    residents: Floats
    in_crowds: Floats
    struck: Floats
    heads: Floats


def _people_at(points: ImpactPoints, people: PeopleBelow, density: Floats) -> _PeopleAt:
    zones = people.zones
    columns = np.empty((4, len(points.col)))
    sliding.look_up(
        points.col,
        points.row,
        points.striking,
        density,
        people.grids,
        zones.controlled,
        zones.rows,
        zones.band_starts,
        zones.edges,
        *columns,
    )
    return _PeopleAt(*columns)


@kernel
def _add_to_bins(
    deaths: Floats, in_crowds: Floats, seconds: Floats, replicates: Ints, sections: Ints, bins: Floats
) -> None:
    """Adds the points that lie in no crowd."""
    for point in range(len(deaths)):
        if deaths[point] > 0 and not in_crowds[point]:
            size = (int(np.float32(deaths[point]).view(np.int32)) >> _DROPPED_BITS) - _FIRST_BIN
            size = min(max(size, 0), _BINS - 1)
            bins[sections[point], size, replicates[point]] += seconds[point] * deaths[point]
            bins[sections[point], size, -1] += seconds[point] * deaths[point] ** 2

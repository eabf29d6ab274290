"""Which spans to sum again, on a finer lattice or from more anchors, within a bounded amount of work."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from groundrisk_cli.engine.flyaway import density
from groundrisk_cli.engine.flyaway.error_bounds import CROWD_TOLERANCE
from groundrisk_cli.engine.flyaway.span_sums import SpanMeans
from groundrisk_cli.engine.flyaway.spans import Span
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.physics.arrays import Floats

MOST_WORK = 2.0  # s, of a whole flight. Work is counted and never timed, so that results repeat

_TOLERANCE = 0.005  # of the people and the groups together
_LEAST_CROWD = 0.005  # of them: a smaller crowd need not be within `CROWD_TOLERANCE`
_WORTH_REFINING = 0.3  # of the largest error of any span
_MOST_FINENESS = 64
_MOST_BYTES = 100_000_000  # of one lattice
_BYTES_A_NODE = 200
_BYTES_A_VALUE = 16  # of one layer at one node

# Roughly the seconds that each takes.
_WORK_A_SPAN = 4e-3
_WORK_A_ZONE = 1e-3
_WORK_A_NODE = 1.5e-6
_NODES_A_ZONED_NODE = (
    10  # a zone is cut finer than the lattice, so a node in one takes the work and memory of this many
)
_WORK_A_CELL = 4e-9  # of a raster
_WORK_A_VALUE = 1e-9  # of one layer at one node, from one anchor


class Refinement:
    """Plans the rounds of refinement over one population, until `work` [s] is spent."""

    def __init__(self, population: ZonedPopulation, least_exposed: float, work: float) -> None:
        """`least_exposed` is the least share of `Layer.PEOPLE` in the open, for which the means must be right."""
        self._population = population
        self._work_left = work
        # Each row weighs the layers into a total.
        self._totals = np.ones((2, len(Layer) + len(population.groups)))
        self._totals[:, : len(Layer)] = 0
        self._totals[:, Layer.PEOPLE] = 1, least_exposed

    def finer_spans(self, results: Sequence[SpanMeans], shares: Floats, means: Floats) -> dict[int, Span]:
        """What should replace some spans, by index. Each has that share of the flight's `means`, which are by layer."""
        lattice_errors = np.array([result.lattice_error for result in results]) * shares[:, None]
        anchor_errors = np.array([result.anchor_error for result in results]) * shares[:, None]
        excess = self._excess(np.stack([lattice_errors, anchor_errors]), means)
        is_worth = excess > _WORTH_REFINING * excess.max()
        finer = {}
        for index in np.argsort(-excess.max(axis=0), kind="stable").tolist():
            result = results[index]
            needs_lattice, needs_anchors = is_worth[:, index]
            if self._blurs_a_crowd(result, shares[index], means):
                needs_lattice = needs_anchors = True
            span = _finer(result.span, needs_lattice, needs_anchors)
            if span and self._spend_on(span):
                finer[index] = span
        return finer

    def _excess(self, errors: Floats, means: Floats) -> Floats:
        """By kind of error and span: its greatest share of what is allowed, in any figure that has too much."""
        least_crowd = _LEAST_CROWD * (self._totals * means).sum(axis=1).min()
        is_crowd = means + errors.sum(axis=(0, 1)) > least_crowd
        is_crowd[: len(Layer)] = False
        figures = np.vstack([self._totals, np.eye(len(means))[is_crowd]])
        tolerances = np.full(len(figures), CROWD_TOLERANCE)
        tolerances[: len(self._totals)] = _TOLERANCE
        figure_errors = np.einsum("ksl,fl->ksf", errors, figures)
        whole_errors = figure_errors.sum(axis=(0, 1))
        allowed = tolerances * (figures * means).sum(axis=1)
        is_short = whole_errors > allowed
        scale = np.maximum(allowed, tolerances * whole_errors)  # a mean may be 0, and yet have an error
        return np.asarray((figure_errors[..., is_short] / scale[is_short]).max(axis=-1, initial=0))

    def _blurs_a_crowd(self, result: SpanMeans, share: float, means: Floats) -> bool:
        """The tip never does: wherever it is, the cone is far larger."""
        largest = (self._totals * result.blurred).max(axis=1) * share
        is_large = largest > _LEAST_CROWD * (self._totals * means).sum(axis=1)
        return result.span.part != density.TIP and bool(is_large.any())

    def _spend_on(self, span: Span) -> bool:
        """Whether the span fits in memory and in the work that is left, from which it is then taken."""
        anchors = span.anchors
        width = 2 * span.disc(anchors).radius
        nodes = (width / span.spacing) ** 2
        _, layer_count = self._totals.shape
        work = _WORK_A_SPAN + _WORK_A_ZONE * len(self._population.zones)
        zoned_nodes = [(min(2 * zone.disc.radius, width) / span.spacing) ** 2 for zone in self._population.zones]
        work += _WORK_A_NODE * (nodes + _NODES_A_ZONED_NODE * sum(zoned_nodes))
        work += _WORK_A_VALUE * nodes * layer_count * len(anchors)
        size = nodes * (_BYTES_A_NODE + _BYTES_A_VALUE * layer_count)
        size += _BYTES_A_NODE * _NODES_A_ZONED_NODE * max(zoned_nodes, default=0)
        source = self._population.source
        if isinstance(source, MappedPopulation) and not source.raster.grid.is_sparse:
            cells = min((width / source.cell_size) ** 2, source.raster.width * source.raster.height)
            work += _WORK_A_CELL * cells * max(len(source.groups), 1)
        if work > self._work_left or size > _MOST_BYTES:
            return False
        self._work_left -= work
        return True


def _finer(span: Span, needs_lattice: bool, needs_anchors: bool) -> Span | None:
    """None if nothing that it needs can be made finer."""
    finer = span
    if needs_lattice and span.lattice_fineness < _MOST_FINENESS:
        finer = replace(finer, lattice_fineness=2 * span.lattice_fineness)
    if needs_anchors and span.anchor_fineness < _MOST_FINENESS and len(span.anchors) < len(span.progress):
        finer = replace(finer, anchor_fineness=2 * span.anchor_fineness)
    return None if finer is span else finer

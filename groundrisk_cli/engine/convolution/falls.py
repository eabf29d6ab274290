"""The consequences along a flight of the events that come straight down: build footprints, then convolve."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.convolution import sliding
from groundrisk_cli.engine.convolution.people import PeopleBelow, PeopleReader
from groundrisk_cli.engine.convolution.sums import BatchSums, FallSums
from groundrisk_cli.engine.footprints.batches import DrawBatch, batches_of
from groundrisk_cli.engine.footprints.builder import Footprints
from groundrisk_cli.engine.footprints.placement import PlacedImpacts, place
from groundrisk_cli.engine.measures.consequence import Consequence
from groundrisk_cli.engine.parallel.progress import Progress, ignore_progress
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.refinement.discovery import search
from groundrisk_cli.engine.refinement.plan import DrawPlan
from groundrisk_cli.engine.sampling.tiles import Tiling
from groundrisk_cli.flight.phases import event_applies
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.proposal import ScoreMoments
from groundrisk_cli.spec.events import Event

_STRUCK_AND_KILLED = 2  # the channels of a group


@dataclass(frozen=True)
class Order:
    """What one event is to have worked out, in one round."""

    plan: DrawPlan
    stretches: Ints
    into: FallSums


class FallConvolution:
    """Works out the consequences of events that come straight down, along the stretches of one tiling."""

    def __init__(self, case: Case, tiling: Tiling, pool: Threads) -> None:
        mission = case.mission
        samples = tiling.samples
        self.tiling = tiling
        self.pool = pool
        # By event and path sample: the time in which it can happen.
        self.seconds = {
            event: samples.duration * event_applies(event, samples, mission.aircraft) for event in mission.falls
        }
        self._case = case
        self.people = PeopleReader(tiling, len(case.tiling.tiles), mission.resolution.cell_size)
        self._route_length = float(case.sampling.stretches.length.sum())

    def blank_sums(self) -> FallSums:
        """For one event."""
        return FallSums.blank(self.tiling.counts, len(self._case.ground.groups))

    def run(self, orders: Mapping[Event, Order], progress: Progress = ignore_progress) -> None:
        """Replaces what each order's sums hold for its stretches."""
        tiling = self.tiling
        total = 0
        for order in orders.values():
            is_ordered = np.isin(np.arange(len(tiling.counts)), order.stretches)
            order.into.forget(order.stretches, np.repeat(is_ordered, tiling.counts), tiling.tile[order.stretches])
            total += int(order.plan.draws[order.stretches].sum())
        done = 0
        for (event, batch), by_outcome in self.pool.map(self._sums_of, self._batches(orders)):
            for sums in by_outcome:
                orders[event].into.add(batch, sums)
            done += len(batch.tile.stretches) * batch.run.count
            progress(done / total)

    def _batches(self, orders: Mapping[Event, Order]) -> Iterator[tuple[Event, DrawBatch]]:
        for event, order in orders.items():
            for batch in batches_of(self.tiling, order.plan, order.stretches):
                yield event, batch

    def _sums_of(self, task: tuple[Event, DrawBatch]) -> list[BatchSums]:
        event, batch = task
        seconds = self.seconds[event][batch.tile.samples]
        return [self._convolve(batch, footprints, seconds) for footprints in self._case.builders[event].build(batch)]

    def _convolve(self, batch: DrawBatch, footprints: Footprints, seconds: Floats) -> BatchSums:
        tile = batch.tile
        placement = place(footprints, tile.to_chart)
        boxes = placement.boxes(tile, tile.position)
        people = self.people.below(tile, placement)
        sums, importance = _slide(batch, footprints, placement, boxes, people, seconds)

        consequences = sums[..., : len(Consequence)].sum(axis=1)
        first = tile.first_node
        blend = tile.blend[:, 0]
        out_of_range = footprints.out_of_range
        consequences[:, Consequence.OUT_OF_RANGE] = np.interp(first + blend, np.arange(len(out_of_range)), out_of_range)
        in_groups = sums[..., sliding.FIRST_GROUP :].reshape(*sums.shape[:2], len(people.groups), _STRUCK_AND_KILLED)
        killed = in_groups[..., Consequence.KILLED]
        watched = [
            sums[..., Consequence.KILLED],
            killed.sum(axis=-1),
            sums[..., sliding.SQUARES],
            sums[..., sliding.CUBES],
        ]
        killing = np.einsum("nd,d->n", footprints.in_the_open, footprints.draws.weights.astype(np.float32))
        searches = search(people, placement.extent, killing, tile.sample_length, self._route_length)
        return BatchSums(
            probability=footprints.probability,
            consequences=consequences,
            groups=people.groups,
            in_groups=in_groups.sum(axis=1),
            replicates=np.stack(watched, axis=-1),
            by_group=np.add.reduceat(killed * seconds[:, None, None], _starts(tile.sample_counts)),
            searches=np.maximum.reduceat(searches, _starts(tile.node_counts)),
            moments=ScoreMoments.of(footprints.draws.scores, importance * footprints.probability * batch.run.share),
            widest_bin=people.bin_size,
            gaps=footprints.gaps,
        )


def _slide(
    batch: DrawBatch,
    footprints: Footprints,
    placement: PlacedImpacts,
    boxes: Floats,
    people: PeopleBelow,
    seconds: Floats,
) -> tuple[Floats, Floats]:
    """The last two arguments of `sliding.slide`."""
    tile = batch.tile
    is_distinct, stands_for = tile.distinct_samples()
    channels = sliding.FIRST_GROUP + _STRUCK_AND_KILLED * len(people.groups)
    sums = np.zeros((is_distinct.sum(), batch.run.replicate_count, channels))
    importance = np.zeros(batch.run.count)
    zones = people.zones
    sliding.slide(
        placement.offsets,
        footprints.striking,
        footprints.killing,
        footprints.in_the_open,
        footprints.draws.weights,
        footprints.moment,
        tile.first_node[is_distinct],
        tile.blend[is_distinct],
        tile.position[is_distinct],
        boxes[is_distinct],
        np.bincount(stands_for, seconds).astype(float),
        people.layers,
        people.kinds,
        people.grids,
        zones.controlled,
        zones.rows,
        zones.band_starts,
        zones.edges,
        *sliding.working_space(batch.run.count),
        sums,
        importance,
    )
    return sums[stands_for], importance


def _starts(counts: Ints) -> Ints:
    return np.cumsum(counts) - counts

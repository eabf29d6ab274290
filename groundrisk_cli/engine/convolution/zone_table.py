"""Zones on a chart, laid out so that a kernel can tell exactly which impacts lie within each.

A zone's box is cut into bands of rows, and each band lists the edges that cross it. A point is within the zone if an
odd number of its band's edges lie to its left.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.flight.segments import equal_parts
from groundrisk_cli.ground.charts import Chart
from groundrisk_cli.ground.zones import OpenZone
from groundrisk_cli.physics.arrays import Floats, Ints

_MOST_ENTRIES = 1 << 20  # edges listed for one zone. It gets fewer bands if they would list more
_LEAST_HEIGHT = 1e-12  # rows, to divide by
_COLUMNS = 9  # of `ZoneTable.rows`
_EDGE_VALUES = 4


@dataclass(frozen=True)
class BandedZone:
    """One zone on one chart."""

    zone: OpenZone
    box: tuple[float, float, float, float]  # left, top, right and bottom
    band_sizes: Ints  # the edges of each band
    edges: Floats  # by band and then edge: its least and greatest row, its column at the least, and columns a row

    @classmethod
    def on(cls, chart: Chart, zone: OpenZone) -> "BandedZone":
        """The zone's outlines on that chart."""
        col, row = chart.index(zone.rings.x, zone.rings.y)
        starts = np.flatnonzero((np.diff(zone.rings.ring) == 0) & (np.diff(row) != 0))
        upper = np.where(row[starts] < row[starts + 1], starts, starts + 1)
        lower = 2 * starts + 1 - upper
        slope = (col[lower] - col[upper]) / (row[lower] - row[upper])
        edges = np.column_stack([row[upper], row[lower], col[upper], slope])

        height = max(np.ptp(row), _LEAST_HEIGHT)
        crossings = (row[lower] - row[upper]).sum() / height  # of the outline by a row, on average
        bands = max(min(len(edges), int(_MOST_ENTRIES / max(crossings, 1))), 1)
        first_band, last_band = np.minimum((edges[:, :2].T - row.min()) * (bands / height), bands - 1).astype(int)
        spans = last_band - first_band + 1
        edge, along, _ = equal_parts(spans)
        band = first_band[edge] + np.round(along * spans[edge]).astype(int)
        box = col.min(), row.min(), col.max(), row.min() + height
        return cls(zone, box, np.bincount(band, minlength=bands), edges[edge[np.argsort(band, kind="stable")]])


@dataclass(frozen=True)
class ZoneTable:
    """Some zones, with the controlled ones first."""

    zones: list[OpenZone]
    controlled: int  # how many of them are
    rows: Floats  # by zone: its box, first band, number of bands, people in the open per m2, area and head count
    band_starts: Ints  # in `edges`, and last their end
    edges: Floats

    @classmethod
    def of(cls, banded: Sequence[BandedZone]) -> "ZoneTable":
        """They must all be on one chart."""
        banded = sorted(banded, key=lambda entry: not entry.zone.spec.controlled)
        rows = np.zeros((len(banded), _COLUMNS))
        first_band = 0
        for index, entry in enumerate(banded):
            bands = len(entry.band_sizes)
            zone = entry.zone
            rows[index] = *entry.box, first_band, bands, zone.density_in_the_open, zone.area, zone.heads
            first_band += bands
        return cls(
            zones=[entry.zone for entry in banded],
            controlled=sum(bool(entry.zone.spec.controlled) for entry in banded),
            rows=rows,
            band_starts=np.cumsum(np.concatenate([[0], *(entry.band_sizes for entry in banded)])),
            edges=np.concatenate([np.empty((0, _EDGE_VALUES)), *(entry.edges for entry in banded)]),
        )

    @property
    def crowds(self) -> list[OpenZone]:
        return self.zones[self.controlled :]

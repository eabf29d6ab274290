"""A kernel may use only the constants of its own file, so some are written twice. They must agree."""

import numpy as np
import pytest

from groundrisk_cli.engine.convolution import sliding
from groundrisk_cli.engine.flyaway import anchors, density
from groundrisk_cli.engine.footprints import tables
from groundrisk_cli.engine.maps import flyaway_density, tally
from groundrisk_cli.engine.measures.consequence import GROUPS_KILLED, GROUPS_STRUCK, Consequence
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.physics.earth import cartesian


@pytest.mark.parametrize("module", [sliding])
def test_layers(module):
    assert [getattr(module, f"_{layer.name}") for layer in Layer] == list(Layer)
    assert len(Layer) == module._FIRST_GROUP


def test_the_channels_that_the_convolution_writes():
    in_order = ["STRUCK", "KILLED", "KILLED_SCREENED", "OUTSIDE", "BLIND", "NODATA"]
    assert [Consequence[name] for name in in_order] == list(range(len(in_order)))
    assert slice(sliding._FIRST_GROUP_STRUCK, None, sliding._CHANNELS_A_GROUP) == GROUPS_STRUCK
    assert slice(sliding._FIRST_GROUP_KILLED, None, sliding._CHANNELS_A_GROUP) == GROUPS_KILLED


def test_the_layout_of_footprints():
    for name in ("_COL", "_ROW", "_PROBABILITY", "_STRIKING", "_KILLING", "_WEIGHTS"):
        assert getattr(sliding, name) == getattr(tables, name), name
    assert (tally._COL, tally._ROW, tally._IMPACT_KILLING_AREA) == (tables._COL, tables._ROW, tables._KILLING_AREA)


def test_a_flyaway_is_mapped_as_it_is_summed():
    assert flyaway_density._BELL_SDS == density.BELL_SDS
    for name in ("_GREATEST_SINE", "_SMALL_SINE", "_LEAST_DISTANCE"):
        assert getattr(flyaway_density, name) == getattr(density, name), name


def test_the_named_columns_of_an_anchor():
    lon = np.array([9.5])
    lat = np.array([56.0])
    rows = anchors.anchor_rows(lon, lat, np.array([1234.0]))
    assert np.array_equal(rows[:, anchors.POSITION], cartesian(lon, lat))
    assert rows[:, anchors.SCALE] == rows[:, density._SCALE] == 1234
    assert rows[:, density._EARTH_RADIUS] == pytest.approx(6.38e6, rel=0.01)

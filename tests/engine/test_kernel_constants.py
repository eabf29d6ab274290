"""A kernel may use only the constants of its own file, so some are written twice. They must agree."""

from dataclasses import fields

import numpy as np
import pytest

from groundrisk_cli.engine.convolution import sliding
from groundrisk_cli.engine.flyaway import anchors, density
from groundrisk_cli.engine.maps import flyaway_density, points
from groundrisk_cli.engine.measures.consequence import Consequence, channel_count
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.physics.earth import cartesian


def test_the_layers_and_channels_of_the_convolution():
    assert (sliding._PEOPLE, sliding._SCREENED) == (Layer.PEOPLE, Layer.SCREENED)
    assert (sliding._STRUCK, sliding._KILLED) == (Consequence.STRUCK, Consequence.KILLED)
    from_the_next_layer = ["KILLED_SCREENED", "OUTSIDE", "BLIND", "NODATA"]
    assert [Consequence[name] for name in from_the_next_layer] == [layer + 1 for layer in list(Layer)[1:]]
    assert len(Consequence) == sliding.SQUARES
    assert channel_count(1) - channel_count(0) == sliding._CHANNELS_A_GROUP


def test_the_rows_of_impact_points():
    names = [field.name.upper() for field in fields(points.ImpactPoints)]
    for name in ("X", "Y", "STRIKING", "KILLING", "IN_THE_OPEN", "TO_END_X", "TO_END_Y", "RADIUS", "SECONDS", "RARITY"):
        assert getattr(points, f"_{name}") == names.index(name), name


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

"""Sobol points, and draws of uncertain inputs."""

import numpy as np
import pytest
from scipy import stats

from groundrisk_cli.physics.draws import Draws, SobolAxis, mean_of, sobol
from groundrisk_cli.spec.distributions import Normal, Uniform


def test_the_points_are_scipys_sobol_points():
    ours = np.stack([sobol(axis, 12) for axis in SobolAxis], axis=1)
    theirs = stats.qmc.Sobol(len(SobolAxis), scramble=False).random_base2(12) * 4096
    assert set(map(tuple, ours.tolist())) == set(map(tuple, theirs.astype(int).tolist()))


def test_a_normal_is_truncated_at_zero_and_renormalised():
    drawn = Draws(16_384).of(Normal(1, 2), SobolAxis.FIRST_FREE)
    exact = stats.truncnorm(-0.5, np.inf, 1, 2)
    assert drawn.min() > 0
    assert [drawn.mean(), drawn.std()] == pytest.approx([exact.mean(), exact.std()], rel=1e-3)
    assert mean_of(Normal(1, 2)) == pytest.approx(exact.mean(), rel=1e-5)


def test_inputs_are_drawn_independently():
    draws = Draws(4096)
    correlation = np.corrcoef([draws.of(Uniform(0, 1), axis) for axis in SobolAxis])
    assert np.abs(correlation - np.eye(len(SobolAxis))).max() < 0.01

"""Draws that are spent on the tails, and the weights that undo that."""

import numpy as np
import pytest
from scipy import stats

from groundrisk_cli.physics.draws import SobolAxis
from groundrisk_cli.physics.proposal import Focus, Proposal
from groundrisk_cli.physics.weighted_draws import WeightedDraws
from groundrisk_cli.spec.distributions import Normal, Uniform

SPEED, DIRECTION, MOMENT = SobolAxis.WIND_SPEED, SobolAxis.WIND_DIRECTION, SobolAxis.MOMENT
WIDE = Proposal.over({SPEED: True, DIRECTION: True, MOMENT: False})
FOCUS = Focus(np.array([4.2, 1, 0]), np.array([[0.4, 0, 0], [0.3, 0.7, 0], [0, 0, 1]]))
FOCUSED = Proposal(WIDE.axes, WIDE.widening, FOCUS)
COUNT, BLOCK = 2**16, 2**13
either_proposal = pytest.mark.parametrize("proposal", [WIDE, FOCUSED], ids=["wide", "focused"])


def drawn(proposal, seed=0):
    return WeightedDraws(proposal, seed, 0, COUNT, BLOCK)


@either_proposal
def test_the_weights_average_one_in_every_block_and_none_is_large(proposal):
    """A quarter of the draws or more follow the inputs as they are, so no draw stands for over 4 even ones."""
    weights = COUNT * drawn(proposal).weights
    assert weights.reshape(-1, BLOCK).mean(axis=1) == pytest.approx(1, rel=1e-12)
    assert weights.min() >= 0 and weights.max() < 4


@either_proposal
@pytest.mark.parametrize("sds", [-4, 0, 2, 4, 5, 6])
def test_the_weight_in_a_tail_is_that_of_the_normal_distribution(proposal, sds):
    """Even draws of this count would put 2 a seed beyond 4 sd, and none beyond 5."""
    chances = []
    for seed in range(8):
        draws = drawn(proposal, seed)
        scores = (draws.of(Normal(260, 20), SPEED, positive=False) - 260) / 20
        chances.append(draws.weights @ (scores < sds if sds < 0 else scores > sds))
    assert np.mean(chances) == pytest.approx(stats.norm.sf(abs(sds)), rel=0.03, abs=0)


@either_proposal
def test_weighted_inputs_keep_their_distributions_and_stay_independent(proposal):
    draws = drawn(proposal)
    inputs = [draws.of(Normal(1, 2), SPEED), draws.of(Normal(0, 3), DIRECTION, positive=False)]
    inputs.append(draws.of(Uniform(2, 8), MOMENT))
    exact = [stats.truncnorm(-0.5, np.inf, 1, 2), stats.norm(0, 3), stats.uniform(2, 6)]
    assert inputs @ draws.weights == pytest.approx([one.mean() for one in exact], abs=0.005)
    assert np.cov(inputs, aweights=draws.weights, ddof=0) == pytest.approx(
        np.diag([one.var() for one in exact]), abs=0.02
    )


@either_proposal
def test_later_draws_carry_the_same_sequence_on_and_another_seed_does_not(proposal):
    whole, later = drawn(proposal), WeightedDraws(proposal, 0, COUNT // 2, COUNT // 2, BLOCK)
    assert (later.scores == whole.scores[:, COUNT // 2 :]).all()
    assert later.weights == pytest.approx(2 * whole.weights[COUNT // 2 :], rel=1e-12, abs=0)
    assert (drawn(proposal, seed=1).scores != whole.scores).mean() > 0.9

"""The templates against turns and glides in JSBSim's c172p: Wu and Clothier 2012, Tables 1-3."""

import numpy as np
import pytest

from groundrisk_cli.physics.templates import TURN_SHARE
from tests.validation import turn_and_glide

pytestmark = pytest.mark.slow
# Where the paper's figure is missed, docs/method/validation.md gives ours. The test holds the docs to it.
PUBLISHED_MISSES = {
    ("loiter", 100): {0: 0.288},
    ("loiter", 1000): {0: 0.021},
    ("climb", (100, 1500)): {0: -0.015, 1: -0.027, 2: -0.029},
    ("climb", (1500, 100)): {0: -0.016, 1: -0.026, 2: -0.029},
    ("climb", (1500, 4500)): dict.fromkeys(range(3), -0.012),
    ("climb", (4500, 1500)): dict.fromkeys(range(3), -0.012),
}


def test_swept_areas():
    assert turn_and_glide.fitted_turn_share() == pytest.approx(TURN_SHARE, abs=0.005)
    for (phase, feet), errors in turn_and_glide.errors().items():
        missed = PUBLISHED_MISSES.get((phase, feet), {})
        assert errors[list(missed), 0] == pytest.approx(list(missed.values()), abs=0.002), (phase, feet)
        assert (np.abs(np.delete(errors[:, 0], list(missed))) <= (0.052 if feet == 100 else 0.01)).all(), (phase, feet)

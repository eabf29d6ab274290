"""The true risk lies within `numerical_error` in about 95% of varied missions."""

import numpy as np
import pytest

from tests.validation.varied_missions import COUNT, read_table, varied

pytestmark = pytest.mark.slow
# With a true coverage of 95%, fewer than this would come up once in 350 sets of 60 missions.
FEWEST_WITHIN = 52


def test_the_true_total_lies_within_the_stated_error(run, tmp_path):
    rows = []
    for row in read_table():
        case = varied(int(row["mission"]))
        assert case.checksum() == row["checksum"], "write the table again: python -m tests.validation.varied_missions"
        folder = tmp_path / row["mission"]
        folder.mkdir()
        summary = run(**case.written(folder)).summary
        miss = float(row["fatalities_per_hour"]) / summary["fatalities_per_hour"] - 1
        rows.append((abs(miss), summary["numerical_error"], float(row["standard_error_share"])))
        print(f"mission {row['mission']}: off by {miss:+.3%}, stated {rows[-1][1]:.3%}, table's own {rows[-1][2]:.3%}")
    miss, stated, own = np.transpose(rows)
    within = np.count_nonzero(miss <= stated)
    # The table has an error too, which the engine cannot know of.
    allowed = np.hypot(stated, 1.96 * own)
    within_both = np.count_nonzero(miss <= allowed)
    print(f"within numerical_error: {within} of {COUNT}, or {within_both} with the error of the true values")
    print(f"median stated error {np.median(stated):.3%}, median miss {np.median(miss):.3%}, worst {miss.max():.3%}")
    assert len(rows) == COUNT
    assert within_both >= FEWEST_WITHIN
    assert stated.max() <= 0.005
    assert miss.max() <= 0.01

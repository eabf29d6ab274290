import numpy as np


def test_builtin_beats_a_crude_spread_on_the_census_that_it_was_not_fitted_to(shared):
    """The crude one came within 2x on 70% of 50 km lines, and was 14x too low on the worst 5%."""
    # These need a library that `make test` does not install.
    from scripts.builtin.errors import line_ratios
    from scripts.builtin.model import Gazetteer

    ratios = line_ratios(shared / "data/population/europe_census_1km.tif", Gazetteer(), 50)
    assert np.mean((ratios > 0.5) & (ratios < 2)) > 0.7
    assert np.percentile(ratios, 5) > 1 / 2

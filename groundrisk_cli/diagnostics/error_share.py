"""A numerical error in words, the same in a warning, a verdict and a summary."""

import math


def error_share(share: float) -> str:
    """Rounded up to two digits, or to a hundredth of a percent: "0.12%", "2.4%" or "14%"."""
    if share < 0.01:
        steps_a_percent = 100
    elif share < 0.1:
        steps_a_percent = 10
    else:
        steps_a_percent = 1
    return f"{math.ceil(100 * steps_a_percent * share) / steps_a_percent:g}%"

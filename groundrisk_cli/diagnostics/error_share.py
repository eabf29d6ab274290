"""A numerical error in words, the same in a warning, a verdict and a summary."""

import math


def error_share(share: float) -> str:
    """Rounded up to two digits, or to a hundredth of a percent: "0.12%", "2.4%" or "14%"."""
    steps_a_percent = 10 ** ((share < 0.1) + (share < 0.01))
    return f"{math.ceil(100 * steps_a_percent * share) / steps_a_percent:g}%"

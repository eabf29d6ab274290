"""A numerical error in words, the same in a warning, a verdict and a summary."""

import math


def error_share(share: float) -> str:
    """Rounded up to a hundredth of a percent, such as "0.12%"."""
    return f"{math.ceil(1e4 * share) / 100:g}%"

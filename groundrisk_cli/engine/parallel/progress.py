"""How a long calculation tells its caller how far it has come."""

from collections.abc import Callable

Progress = Callable[[float], None]  # takes the share that is done


def ignore_progress(share: float) -> None:
    """The `Progress` of a caller who shows none."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """For a part of the work, which runs between those two shares of the whole."""
    return lambda share: progress(start + (end - start) * share)

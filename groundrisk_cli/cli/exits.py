"""Exit codes."""

from collections.abc import Iterable
from enum import IntEnum


class Exit(IntEnum):
    """In order of precedence."""

    UNFORESEEN = 1
    BAD_INPUT = 2
    EXCEEDED = 3
    INCONCLUSIVE = 4
    DONE = 0


def worst(codes: Iterable[Exit]) -> Exit:
    """The code of several, such as of the missions of one call."""
    return min(codes, key=list(Exit).index, default=Exit.DONE)


def exit_code_of(verdicts: Iterable[tuple[str, str]]) -> Exit:
    """Of verdicts, each a status with its sentence."""
    codes = {"met": Exit.DONE, "exceeded": Exit.EXCEEDED, "inconclusive": Exit.INCONCLUSIVE}
    return worst(codes[status] for status, _ in verdicts)

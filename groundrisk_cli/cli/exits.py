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
    return min(codes, key=list(Exit).index, default=Exit.DONE)


def exit_code_of(verdicts: Iterable[tuple[str, str]]) -> Exit:
    codes = {"met": Exit.DONE, "exceeded": Exit.EXCEEDED, "inconclusive": Exit.INCONCLUSIVE}
    return worst(codes[status] for status, _ in verdicts)

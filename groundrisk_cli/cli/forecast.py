"""Tells whether work will take over a minute: from an estimate before it starts, or else from its first seconds."""

import time
from collections.abc import Callable

LONG = 60.0  # s
_WINDOW = 2.0  # s, at least, over which the pace is measured


class Forecast:
    """Calls `announce` at most once, with the seconds that are left."""

    def __init__(
        self, announce: Callable[[float], None], expected: float, clock: Callable[[], float] = time.monotonic
    ) -> None:
        """The work is `expected` to take so many seconds, or 0 if that is not known."""
        self.is_compiling = False  # then one slow spell says little
        self._announce = announce
        self._clock = clock
        self._start = clock()
        # Its steps are uneven, so work that was expected to be short gets some time to show otherwise.
        self._earliest = self._start + (LONG / 3 if expected else 0)
        self._mark = self._start, 0.0  # the time and the share done, at the start of this window
        self._was_slow = False
        self._is_announced = expected > LONG
        if self._is_announced:
            announce(expected)

    def note(self, share: float) -> None:
        """Takes the share that is done."""
        now = self._clock()
        marked_time, marked_share = self._mark
        if self._is_announced or now < max(marked_time + _WINDOW, self._earliest) or share <= marked_share:
            return
        self._mark = now, share
        left = (1 - share) * (now - marked_time) / (share - marked_share)
        is_slow = now - self._start + left > LONG and left > LONG / 2
        if is_slow and (self._was_slow or not self.is_compiling):
            self._is_announced = True
            self._announce(left)
        self._was_slow = is_slow

"""How a command shows the progress of a download, which happens deep in the reading of a mission."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar

Bar = Callable[[str], AbstractContextManager[Callable[[float], None]]]  # takes a label, then each share done

# Unless a command sets another, it shows nothing.
progress_bar: ContextVar[Bar] = ContextVar("progress_bar", default=lambda label: nullcontext(lambda share: None))

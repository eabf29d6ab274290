"""How a long calculation tells its caller how far it has come."""

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    pass
Progress = Callable[[float], None]  # takes the share that is done

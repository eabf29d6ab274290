"""What a route file says, in the same words for every format."""

import math
from dataclasses import dataclass, field
from enum import Enum, auto

from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import Where
from groundrisk_cli.flight.path import Trim
from groundrisk_cli.spec.route import Waypoint

# References that a file leaves in doubt. `heights` settles them.
UNNAMED = "unnamed"  # a column such as `alt`
UNSTATED = "unstated"  # GPX: sea level by its schema, and often the take-off in practice
CLAMPED = "clamped"  # KML: the numbers are there, but are not shown or meant


class Action(Enum):
    """The first seven are destinations, and the first nine move.

    The comments say what a step's `amount` is. Infinity never ends.
    """

    GO = auto()
    APPROACH = auto()  # climb first, fly level, then descend
    TAKE_OFF = auto()
    LAND = auto()
    LOITER_TIME = auto()  # s
    LOITER_TURNS = auto()  # turns
    LOITER_TO_HEIGHT = auto()
    REVISIT = auto()  # go to a point that the file does not list again
    RETURN = auto()  # m above home, at least
    SET_HOME = auto()
    SPEED = auto()  # m/s, or 0 for the default
    CLIMB_RATE = auto()
    DESCENT_RATE = auto()
    JUMP = auto()  # repeats


@dataclass(frozen=True, slots=True)
class Step:
    action: Action
    at: Waypoint  # with no height, the present one is kept
    amount: float = 0.0
    radius: float = 0.0  # m of a loiter; negative is anticlockwise, and 0 is the autopilot's own
    target: int = 0  # the step that a jump goes to
    trim: Trim | None = None

    @property
    def is_waypoint(self) -> bool:
        return self.action.value <= Action.LOITER_TO_HEIGHT.value and self.at.is_placed

    @property
    def moves(self) -> bool:
        return self.action.value <= Action.RETURN.value


@dataclass
class Plan:
    format: str
    steps: list[Step]
    name: str = ""  # among the routes of its file
    is_programme: bool = False  # for an autopilot, which adds the take-off; otherwise the steps are the whole path
    home: Waypoint | None = None  # its height is the ground's elevation
    speed: float | None = None  # until a step changes it
    height_source: str = ""  # a heading, for messages
    polyline: float | None = None  # m, before thinning
    assumptions: list[str] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)

    @property
    def waypoints(self) -> list[Waypoint]:
        return [step.at for step in self.steps if step.is_waypoint]

    @property
    def places(self) -> list[Waypoint]:
        """The waypoints, and the points between them that the plan names."""
        return [step.at for step in self.steps if step.is_waypoint or step.trim]

    @property
    def is_log(self) -> bool:
        return bool(self.steps) and self.steps[0].at.time is not None

    def assume(self, text: str) -> None:
        if text not in self.assumptions:
            self.assumptions.append(text)

    def warn(self, diagnostic: Diagnostic) -> None:
        if diagnostic not in self.diagnostics:
            self.diagnostics.append(diagnostic)


def here(where: Where, height: float | None = None, reference: str = "agl") -> Waypoint:
    """Wherever the aircraft is."""
    return Waypoint(where, math.nan, math.nan, height, reference=reference)

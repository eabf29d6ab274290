"""What a route file says, in the same words for every format."""

import math
from dataclasses import dataclass, field
from enum import Enum, auto

from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import Where
from groundrisk_cli.flight.path import Trim
from groundrisk_cli.spec.route import Waypoint

# Height references that a file leaves in doubt. `height_references.settle_heights` replaces them.
UNNAMED = "unnamed"  # a column such as `alt`
UNSTATED = "unstated"  # GPX: sea level by its schema, and often the take-off in practice
CLAMPED = "clamped"  # KML: the numbers are there, but are not shown or meant


class Action(Enum):
    """What a step tells the aircraft to do. A loiter or a jump whose `amount` is infinite never ends."""

    GO = auto()  # fly straight there
    APPROACH = auto()  # climb first, fly level, then descend
    TAKE_OFF = auto()
    LAND = auto()
    LOITER_TIME = auto()  # for `amount` seconds
    LOITER_TURNS = auto()  # for `amount` turns
    LOITER_TO_HEIGHT = auto()
    REVISIT = auto()  # go to a point that the file does not list again
    RETURN = auto()  # fly home, at least `amount` metres above it, and land
    SET_HOME = auto()
    SPEED = auto()  # `amount` is in m/s, or 0 for the default
    CLIMB_RATE = auto()  # as SPEED
    DESCENT_RATE = auto()  # as SPEED
    JUMP = auto()  # to the step `target`, `amount` times


LOITERS = frozenset({Action.LOITER_TIME, Action.LOITER_TURNS, Action.LOITER_TO_HEIGHT})
_DESTINATIONS = LOITERS | {Action.GO, Action.APPROACH, Action.TAKE_OFF, Action.LAND}
_MOVES = _DESTINATIONS | {Action.REVISIT, Action.RETURN}


@dataclass(frozen=True, slots=True)
class Step:
    """One instruction of a plan."""

    action: Action
    at: Waypoint  # with no position or no height, the present one is kept
    amount: float = 0.0  # `Action` says what it means
    radius: float = 0.0  # m of a loiter; negative is anticlockwise, and 0 is the autopilot's default
    target: int = 0  # the index of the step that a jump goes to
    trim: Trim | None = None  # only in a route of motion primitives

    @property
    def is_waypoint(self) -> bool:
        """Whether it is a destination with a position, which users count and number."""
        return self.action in _DESTINATIONS and self.at.is_placed

    @property
    def moves(self) -> bool:
        """Whether it flies the aircraft somewhere, and is no setting or jump."""
        return self.action in _MOVES


@dataclass
class Plan:
    """One route as it was read. It collects assumptions and diagnostics while the flight is worked out."""

    format: str  # the name that users see
    steps: list[Step]
    name: str = ""  # among the routes of its file
    is_programme: bool = False  # for an autopilot, which adds the take-off; otherwise the steps are the whole path
    home: Waypoint | None = None  # its height is the ground's elevation
    speed: float | None = None  # m/s, until a step changes it
    height_source: str = ""  # the heading of a table's column of heights, for messages
    polyline: float | None = None  # m, the length of the line before thinning
    assumptions: list[str] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)

    @property
    def waypoints(self) -> list[Waypoint]:
        """The destinations that have a position, in the order of the file."""
        return [step.at for step in self.steps if step.is_waypoint]

    @property
    def places(self) -> list[Waypoint]:
        """The waypoints, and the points between them that the plan names."""
        return [step.at for step in self.steps if step.is_waypoint or step.trim]

    @property
    def is_log(self) -> bool:
        """Whether it records a flight that took place, with its times."""
        return bool(self.steps) and self.steps[0].at.time is not None

    @property
    def placed_home(self) -> Waypoint | None:
        """Home, if it has a position and not only an elevation."""
        return self.home if self.home and self.home.is_placed else None

    def assume(self, text: str) -> None:
        """Records an assumption, unless it is there already."""
        if text not in self.assumptions:
            self.assumptions.append(text)

    def warn(self, diagnostic: Diagnostic) -> None:
        """Records a diagnostic, unless it is there already."""
        if diagnostic not in self.diagnostics:
            self.diagnostics.append(diagnostic)


def here(where: Where, height: float | None = None, reference: str = "agl") -> Waypoint:
    """A waypoint with no position, which stands for wherever the aircraft is."""
    return Waypoint(where, math.nan, math.nan, height, reference=reference)

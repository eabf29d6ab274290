"""The path that the aircraft would fly, before it is timed."""

from dataclasses import dataclass

from groundrisk_cli.spec.route import Waypoint

ON_THE_GROUND = 1.0  # m above the ground, under which the aircraft counts as on it
ON_THE_GROUND_IN_A_LOG = 1.5  # m: the same for a logged position, which is noisy

# The kinds of motion primitive.
PRIMITIVES = ("straight", "climbing", "descending", "turning", "helical", "hovering")


@dataclass(frozen=True, slots=True)
class Trim:
    """How a motion primitive gets to one of its points. The fields mean what those of `Fix` do."""

    kind: str  # one of PRIMITIVES
    speed: float  # horizontal, m/s
    turn: float  # degrees to the right
    seconds: float | None  # None where the wind sets the time
    continues: bool  # it is not the primitive's first point
    idle: bool  # it repeats a circle


@dataclass(frozen=True, slots=True)
class Fix:
    """A point of the path, and how the aircraft gets there from the one before."""

    at: Waypoint  # its position and height
    number: int  # of the waypoint as read, from 1; home is 0
    speed: float  # m/s
    kind: str = "flight"  # or wait, loiter, or one of PRIMITIVES
    turn: float = 0.0  # degrees to the right, along an arc of up to a half circle
    continues: bool = False  # it belongs to the same leg as the fix before
    seconds: float | None = None  # where the time is given, not worked out
    laps: float = 1.0  # times that it is flown
    idle: bool = False  # it holds or repeats, and gets the flight no further
    endless: int = 0  # the endless lap that it belongs to, from 1; 0 for none
    climb_rate: float | None = None  # m/s, where the plan sets one
    descent_rate: float | None = None  # m/s, where the plan sets one

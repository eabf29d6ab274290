"""MAVLink's mission items, and the numbers of their commands and frames, from MAVLink's common.xml."""

from dataclasses import dataclass
from typing import NamedTuple

from groundrisk_cli.diagnostics.errors import InvalidValue, Where
from groundrisk_cli.flight.plan import here
from groundrisk_cli.spec.route import ANY_HEIGHT, Waypoint

# Commands, with the parameters that are read.
WAYPOINT = 16  # first: s to wait
LOITER_UNLIMITED = 17  # third: radius
LOITER_TURNS = 18  # first: turns. third: radius
LOITER_TIME = 19  # first: s. third: radius
RETURN_TO_LAUNCH = 20
LAND = 21
TAKE_OFF = 22
LOITER_TO_ALT = 31  # second: radius
SPLINE_WAYPOINT = 82  # first: s to wait
VTOL_TAKE_OFF = 84
VTOL_LAND = 85
DELAY = 93  # first: s, or negative to wait until a time of day
PAYLOAD_PLACE = 94
JUMP = 177  # first: the number of an item. second: repeats, or negative for no end
CHANGE_SPEED = 178  # first: the kind of speed. second: m/s, or -1 for no change, or -2 for the default
SET_HOME = 179  # first: whether it is the present position
TAG = 600  # first: the tag
JUMP_TO_TAG = 601  # first: the tag. second: as for JUMP

# Frames.
FRAME_AMSL = 0
FRAME_MISSION = 2  # of a command with no position
FRAME_ABOVE_HOME = 3
FRAME_ABOVE_TERRAIN = 10
HEIGHT_REFERENCES = {
    FRAME_AMSL: "amsl",
    FRAME_ABOVE_HOME: "takeoff",
    FRAME_ABOVE_TERRAIN: "agl",
    # The same three, as they are numbered where coordinates are sent as integers.
    5: "amsl",
    6: "takeoff",
    11: "agl",
}

# Commands that do not change the path. Any other command that gives no step is warned of.
WITHOUT_EFFECT = {
    *(80, 195, 196, 197, 198, 201),  # regions of interest
    *(112, 114, 115),  # conditions on time, distance and yaw
    *(181, 182, 183, 184, 187, 211, 216),  # relays, servos, actuators, grippers and sprayers
    *(188, 189, TAG),  # markers
    *(193, 212, 215, 223),  # pausing, tuning, resuming and the engine
    *(200, 202, 203, 206, 214, *range(525, 535), *range(2000, 2004), *range(2500, 2504)),  # cameras
    *(204, 205, 220, 1000, 1001),  # gimbals
    3000,  # a VTOL's transition
    *(207, *range(5000, 5005), 5100),  # fences and rally points
}

# Commands that change the path in a way that is not flown here, as the warning names them.
NOT_MODELLED = {
    25: "NAV_FOLLOW",
    30: "NAV_CONTINUE_AND_CHANGE_ALT",
    34: "DO_ORBIT",
    35: "DO_FIGURE_EIGHT",
    SPLINE_WAYPOINT: "NAV_SPLINE_WAYPOINT, whose curves are flown as straight legs",
    92: "NAV_GUIDED_ENABLE",
    DELAY: "NAV_DELAY until a time of day",
    PAYLOAD_PLACE: "NAV_PAYLOAD_PLACE, whose descent is left out",
    113: "CONDITION_CHANGE_ALT",
    176: "DO_SET_MODE",
    186: "DO_CHANGE_ALTITUDE",
    192: "DO_REPOSITION",
    208: "DO_PARACHUTE",
    42600: "DO_WINCH",
    42702: "NAV_SCRIPT_TIME",
}


class ItemParams(NamedTuple):
    """The seven parameters of an item. The command says what the first four mean. An unset one is 0."""

    first: float = 0
    second: float = 0
    third: float = 0
    fourth: float = 0
    lat: float = 0  # degrees
    lon: float = 0  # degrees
    altitude: float = 0  # m, in the item's frame

    @property
    def is_placed(self) -> bool:
        """Latitude 0, longitude 0 stands for the present position."""
        return bool(self.lat or self.lon)

    def waypoint(self, where: Where) -> Waypoint:
        """The position and altitude, with no regard to the frame. Raises `InvalidValue` if they are impossible."""
        if abs(self.lat) > 90 or abs(self.lon) > 180:
            raise InvalidValue(
                f"latitude {self.lat:g}, longitude {self.lon:g} is no place. "
                "Check their order, and that they are degrees."
            )
        height = ANY_HEIGHT.check(self.altitude)
        return Waypoint(where, self.lat, self.lon, height) if self.is_placed else here(where, height)


@dataclass(frozen=True)
class Item:
    """One command of a mission. Its numbers are floats, as the file may hold any."""

    where: Where
    number: float  # by which a jump names it
    command: float
    frame: float
    params: ItemParams

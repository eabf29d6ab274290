"""What is written over a map: numbered pins, towns, the scale and north. They keep clear of each other."""

import math
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from groundrisk_cli.ground.places import place_name, places_within
from groundrisk_cli.output.map_view import WIDTH, MapView
from groundrisk_cli.output.svg.elements import element, joined, px
from groundrisk_cli.output.svg.palette import INK, WHITE
from groundrisk_cli.physics.earth import HALF_WAY_ROUND, Disc

_PIN_DISTANCES = (30, 60)  # px from its place, in the order in which they are tried
_PIN_ANGLES = (180, 0, -135, 45, 135, -45, -90, 90)  # degrees clockwise from the right, likewise
_PIN_ROOM = 15  # px around a pin's middle: its radius on a phone
_TOWNS_TRIED = 400  # the largest
_MOST_TOWNS = 22
_TOWNS_ON_A_PHONE = 6  # page.css hides the others there
_PHONE_TYPE = 20  # px, as in page.css
_PAGE_TYPE = 11  # px, as in page.css
_LETTER_WIDTH = 0.6  # of the type's size
_HALF_LINE = 0.7  # of the type's size
_TOWN_PADDING = 8  # px for the dot and the gap after it
_TOWN_GAP = 5  # px from the dot to the name
_LONGEST_SCALE = 170  # px


class _Room(NamedTuple):
    """A rectangle of the map, in px from its top left corner."""

    left: float
    top: float
    right: float
    bottom: float

    def overlaps(self, other: "_Room") -> bool:
        shares_columns = self.left < other.right and other.left < self.right
        return shares_columns and self.top < other.bottom and other.top < self.bottom


class MapLabels:
    """Places the labels of one map. Each keeps clear of the scale, of north, and of those placed before it."""

    def __init__(self, view: MapView) -> None:
        self._view = view
        scale = _Room(left=0, top=view.height - 50, right=230, bottom=view.height)
        north = _Room(left=WIDTH - 60, top=0, right=WIDTH, bottom=80)
        self._taken = [scale, north]

    def pin(self, number: int, lon: float, lat: float) -> Markup:
        """A number beside that place, so that it hides nothing, with a line to the place."""
        place_x, place_y = self._view.pixel(lon, lat)
        x, y = self._pin_spot(place_x, place_y)
        leader = element("path", d=f"M{px(place_x)} {px(place_y)}L{px(x)} {px(y)}", stroke=INK)
        disc = element("circle", class_="pin", r=9, stroke=WHITE)
        digits = element("text", number, dy=".35em", text_anchor="middle", fill=WHITE, font_weight=600)
        return joined([leader, element("g", disc, digits, transform=f"translate({px(x)} {px(y)})")])

    def towns(self) -> list[Markup]:
        """The largest towns for which there is room."""
        view = self._view
        radius = min(view.metres * math.hypot(WIDTH, view.height) / 2, HALF_WAY_ROUND)
        places = places_within(Disc(view.lon, view.lat, radius))
        largest = places[np.argsort(-places.population, kind="stable")[:_TOWNS_TRIED]]
        if not len(largest.number):
            return []
        towns: list[Markup] = []
        for number, (x, y) in zip(largest.number, view.pixels(largest.lon, largest.lat), strict=True):
            town = self._town(place_name(number), x, y, is_minor=len(towns) >= _TOWNS_ON_A_PHONE)
            if town:
                towns.append(town)
            if len(towns) == _MOST_TOWNS:
                break
        return towns

    def _claim(self, room: _Room) -> bool:
        """Takes the room if it is free, and says whether it was."""
        if any(room.overlaps(other) for other in self._taken):
            return False
        self._taken.append(room)
        return True

    def _pin_spot(self, place_x: float, place_y: float) -> tuple[float, float]:
        """The first free spot around the place, or the very first if none is free."""
        offsets = [distance * np.exp(1j * math.radians(angle)) for distance in _PIN_DISTANCES for angle in _PIN_ANGLES]
        spots = [(place_x + offset.real, place_y + offset.imag) for offset in offsets]
        for x, y in spots:
            if self._claim(_Room(x - _PIN_ROOM, y - _PIN_ROOM, x + _PIN_ROOM, y + _PIN_ROOM)):
                return x, y
        return spots[0]

    def _town(self, name: str, x: float, y: float, *, is_minor: bool) -> Markup | None:
        """With its name to the right of its dot, or else to the left. None if neither side has room."""
        size = _PAGE_TYPE if is_minor else _PHONE_TYPE
        width = _LETTER_WIDTH * size * len(name) + _TOWN_PADDING
        if not size < y < self._view.height - size:
            return None
        for left, anchor, gap in ((x, "start", _TOWN_GAP), (x - width, "end", -_TOWN_GAP)):
            room = _Room(left, y - _HALF_LINE * size, left + width, y + _HALF_LINE * size)
            if 0 < left < WIDTH - width and self._claim(room):
                dot = element("circle", r=2)
                label = element("text", name, class_="halo", x=gap, dy=".35em", text_anchor=anchor)
                css_class = "town minor" if is_minor else "town"
                return element("g", dot, label, class_=css_class, transform=f"translate({px(x)} {px(y)})")
        return None


def scale_bar(view: MapView) -> Markup:
    """A round distance, in the bottom left corner."""
    longest = _LONGEST_SCALE * view.metres
    power = 10 ** math.floor(math.log10(longest))
    metres = max(factor * power for factor in (1, 2, 5) if factor * power <= longest)
    words = f"{metres / 1000:,g} km" if metres >= 1000 else f"{metres:g} m"
    bar = element("path", d=f"M0 -6V0H{px(metres / view.metres)}V-6", fill="none", stroke=INK, stroke_width=2)
    label = element("text", words, class_="halo", x=6, y=-8)
    return element("g", bar, label, class_="scale", transform=f"translate(16 {view.height - 16})")


def north_arrow() -> Markup:
    """An arrow with an N, in the top right corner."""
    arrow = element("path", d="M0 0L8 26L0 20L-8 26z", stroke=WHITE)
    label = element("text", "N", class_="halo", y=28, dy=".9em", text_anchor="middle", font_weight=600)
    return element("g", arrow, label, class_="north", transform=f"translate({WIDTH - 26} 14)")

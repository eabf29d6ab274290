"""The types of the parts that every map of a page has. Each is the JSON in scenery.json, key for key."""

from typing import TypedDict

Ring = list[float]  # a closed line as x, y, x, y and so on, in px from the map's top left corner


class StoredView(TypedDict):
    """The fields of a `MapView`."""

    lon: float  # degrees, of the map's middle
    lat: float
    metres: float  # on the ground, for each px
    height: int  # px


class PackedCells(TypedDict):
    """A picture with one byte for each cell."""

    shape: list[int]  # rows, columns
    cells: str  # row by row, compressed with zlib, in base64


class ZoneOutline(TypedDict):
    """A population zone that shows on a map."""

    name: str  # as the map labels it
    rings: list[Ring]


class MapBackground(TypedDict):
    """What lies under the marks of a map."""

    people: PackedCells  # the shade of each cell's density, with north in the first row
    zones: list[ZoneOutline]


class StoredMap(MapBackground):
    """A background with the piece of the earth that it shows."""

    view: StoredView

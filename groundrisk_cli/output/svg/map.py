"""A map in SVG, and the marks that several maps share."""

import base64
from collections.abc import Iterable, Sequence

import numpy as np
from markupsafe import Markup
from numpy.typing import NDArray

from groundrisk_cli.output.map_parts import MapBackground, Ring, ZoneOutline
from groundrisk_cli.output.map_view import DENSITIES, WIDTH, MapView, unpack_cells
from groundrisk_cli.output.svg.drawing import Legend, colour_key, line_key
from groundrisk_cli.output.svg.elements import element, joined, path_through, px, stroked_path
from groundrisk_cli.output.svg.map_labels import MapLabels, north_arrow, scale_bar
from groundrisk_cli.output.svg.palette import BLUE, GREEN, INK, WHITE, Stroke
from groundrisk_cli.output.svg.png import palette_png

# The first is for less than the lowest of `DENSITIES`.
_DENSITY_GREYS = ("#ffffff", "#f5f5f3", "#e8e8e5", "#d5d5d1", "#b9b9b5", "#8d8d8a")
_ZONE_STROKE = Stroke(GREEN)
_ZONE_NAME_COLOUR = "#006b4e"
_ZONE_NAME_GAP = 5  # px above the zone
_START_SIDE = 8  # px


def map_svg(
    view: MapView,
    marks: Iterable[Markup],
    description: str,
    *,
    pins: Iterable[tuple[float, float]] = (),
    has_cursor: bool = False,
) -> Markup:
    """The marks, under towns, a scale and north. `description` is for those who cannot see the map.

    `pins` are places as longitude and latitude, which get numbers from 1. The cursor is for hover.js to move.
    """
    labels = MapLabels(view)
    parts = list(marks)
    for number, (lon, lat) in enumerate(pins, 1):
        parts.append(labels.pin(number, lon, lat))
    if has_cursor:
        parts.append(element("circle", class_="cursor", r=8, fill="none", stroke=BLUE, stroke_width=3.5))
    parts += [*labels.towns(), scale_bar(view), north_arrow()]
    view_box = f"0 0 {WIDTH} {view.height:d}"
    return element("svg", *parts, class_="map", viewBox=view_box, role="img", aria_label=description)


def background_marks(view: MapView, background: MapBackground) -> list[Markup]:
    """The people in shades of grey, and the zones."""
    people = shaded_image(view, unpack_cells(background["people"]), _DENSITY_GREYS)
    return [people, *map(zone_mark, background["zones"])]


def background_legend(background: MapBackground) -> Legend:
    """What the marks of `background_marks` mean."""
    keys = [colour_key(grey, f"{least:,}") for grey, least in zip(_DENSITY_GREYS, (0, *DENSITIES), strict=True)]
    if background["zones"]:
        keys.append(line_key(_ZONE_STROKE, "a zone"))
    return Legend(keys, "People per km², from")


def shaded_image(view: MapView, shades: NDArray[np.uint8], colours: Sequence[str]) -> Markup:
    """A picture that fills the map. `shades` gives each cell's place in `colours`, with north in the first row."""
    encoded = base64.b64encode(palette_png(shades, colours)).decode()
    return element("image", width=WIDTH, height=view.height, href=f"data:image/png;base64,{encoded}")


def zone_mark(zone: ZoneOutline) -> Markup:
    """A zone's outline, with its name above it."""
    x, y = np.concatenate(zone["rings"], dtype=float).reshape(-1, 2).T
    outline = stroked_path(rings_path(zone["rings"]), _ZONE_STROKE, width=1.6, fill="none")
    name = element(
        "text",
        zone["name"],
        class_="halo minor",
        x=px(x.mean()),
        y=px(y.min() - _ZONE_NAME_GAP),
        text_anchor="middle",
        fill=_ZONE_NAME_COLOUR,
    )
    return joined([outline, name])


def area_mark(rings: list[Ring], colour: str, opacity: float) -> Markup:
    """A tinted area. A ring within another is a hole."""
    outline = rings_path(rings)
    return element(
        "path", class_="area", d=outline, fill=colour, fill_opacity=opacity, fill_rule="evenodd", stroke=colour
    )


def start_mark(view: MapView, lon: float, lat: float) -> Markup:
    """The square at the start of a route."""
    x, y = view.pixel(lon, lat)
    left = px(x - _START_SIDE / 2)
    top = px(y - _START_SIDE / 2)
    return element("rect", x=left, y=top, width=_START_SIDE, height=_START_SIDE, fill=WHITE, stroke=INK, stroke_width=2)


def rings_path(rings: list[Ring]) -> str:
    """The data of a path around each ring."""
    return "".join(path_through(np.array(ring, float).reshape(-1, 2)) + "z" for ring in rings)

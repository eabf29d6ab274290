"""The report's section on SORA: the values for page.html.j2."""

from markupsafe import Markup

from groundrisk_cli.features.sora.drawing import AREAS
from groundrisk_cli.features.sora.map_data import SoraMap
from groundrisk_cli.features.sora.result import DensityPeak, SoraSummary
from groundrisk_cli.features.sora.text import DISCLAIMER, headline, steps
from groundrisk_cli.output.html.rendering import render
from groundrisk_cli.output.map_view import MapView
from groundrisk_cli.output.svg.drawing import Drawing, Legend, colour_key
from groundrisk_cli.output.svg.map import area_mark, background_legend, background_marks, map_svg

_OPACITY = 0.4
_ADJACENT_OPACITY = 0.1  # that area covers most of the map, and its people must show through


def sora_section(summary: SoraSummary, maps: list[SoraMap]) -> Markup:
    """The section as HTML."""
    return render(
        "features/sora/page.html.j2",
        headline=headline(summary),
        edition=summary["edition"],
        disclaimer=DISCLAIMER,
        warnings=summary["warnings"],
        maps=[_areas_map(stored, summary["peak"]) for stored in maps],
        steps=steps(summary),
    )


def _areas_map(stored: SoraMap, peak: DensityPeak) -> Drawing:
    view = MapView(**stored["view"])
    marks = background_marks(view, stored)
    keys = []
    for kind, area in AREAS.items():
        opacity = _ADJACENT_OPACITY if kind == "adjacent_area" else _OPACITY
        marks.append(area_mark(stored["areas"][kind], area.colour, opacity))
        keys.append(colour_key(area.colour, area.name))
    keys.reverse()  # the areas are drawn from the outside in, and listed from the inside out
    pins = []
    if peak["lon"] is not None and peak["lat"] is not None:
        pins.append((peak["lon"], peak["lat"]))
    svg = map_svg(view, marks, "Map of SORA's areas", pins=pins)
    return Drawing(svg, [Legend(keys), background_legend(stored)])

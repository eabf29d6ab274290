"""The report's section on SORA."""

from typing import Any

import numpy as np

from groundrisk_cli.features.sora.drawing import AREAS
from groundrisk_cli.features.sora.text import DISCLAIMER, headline, steps
from groundrisk_cli.output.html import look
from groundrisk_cli.output.map_view import MapView
from groundrisk_cli.output.svg.map import closed, framed, people_legend, pin
from groundrisk_cli.summaries.parts import Summary


def sora_section(summary: Summary, maps: list[dict[str, Any]]) -> str:
    parts = [look.paragraph(f"{headline(summary)}.", "lead"), look.paragraph(f"{summary['edition']}. {DISCLAIMER}")]
    parts += [look.warnings(summary), *(_map(summary, drawn) for drawn in maps)]
    for step in steps(summary):
        parts += [f"<h3>{look.text(step.title)}</h3>", look.bullets(step.lines), *map(look.table, step.tables)]
    return look.section("SORA", *parts)


def _map(summary: Summary, drawn: dict[str, Any]) -> str:
    view, peak, marks, keys = MapView(**drawn["view"]), summary["peak"], [], list[str]()
    for kind, (_, name, colour) in AREAS.items():
        opacity = 0.1 if kind == "adjacent_area" else 0.4
        style = f'fill="{colour}" fill-opacity="{opacity}" fill-rule="evenodd" stroke="{colour}"'
        marks.append(f'<path class="area" d="{closed(drawn["areas"][kind])}" {style}/>')
        keys.insert(0, look.swatch(colour, name))
    spots = (
        np.empty((0, 2))
        if peak["lat"] is None
        else view.pixels(*(np.array([peak[key]], float) for key in ("lon", "lat")))
    )
    picture = framed(view, drawn, marks, "Map of SORA's areas", lambda taken: [pin(1, spot, taken) for spot in spots])
    note = "From the inside out. The number is at the highest density."
    return look.figure("sora", picture, look.legend("", keys) + people_legend(drawn) + note)

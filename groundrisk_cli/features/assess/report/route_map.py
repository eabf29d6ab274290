"""The report's map: the route by its risk, its hotspots and the contours."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from groundrisk_cli.features.assess.gis_features import CONTOUR_COLOURS
from groundrisk_cli.features.assess.risk_line import COLOURS, Run, floors
from groundrisk_cli.features.assess.saved import SavedResults
from groundrisk_cli.output.html import look
from groundrisk_cli.output.map_view import WIDTH, MapView
from groundrisk_cli.output.numbers import scientific
from groundrisk_cli.output.svg.map import Taken, closed, framed, people_legend, pin, start_mark
from groundrisk_cli.output.svg.plot import path_through

_CONTOUR_DASHES = ("none", "7 2", "4 3", "1.5 2.5")


def _contour_stroke(rank: int) -> str:
    return f'stroke="{CONTOUR_COLOURS[rank]}" stroke-dasharray="{_CONTOUR_DASHES[rank]}"'


def map_svg(view: MapView, drawn: dict[str, Any] | None, runs: list[Run], saved: SavedResults) -> str:
    marks = [
        f'<path class="contour" d="{closed(contour["rings"])}" fill="none" stroke-width="1.4" {_contour_stroke(rank)}/>'
        for rank, contour in reversed(list(enumerate(drawn["contours"] if drawn else [])))
    ]
    marks += [*_route(view, runs), start_mark(view, saved.series["lon"].values, saved.series["lat"].values)]

    def pins(taken: Taken) -> list[str]:
        spots = (np.array([[spot["lon"]], [spot["lat"]]], float) for spot in saved.summary["hotspots"])
        cursor = f'<circle class="cursor" r="8" fill="none" stroke="{look.series_colour(0)}" stroke-width="3.5"/>'
        return [*(pin(rank, view.pixels(*spot)[0], taken) for rank, spot in enumerate(spots, 1)), cursor]

    return framed(view, drawn, marks, "Map of the route", pins)


def map_legend(saved: SavedResults, drawn: dict[str, Any] | None) -> str:
    steps = [scientific(floor, 1) for floor in floors(saved.series)]
    route = [look.swatch(colour, label) for colour, label in zip(COLOURS, ["lower", *steps], strict=True)]
    has_risk = saved.summary["peak_fatalities_per_hour"] > 0
    lines = [
        look.legend("Fatalities per flight hour, from", route)
        if has_risk
        else look.legend("", [look.swatch(COLOURS[0], "The route: no risk")])
    ]
    if drawn:
        lines.append(people_legend(drawn))
        keys = [
            look.line_key(_contour_stroke(rank), scientific(each["level"], 1))
            for rank, each in enumerate(drawn["contours"])
        ]
        lines += [look.legend("Individual risk per flight", keys)] * bool(keys)
    return "".join(lines)


def _route(view: MapView, runs: list[Run]) -> Iterator[str]:
    """Worse runs are drawn last, so that nothing hides them."""
    paths, length = [""] * len(COLOURS), 0.0
    places = np.split(
        view.pixels(*np.concatenate([(run.lon, run.lat) for run in runs], axis=1)),
        np.cumsum([len(run.lon) for run in runs])[:-1],
    )
    for run, points in zip(runs, places, strict=True):
        if (points.max(axis=0) > -9).all() and (points.min(axis=0) < (WIDTH + 9, view.height + 9)).all():
            line = shapely.simplify(shapely.LineString(np.vstack([points, points[-1:]])), 0.3, preserve_topology=False)
            paths[run.rank] += path_through(shapely.get_coordinates(line) if line.length else points[[0, 0]])
            length += line.length
    width = 4.0 if length < 6000 else 2.5 if length < 20_000 else 1.5  # the lines of a survey must stay apart
    yield '<g class="route" fill="none" stroke-linecap="round" stroke-linejoin="round">'
    yield f'<path d="{"".join(paths)}" stroke="#333" stroke-width="{width + 1.2}"/>'
    yield from (
        f'<path d="{path}" stroke="{colour}" stroke-width="{width}"/>'
        for path, colour in zip(paths, COLOURS, strict=True)
        if path
    )
    yield "</g>"

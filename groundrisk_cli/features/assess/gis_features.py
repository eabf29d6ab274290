"""The route, its hotspots and the iso-risk contours, as shapes in longitude and latitude.

The properties `stroke`, `stroke-width` and `fill-opacity` are the style, in the form that web maps read.
"""

from collections.abc import Iterator

import numpy as np
import shapely
import xarray as xr

from groundrisk_cli.engine.areas.canvas import Canvas, Feature, Shape
from groundrisk_cli.features.assess.result import Hotspot
from groundrisk_cli.features.assess.risk_line import COLOURS, RiskRun, risk_runs
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.summaries.parts import Basis

CONTOUR_COLOURS = ("#03254c", "#0b559f", "#1f78c8", "#3aa0e0")  # highest first
_STRAIGHT = 2e-6  # degrees, or a fifth of a metre: a point this near to the line is left out
_DECIMALS = 7  # of a degree: a centimetre
_ROUTE_WIDTH = 4  # pixels


def route_features(series: xr.Dataset) -> Iterator[Feature]:
    """The route in runs of like risk, each in the colour of its risk."""
    for run in risk_runs(series):
        yield Feature(_run_shape(run), {**run.figures, "stroke": COLOURS[run.rank], "stroke-width": _ROUTE_WIDTH})


def hotspot_features(hotspots: list[Hotspot]) -> Iterator[Feature]:
    """A point at the worst moment of each hotspot."""
    for rank, spot in enumerate(hotspots, 1):
        yield Feature(shapely.Point(spot["lon"], spot["lat"]), {"rank": rank, **spot})


def contour_features(contours: dict[float, Shape], frame: Frame, basis: Basis) -> Iterator[Feature]:
    """The ground within each level of individual risk. `contours` are by level, in metres on that frame."""
    canvas = Canvas(frame.lon, frame.lat)
    for (level, shape), colour in zip(contours.items(), CONTOUR_COLOURS, strict=False):
        properties = {f"individual_risk_{basis}": level, "area_m2": shape.area, "stroke": colour, "fill-opacity": 0}
        yield Feature(canvas.in_degrees(shape), properties)


def _run_shape(run: RiskRun) -> Shape:
    """A line, which is cut at the antimeridian. A hover is a point."""
    points = np.column_stack([run.lon, run.lat]).round(_DECIMALS)
    crossings = np.flatnonzero(np.abs(np.diff(run.lon)) > 180) + 1
    moving_pieces = [piece for piece in np.split(points, crossings) if np.ptp(piece, axis=0).any()]
    lines = [shapely.simplify(shapely.LineString(piece), _STRAIGHT) for piece in moving_pieces]
    if not lines:
        return shapely.Point(points[0])
    if len(lines) == 1:
        return lines[0]
    return shapely.MultiLineString(lines)

"""The route, its hotspots and the iso-risk contours, as shapes in longitude and latitude."""

from collections.abc import Iterator

import numpy as np
import shapely
import xarray as xr

from groundrisk_cli.engine.areas.canvas import Canvas, Feature, Shape
from groundrisk_cli.features.assess.risk_line import COLOURS, risk_runs
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.summaries.parts import Summary

CONTOUR_COLOURS = ("#03254c", "#0b559f", "#1f78c8", "#3aa0e0")  # highest first
_STRAIGHT = 2e-6  # degrees: a fifth of a metre


def route_features(series: xr.Dataset) -> Iterator[Feature]:
    """`stroke` is the colour, in the style that web maps read. A hover is a point."""
    for run in risk_runs(series):
        points = np.column_stack([run.lon, run.lat]).round(7)
        pieces = np.split(points, np.flatnonzero(np.abs(np.diff(run.lon)) > 180) + 1)
        lines = [
            shapely.simplify(shapely.LineString(piece), _STRAIGHT) for piece in pieces if np.ptp(piece, axis=0).any()
        ]
        shape = (
            shapely.Point(points[0]) if not lines else lines[0] if len(lines) == 1 else shapely.MultiLineString(lines)
        )
        yield Feature(shape, run.figures | {"stroke": COLOURS[run.rank], "stroke-width": 4})


def hotspot_features(summary: Summary) -> Iterator[Feature]:
    for rank, spot in enumerate(summary["hotspots"], 1):
        yield Feature(shapely.Point(spot["lon"], spot["lat"]), {"rank": rank, **spot})


def contour_features(contours: dict[float, Shape], frame: Frame, basis: str) -> Iterator[Feature]:
    for (level, shape), colour in zip(contours.items(), CONTOUR_COLOURS, strict=False):
        figures = {f"individual_risk_{basis}": level, "area_m2": shape.area, "stroke": colour, "fill-opacity": 0}
        yield Feature(Canvas(frame.lon, frame.lat).in_degrees(shape), figures)

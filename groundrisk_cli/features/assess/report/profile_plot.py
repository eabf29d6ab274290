"""Risk and height along the route."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from markupsafe import Markup

from groundrisk_cli.features.assess.report.profile_columns import (
    RISK_DECADES,
    RISK_HEIGHT,
    ProfileColumns,
    hovers_much,
    profile_columns,
)
from groundrisk_cli.features.assess.result import AssessSummary
from groundrisk_cli.features.assess.saved import SavedResults
from groundrisk_cli.output.map_view import WIDTH, MapView
from groundrisk_cli.output.numbers import duration_in_words, kilometres, scientific
from groundrisk_cli.output.svg.axis import RISK_TITLE, Axis
from groundrisk_cli.output.svg.drawing import Drawing, Legend, LegendKey, line_key
from groundrisk_cli.output.svg.elements import element, joined, px
from groundrisk_cli.output.svg.palette import INK, LIMIT_STROKE, Stroke, series_stroke
from groundrisk_cli.output.svg.plot import Plot
from groundrisk_cli.physics.arrays import Ints

_CSS_CLASS = "profile"  # by which hover.js finds the plots
_ALTITUDE_HEIGHT = 170  # px of the lower plot
_LEAST_ALTITUDE_SPAN = 1.0  # m
_GROUND_COLOUR = "#c6c6c3"
_HOTSPOT_COLOUR = "#fdc328"
_LEAST_BAND = 2  # px across a hotspot's band
_NUMBER_WIDTH = 13  # px: the number of a band that is closer to another goes a row lower
_EVENTS_READ_OUT = 4  # those with the most risk

# As hover.js reads it: the x on the profile in px, the words to show, and then x and y in px on each map.
HoverPoint = list[float | str | list[float]]


@dataclass(frozen=True)
class RouteProfile:
    """The section "Risk along the route"."""

    drawing: Drawing  # the risk, if there is any, above the altitude
    has_risk: bool
    hover_points: list[HoverPoint]  # the worst path sample of each column


def route_profile(saved: SavedResults, views: list[MapView]) -> RouteProfile:
    """The plots, and the points that link them to the maps with those views."""
    series = saved.series
    columns = profile_columns(series, by_time=hovers_much(series))
    has_risk = bool(series["fatality_rate"].values.any())
    altitude_plot = _altitude_plot(series, columns)
    plots = [altitude_plot]
    keys: list[LegendKey] = []
    if has_risk:
        risk_plot, keys = _risk_plot(saved, columns)
        plots = [risk_plot, altitude_plot]
    for plot in plots:
        plot.overlays.append(_cursor(plot))
    drawing = Drawing(joined(plot.svg() for plot in plots), [Legend(keys)])
    return RouteProfile(drawing, has_risk, _hover_points(saved, columns, altitude_plot, views))


def _risk_plot(saved: SavedResults, columns: ProfileColumns) -> tuple[Plot, list[LegendKey]]:
    rates = saved.series["fatality_rate"].values
    by_event = columns.peaks(rates)
    total = columns.peaks(rates.sum(axis=1))
    limits = [
        verdict["limit"]
        for verdict in saved.summary["limits"]
        if verdict["name"] == "peak_fatalities_per_hour" and verdict["limit"]
    ]
    up = Axis.logarithmic(RISK_TITLE, np.concatenate([by_event.ravel(), total, limits]), RISK_DECADES)
    plot = Plot(columns.axis, up, WIDTH, RISK_HEIGHT, _CSS_CLASS)
    _add_hotspots(plot, saved.summary, by_time=columns.by_time)
    plot.line(columns.x, total, Stroke(INK), width=2.2)
    keys = [line_key(Stroke(INK), "Total")]
    for index, name in enumerate(saved.series["event"].values):
        plot.line(columns.x, by_event[:, index], series_stroke(index), width=1.2)
        keys.append(line_key(series_stroke(index), str(name)))
    for limit in limits:
        plot.limit_line(limit)
        keys.append(line_key(LIMIT_STROKE, "Limit on the peak"))
    return plot, keys


def _add_hotspots(plot: Plot, summary: AssessSummary, *, by_time: bool) -> None:
    """A numbered band for each of the worst stretches."""
    middles: list[float] = []
    for number, hotspot in enumerate(summary["hotspots"], 1):
        if by_time:
            ends = np.array([hotspot["from_s"], hotspot["to_s"]]) / 60
        else:
            ends = np.array([hotspot["from_m"], hotspot["to_m"]]) / 1000
        left, right = plot.x(ends)
        width = max(right - left - 1, _LEAST_BAND)  # with a px between bands that touch
        band = element(
            "rect",
            x=px(left),
            y=plot.top,
            width=px(width),
            height=plot.frame_height,
            fill=_HOTSPOT_COLOUR,
            opacity=".22",
        )
        plot.marks.append(band)
        middle = float(left + right) / 2
        row = sum(abs(middle - other) < _NUMBER_WIDTH for other in middles)
        middles.append(middle)
        drop = f"{1.1 + row}em"
        label = element(
            "text", number, class_="halo", x=px(middle), y=plot.top, dy=drop, text_anchor="middle", font_weight=600
        )
        plot.overlays.append(label)


def _altitude_plot(series: xr.Dataset, columns: ProfileColumns) -> Plot:
    height = series["height"].values
    has_terrain = "ground_elevation" in series
    ground = series["ground_elevation"].values if has_terrain else np.zeros(len(height))
    altitude = ground + height
    lowest = float(ground.min())
    span = max(float(altitude.max()) - lowest, _LEAST_ALTITUDE_SPAN)
    top = lowest + 1.15 * span
    if has_terrain:
        up = Axis("Metres above sea level", lowest - 0.1 * span, top)
    else:
        up = Axis("Metres above the ground", lowest, top)
    plot = Plot(columns.axis, up, WIDTH, _ALTITUDE_HEIGHT, _CSS_CLASS)
    plot.area(columns.x, columns.peaks(ground), _GROUND_COLOUR)
    plot.line(columns.x, columns.peaks(altitude), Stroke(INK), width=1.6)
    return plot


def _cursor(plot: Plot) -> Markup:
    return element("path", class_="cursor", d=f"M0 {plot.top}v{plot.frame_height}", stroke=INK)


def _hover_points(saved: SavedResults, columns: ProfileColumns, plot: Plot, views: list[MapView]) -> list[HoverPoint]:
    samples = columns.peak_samples(saved.series["fatality_rate"].values.sum(axis=1))
    lon = saved.series["lon"].values[samples]
    lat = saved.series["lat"].values[samples]
    profile_x = [round(x, 1) for x in plot.x(columns.position[samples]).tolist()]
    on_maps = [view.pixels(lon, lat).round(1).tolist() for view in views]
    return [list(point) for point in zip(profile_x, _readouts(saved, samples), *on_maps, strict=True)]


def _readouts(saved: SavedResults, samples: Ints) -> list[str]:
    """For each of those path samples: where it is, its risk, and the events that cause most of it."""
    series = saved.series
    names = series["event"].values
    rates = series["fatality_rate"].values
    total = rates.sum(axis=1)
    distance = series["distance"].values
    time = series["time"].values
    height = series["height"].values
    readouts = []
    for sample in samples:
        along = kilometres(distance[sample], saved.summary["distance_m"])
        place = f"{along} km, {duration_in_words(time[sample])}, {height[sample]:,.0f} m up"
        largest = np.argsort(-rates[sample])[:_EVENTS_READ_OUT]
        causes = ", ".join(f"{names[event]} {scientific(rates[sample, event], digits=2)}" for event in largest)
        readouts.append(f"{place}: {scientific(total[sample])} per flight hour ({causes})")
    return readouts

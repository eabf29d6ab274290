"""Risk and height along the route."""

import json
from dataclasses import dataclass

import numpy as np
import xarray as xr

from groundrisk_cli.features.assess.saved import SavedResults
from groundrisk_cli.output.html import look
from groundrisk_cli.output.map_view import WIDTH, MapView
from groundrisk_cli.output.numbers import duration_in_words, kilometres, scientific
from groundrisk_cli.output.svg.plot import LIMIT_STROKE, RISK_TITLE, Axis, Plot
from groundrisk_cli.physics.arrays import Floats, Ints

_COLUMNS, _DECADES = 640, 6
_MUCH_HOVERING = 0.03  # of the time


@dataclass(frozen=True)
class Along:
    """The samples in columns of the picture, by distance; or by time, where hovers would not show."""

    axis: Axis
    by_time: bool
    position: Floats  # by sample
    starts: Ints  # of each column

    @classmethod
    def of(cls, series: xr.Dataset, by_time: bool | None = None) -> "Along":
        seconds, distance = series["duration"].values, series["distance"].values
        if by_time is None:
            by_time = bool(seconds[np.diff(distance, prepend=-1) < 1e-6].sum() > _MUCH_HOVERING * seconds.sum())
        position = series["time"].values / 60 if by_time else distance / 1000
        axis = Axis(
            "Minutes since take-off" if by_time else "Kilometres along the route",
            0,
            float(position[-1] + position[0]) or 1,
        )
        return cls(
            axis, by_time, position, np.flatnonzero(np.diff(np.floor(axis.share(position) * _COLUMNS), prepend=-1))
        )

    @property
    def x(self) -> Floats:
        return self.position[self.starts]

    def peaks(self, values: Floats) -> Floats:
        """The highest in each column, so that no peak is lost."""
        return np.maximum.reduceat(values, self.starts)


def profile_figure(saved: SavedResults, views: list[MapView]) -> str:
    series, summary, along = saved.series, saved.summary, Along.of(saved.series)
    rates, names = series["fatality_rate"].values, [str(name) for name in series["event"].values]
    total, cursor = along.peaks(rates.sum(axis=1)), '<path class="cursor" d="M0 {}v{}" stroke="#1b1f24"/>'
    pictures, keys = [], []
    if total.any():
        limits = [
            each["limit"] for each in summary["limits"] if each["name"] == "peak_fatalities_per_hour" and each["limit"]
        ]
        shown = np.concatenate([along.peaks(rates).ravel(), total, limits])
        plot = Plot(along.axis, Axis.logarithmic(RISK_TITLE, shown, _DECADES), WIDTH, 320)
        pins = _hotspots(plot, along, saved)
        plot.line(along.x, total, f'stroke="{look.INK}" stroke-width="2.2"')
        keys = [look.line_key(f'stroke="{look.INK}"', "Total")]
        for index, name in enumerate(names):
            plot.line(along.x, along.peaks(rates[:, index]), f'{look.series_stroke(index)} stroke-width="1.2"')
            keys.append(look.line_key(look.series_stroke(index), name))
        for limit in limits:
            plot.line(np.array([0, along.axis.high]), np.full(2, limit), f'{LIMIT_STROKE} stroke-width="2"')
            keys.append(look.line_key(LIMIT_STROKE, "Limit on the peak"))
        pictures.append(plot.svg("profile", pins + cursor.format(plot.top, plot.tall)))
    has_ground = "ground_elevation" in series
    ground = series["ground_elevation"].values if has_ground else np.zeros(len(rates))
    altitude, low = ground + series["height"].values, float(ground.min())
    span = max(float(altitude.max()) - low, 1.0)
    up = Axis(
        f"Metres above {'sea level' if has_ground else 'the ground'}", low - 0.1 * span * has_ground, low + 1.15 * span
    )
    plot = Plot(along.axis, up, WIDTH, 170)
    plot.area(along.x, along.peaks(ground), "#c6c6c3")
    plot.line(along.x, along.peaks(altitude), f'stroke="{look.INK}" stroke-width="1.6"')
    pictures.append(plot.svg("profile", cursor.format(plot.top, plot.tall)))
    note = (
        "Each point is the highest of its stretch, and the numbered bands are the worst stretches."
        if total.any()
        else "The risk is zero all along the route."
    )
    caption = f'{look.legend("", keys)}{note}<p class="readout">Point at the profile or the map to read a place.</p>'
    return look.figure("profile", "".join(pictures), caption) + _points(saved, along, plot, views, names)


def _hotspots(plot: Plot, along: Along, saved: SavedResults) -> str:
    labels: list[str] = []
    taken: list[float] = []
    for rank, spot in enumerate(saved.summary["hotspots"], 1):
        ends = (
            np.array([spot["from_s"], spot["to_s"]]) / 60
            if along.by_time
            else np.array([spot["from_m"], spot["to_m"]]) / 1000
        )
        left, right = plot.x(ends)
        plot.marks.append(
            f'<rect x="{left:.1f}" y="{plot.top}" width="{max(right - left - 1, 2):.1f}" height="{plot.tall}" '
            'fill="#fdc328" opacity=".22"/>'
        )
        row = sum(abs((left + right) / 2 - other) < 13 for other in taken)
        taken.append(float(left + right) / 2)
        labels.append(
            f'<text class="halo" x="{taken[-1]:.1f}" y="{plot.top}" dy="{1.1 + row}em" text-anchor="middle" '
            f'font-weight="600">{rank}</text>'
        )
    return "".join(labels)


def _points(saved: SavedResults, along: Along, plot: Plot, views: list[MapView], names: list[str]) -> str:
    """For hover.js: the worst sample of each column."""
    series, length = saved.series, saved.summary["distance_m"]
    rates = series["fatality_rate"].values
    total, ends = rates.sum(axis=1), [*along.starts[1:], len(rates)]
    worst = np.array([first + total[first:end].argmax() for first, end in zip(along.starts, ends, strict=True)])
    distance, time, height, lon, lat = (
        series[name].values[worst] for name in ("distance", "time", "height", "lon", "lat")
    )
    places, points = [view.pixels(lon, lat).round(1).tolist() for view in views], []
    for column, sample in enumerate(worst):
        parts = ", ".join(
            f"{names[index]} {scientific(rates[sample, index], 2)}" for index in np.argsort(-rates[sample])[:4]
        )
        words = (
            f"{kilometres(distance[column], length)} km, {duration_in_words(time[column])}, "
            f"{height[column]:,.0f} m up: "
            f"{scientific(total[sample])} per flight hour ({parts})"
        )
        points.append([round(float(plot.x(along.position[sample])), 1), words, *(each[column] for each in places)])
    data = json.dumps(points, separators=(",", ":")).replace("<", "\\u003c")
    return f'<script type="application/json" id="points">{data}</script>'

"""Axes and marks in SVG."""

import math
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.output.html.look import text
from groundrisk_cli.physics.arrays import Floats

_LEFT, _RIGHT, _TOP, _BOTTOM = 66, 22, 28, 46  # px around the frame, with room for a phone's larger type


@dataclass(frozen=True)
class Axis:
    title: str
    low: float
    high: float
    is_log: bool = False

    @classmethod
    def logarithmic(cls, title: str, values: Floats, decades: int) -> "Axis":
        """Whole decades down from the highest value. At least one value must be above 0."""
        top = math.floor(math.log10(values.max())) + 1
        bottom = min(max(math.floor(math.log10(values[values > 0].min())), top - decades), top - 2)
        return cls(title, 10.0**bottom, 10.0**top, True)

    def share(self, values: Floats) -> Floats:
        if self.is_log:
            return np.asarray(np.log(np.maximum(values, self.low / 1e3) / self.low) / math.log(self.high / self.low))
        return (values - self.low) / (self.high - self.low)

    def ticks(self, most: int) -> list[tuple[float, str]]:
        if self.is_log:
            powers = range(round(math.log10(self.low)), round(math.log10(self.high)) + 1)
            if self.low == 1 and len(powers) <= 3:  # a count
                return [(n, str(n)) for n in (1, 2, 3, 5, 10, 20, 30, 50, 100) if n <= self.high]
            return [(10.0**n, f"{10**n:,}" if 0 <= n < 5 else f"1e{n}") for n in powers[:: 1 + len(powers) // 12]]
        power = 10.0 ** math.floor(math.log10((self.high - self.low) / most))
        step = next(power * each for each in (1, 2, 5, 10) if (self.high - self.low) / (power * each) <= most)
        return [
            (n * step, f"{n * step:,.6g}".replace("e-0", "e-"))
            for n in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        ]


class Plot:
    def __init__(self, across: Axis, up: Axis, width: float, height: float) -> None:
        """The sizes are those of the whole picture."""
        self.across, self.up, self._size = across, up, (width, height)
        self.left, self.top, self.wide, self.tall = _LEFT, _TOP, width - _LEFT - _RIGHT, height - _TOP - _BOTTOM
        self.marks: list[str] = []

    @classmethod
    def square(cls, across: Axis, up: Axis, side: float) -> "Plot":
        return cls(across, up, side + _LEFT + _RIGHT, side + _TOP + _BOTTOM)

    def x(self, values: Floats | float) -> Floats:
        return self.left + self.across.share(np.asarray(values, float)) * self.wide

    def y(self, values: Floats | float) -> Floats:
        return self.top + (1 - self.up.share(np.asarray(values, float))) * self.tall

    def line(self, x: Floats, y: Floats, style: str) -> None:
        points = path_through(np.column_stack([self.x(x), self.y(y)]))
        self.marks.append(f'<path d="{points}" fill="none" stroke-linejoin="round" {style}/>')

    def area(self, x: Floats, y: Floats, fill: str) -> None:
        points = path_through(np.column_stack([self.x(x), self.y(y)]))
        self.marks.append(f'<path d="{points}V{self.top + self.tall}H{self.x(x[0]):.1f}z" fill="{fill}"/>')

    def svg(self, kind: str = "", over: str = "") -> str:
        """Marks are cut at the frame, but for those `over` it."""
        (width, height), bottom, rules, labels = self._size, self.top + self.tall, [], []
        for value, label in self.across.ticks(4 if "small" in kind else 7):
            rules.append(f"M{self.x(value):.1f} {self.top}V{bottom}")
            labels.append(f'<text x="{self.x(value):.1f}" y="{bottom}" dy="1.15em" text-anchor="middle">{label}</text>')
        for value, label in self.up.ticks(3 if self.tall < 120 else 5):
            rules.append(f"M{self.left} {self.y(value):.1f}h{self.wide}")
            labels.append(
                f'<text x="{self.left - 5}" y="{self.y(value):.1f}" dy=".35em" text-anchor="end">{label}</text>'
            )
        frame = f'x="{self.left}" y="{self.top}" width="{self.wide}" height="{self.tall}"'
        return (
            f'<svg class="{kind}" viewBox="0 0 {width} {height}" role="img" '
            f'aria-label="{text(self.up.title)}, against {text(self.across.title)}">'
            f'<path d="{"".join(rules)}" stroke="#e8eaed"/>'
            f'<svg {frame} viewBox="{self.left} {self.top} {self.wide} {self.tall}">{"".join(self.marks)}</svg>'
            f'<rect {frame} fill="none" stroke="#8c959f"/>{"".join(labels)}'
            f'<text x="4" y="{self.top - 11}" font-weight="600">{text(self.up.title)}</text>'
            f'<text x="{self.left + self.wide / 2}" y="{bottom}" dy="2.2em" text-anchor="middle">'
            f"{text(self.across.title)}</text>"
            f"{over}</svg>"
        )


def path_through(points: Floats) -> str:
    return "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in points.tolist())


RISK_TITLE = "Fatalities per flight hour"
LIMIT_STROKE = 'stroke="#d55e00" stroke-dasharray="8 4"'

"""A plot in SVG: a frame with two axes, and the marks in it."""

import numpy as np
from markupsafe import Markup

from groundrisk_cli.output.svg.axis import Axis
from groundrisk_cli.output.svg.elements import element, path_through, px, stroked_path
from groundrisk_cli.output.svg.palette import LIMIT_STROKE, Stroke
from groundrisk_cli.physics.arrays import Floats

# px around the frame, with room for a phone's larger type.
_LEFT = 66
_RIGHT = 22
_TOP = 28
_BOTTOM = 46

LIMIT_WIDTH = 2  # px of a limit's line
_SMALL = "small"  # the class in page.css of a plot that shares the page's width with others
_LOW_FRAME = 120  # px: a frame that is lower has fewer ticks
_RULE_COLOUR = "#e8eaed"
_FRAME_COLOUR = "#8c959f"


class Plot:
    """Add marks to it, and then call `svg`. Later marks cover earlier ones."""

    def __init__(self, across: Axis, up: Axis, width: int, height: int, css_class: str | None = None) -> None:
        """The sizes are those of the whole picture, in px."""
        self.across = across
        self.up = up
        self._view_box = f"0 0 {width} {height}"
        self._css_class = css_class
        # The frame, in px.
        self.left = _LEFT
        self.top = _TOP
        self.bottom = height - _BOTTOM
        self.frame_width = width - _LEFT - _RIGHT
        self.frame_height = height - _TOP - _BOTTOM
        self.marks: list[Markup] = []  # cut off at the frame
        self.overlays: list[Markup] = []  # drawn over everything, and not cut off

    @classmethod
    def small_square(cls, across: Axis, up: Axis, side: int) -> "Plot":
        """A plot to stand beside others, whose frame is `side` px wide and high."""
        return cls(across, up, side + _LEFT + _RIGHT, side + _TOP + _BOTTOM, _SMALL)

    def x(self, values: Floats | float) -> Floats:
        """Values of the axis `across`, in px from the picture's left edge."""
        return self.left + self.across.share(np.asarray(values, float)) * self.frame_width

    def y(self, values: Floats | float) -> Floats:
        """Values of the axis `up`, in px from the picture's top edge."""
        return self.top + (1 - self.up.share(np.asarray(values, float))) * self.frame_height

    def line(self, x: Floats, y: Floats, stroke: Stroke, width: float) -> None:
        """Adds a line through those values, which is `width` px wide."""
        self.marks.append(stroked_path(self._path(x, y), stroke, width, fill="none", stroke_linejoin="round"))

    def limit_line(self, limit: float) -> None:
        """Adds a level line from edge to edge."""
        self.line(np.array([self.across.low, self.across.high]), np.full(2, limit), LIMIT_STROKE, LIMIT_WIDTH)

    def area(self, x: Floats, y: Floats, colour: str) -> None:
        """Fills the frame under a line through those values."""
        outline = f"{self._path(x, y)}V{self.bottom}H{px(self.x(x[0]))}z"
        self.marks.append(element("path", d=outline, fill=colour))

    def dot(self, x: float, y: float, radius: int, colour: str) -> Markup:
        """A dot at those values, to add to `marks` or `overlays`. Its radius is in px."""
        return element("circle", cx=px(self.x(x)), cy=px(self.y(y)), r=radius, fill=colour)

    def svg(self) -> Markup:
        """The finished picture."""
        frame = {"x": self.left, "y": self.top, "width": self.frame_width, "height": self.frame_height}
        frame_box = f"{self.left} {self.top} {self.frame_width} {self.frame_height}"
        rules, tick_labels = self._rules_and_labels()
        middle = self.left + self.frame_width / 2
        return element(
            "svg",
            rules,
            element("svg", *self.marks, **frame, viewBox=frame_box),  # an inner svg cuts off what leaves it
            element("rect", **frame, fill="none", stroke=_FRAME_COLOUR),
            *tick_labels,
            element("text", self.up.title, x=4, y=self.top - 11, font_weight=600),
            element("text", self.across.title, x=middle, y=self.bottom, dy="2.2em", text_anchor="middle"),
            *self.overlays,
            class_=self._css_class,
            viewBox=self._view_box,
            role="img",
            aria_label=f"{self.up.title}, against {self.across.title}",
        )

    def _path(self, x: Floats, y: Floats) -> str:
        return path_through(np.column_stack([self.x(x), self.y(y)]))

    def _rules_and_labels(self) -> tuple[Markup, list[Markup]]:
        """One path with a rule at each tick, and the ticks' labels."""
        rules = []
        labels = []
        for tick in self.across.ticks(most_steps=4 if self._css_class == _SMALL else 7):
            x = px(self.x(tick.value))
            rules.append(f"M{x} {self.top}V{self.bottom}")
            labels.append(element("text", tick.label, x=x, y=self.bottom, dy="1.15em", text_anchor="middle"))
        for tick in self.up.ticks(most_steps=3 if self.frame_height < _LOW_FRAME else 5):
            y = px(self.y(tick.value))
            rules.append(f"M{self.left} {y}h{self.frame_width}")
            labels.append(element("text", tick.label, x=self.left - 5, y=y, dy=".35em", text_anchor="end"))
        return element("path", d="".join(rules), stroke=_RULE_COLOUR), labels

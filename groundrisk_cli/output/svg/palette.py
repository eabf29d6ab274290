"""The colours and strokes that plots and maps share."""

from dataclasses import dataclass

INK = "#1b1f24"  # --ink in page.css
SOFT_INK = "#57606a"  # --soft in page.css
WHITE = "#fff"

# Okabe and Ito's colours, which stay apart under every common colour blindness.
BLUE = "#0072b2"
ORANGE = "#e69f00"
GREEN = "#009e73"
PURPLE = "#cc79a7"
SKY_BLUE = "#56b4e9"
VERMILION = "#d55e00"

_SERIES_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, SKY_BLUE, VERMILION)
_SERIES_DASHES = (None, "6 3", "2 3", "9 3 2 3", "12 6", "1 6")


@dataclass(frozen=True)
class Stroke:
    """How a line is told from others."""

    colour: str
    dashes: str | None = None  # px of each dash and gap in turn; None for a solid line


LIMIT_STROKE = Stroke(VERMILION, "8 4")
BEFORE_STROKE = Stroke(ORANGE, "6 2")  # the earlier of two runs or routes
AFTER_STROKE = Stroke(BLUE)


def series_colour(index: int) -> str:
    """The colour of one of several series, counted from 0."""
    return _SERIES_COLOURS[index % len(_SERIES_COLOURS)]


def series_stroke(index: int) -> Stroke:
    """The stroke of one of several series. Once the colours are used up, dashes tell them apart."""
    round_of_colours = index // len(_SERIES_COLOURS)
    return Stroke(series_colour(index), _SERIES_DASHES[round_of_colours % len(_SERIES_DASHES)])

"""Builds SVG elements. All text and every attribute is escaped, so no other code writes a tag."""

from collections.abc import Iterable

from markupsafe import Markup

from groundrisk_cli.output.html.markup import escaped
from groundrisk_cli.output.svg.palette import Stroke
from groundrisk_cli.physics.arrays import Floats


def element(tag: str, *children: object, **attributes: object) -> Markup:
    """An element whose children are other elements or text.

    `font_weight=600` gives font-weight="600", and `class_` gives class. An attribute that is None is left out.
    """
    parts = ["<", tag]
    for keyword, value in attributes.items():
        if value is not None:
            name = keyword.removesuffix("_").replace("_", "-")
            parts += [" ", name, '="', escaped(value), '"']
    parts += [">", *map(escaped, children), "</", tag, ">"]
    return Markup("".join(parts))


def joined(elements: Iterable[Markup]) -> Markup:
    """The elements, one after another."""
    return Markup().join(elements)


def stroked_path(path: str, stroke: Stroke, width: float, **attributes: object) -> Markup:
    """A path that is drawn as a line `width` px wide."""
    return element(
        "path", d=path, stroke=stroke.colour, stroke_dasharray=stroke.dashes, stroke_width=width, **attributes
    )


def px(value: Floats | float) -> str:
    """One coordinate or length, to a tenth of a pixel."""
    return f"{value:.1f}"


def path_through(points: Floats) -> str:
    """The data of a path through rows of x and y, in px."""
    return "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in points.tolist())

"""Features for Google Earth."""

from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

import shapely

from groundrisk_cli.engine.areas.canvas import Feature, Shape
from groundrisk_cli.output.escaping import printable

Folder = tuple[Sequence[Feature], Callable[[dict[str, Any]], str]]  # with what names each
_OF_STYLE = ("stroke", "stroke-width", "fill", "fill-opacity")


def kml_document(name: str, folders: Mapping[str, Folder]) -> str:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    SubElement(document, "name").text = _plain(name)
    for title, (features, named) in folders.items():
        folder = SubElement(document, "Folder")
        SubElement(folder, "name").text = title
        for feature in features:
            _placemark(SubElement(folder, "Placemark"), feature, named(feature.properties))
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, encoding="unicode") + "\n"


def _plain(text: str) -> str:
    """Google Earth shows some fields as HTML, once the XML is read."""
    return (
        escape(printable(text), quote=False) if "<" in text else printable(text).translate({0xFFFE: "?", 0xFFFF: "?"})
    )


def _placemark(mark: Element, feature: Feature, name: str) -> None:
    SubElement(mark, "name").text = _plain(name)
    if colour := feature.properties.get("stroke"):
        style = SubElement(mark, "Style")
        line = SubElement(style, "LineStyle")
        SubElement(line, "color").text = f"ff{colour[5:7]}{colour[3:5]}{colour[1:3]}"
        SubElement(line, "width").text = str(feature.properties.get("stroke-width", 2))
        inside, fill = SubElement(style, "PolyStyle"), feature.properties.get("fill")
        if fill:
            opacity = round(255 * feature.properties["fill-opacity"])
            SubElement(inside, "color").text = f"{opacity:02x}{fill[5:7]}{fill[3:5]}{fill[1:3]}"
        SubElement(inside, "fill").text = "1" if fill else "0"
    data = SubElement(mark, "ExtendedData")
    for key, value in feature.properties.items():
        if key not in _OF_STYLE and value is not None:
            SubElement(SubElement(data, "Data", name=key), "value").text = _plain(str(value))
    parts = shapely.get_parts(feature.shape)
    parent = mark if len(parts) == 1 else SubElement(mark, "MultiGeometry")
    for part in parts:
        element = SubElement(parent, part.geom_type)
        if part.has_z:
            SubElement(element, "altitudeMode").text = "relativeToGround"
        elif part.geom_type != "Point":
            SubElement(element, "tessellate").text = "1"
        if part.geom_type != "Polygon":
            _coordinates(element, part)
        for rank, ring in enumerate(shapely.get_rings(part)):
            _coordinates(
                SubElement(SubElement(element, "innerBoundaryIs" if rank else "outerBoundaryIs"), "LinearRing"), ring
            )


def _coordinates(parent: Element, shape: Shape) -> None:
    points = shapely.get_coordinates(shape, include_z=shape.has_z)
    each = "%.7f,%.7f" + ",%.1f" * (points.shape[1] - 2)
    SubElement(parent, "coordinates").text = " ".join([each] * len(points)) % tuple(points.ravel().tolist())

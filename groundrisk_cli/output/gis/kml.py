"""Features for Google Earth."""

from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

import shapely

from groundrisk_cli.engine.areas.canvas import Feature, Shape
from groundrisk_cli.output.escaping import printable

Folder = tuple[Sequence[Feature], Callable[[dict[str, Any]], str]]  # with what names a feature by its properties
_NOT_XML = {0xFFFE: "?", 0xFFFF: "?"}
_STYLE_KEYS = ("stroke", "stroke-width", "fill", "fill-opacity")


def kml_document(name: str, folders: Mapping[str, Folder]) -> str:
    """The text of a KML file, with a folder for each title."""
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
    if "<" in text:
        return escape(printable(text), quote=False)
    return printable(text).translate(_NOT_XML)


def _placemark(mark: Element, feature: Feature, name: str) -> None:
    SubElement(mark, "name").text = _plain(name)
    if feature.properties.get("stroke"):
        _style(SubElement(mark, "Style"), feature)
    data = SubElement(mark, "ExtendedData")
    for key, value in feature.properties.items():
        if key not in _STYLE_KEYS and value is not None:
            SubElement(SubElement(data, "Data", name=key), "value").text = _plain(str(value))
    parts = shapely.get_parts(feature.shape)
    parent = mark if len(parts) == 1 else SubElement(mark, "MultiGeometry")
    for part in parts:
        _geometry(SubElement(parent, part.geom_type), part)


def _style(style: Element, feature: Feature) -> None:
    properties = feature.properties
    line = SubElement(style, "LineStyle")
    SubElement(line, "color").text = _kml_colour(str(properties["stroke"]), 1.0)
    SubElement(line, "width").text = str(properties.get("stroke-width", 2))
    inside = SubElement(style, "PolyStyle")
    fill = properties.get("fill")
    if fill:
        SubElement(inside, "color").text = _kml_colour(str(fill), properties["fill-opacity"])
    SubElement(inside, "fill").text = "1" if fill else "0"


def _kml_colour(colour: str, opacity: float) -> str:
    """From #rrggbb to aabbggrr."""
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return bytes([round(255 * opacity), blue, green, red]).hex()


def _geometry(element: Element, part: Shape) -> None:
    if part.has_z:
        SubElement(element, "altitudeMode").text = "relativeToGround"
    elif part.geom_type != "Point":
        SubElement(element, "tessellate").text = "1"
    if part.geom_type != "Polygon":
        _coordinates(element, part)
    for rank, ring in enumerate(shapely.get_rings(part)):
        boundary = SubElement(element, "innerBoundaryIs" if rank else "outerBoundaryIs")
        _coordinates(SubElement(boundary, "LinearRing"), ring)


def _coordinates(parent: Element, shape: Shape) -> None:
    points = shapely.get_coordinates(shape, include_z=shape.has_z)
    point_format = "%.7f,%.7f,%.1f" if shape.has_z else "%.7f,%.7f"
    # One format for all points is several times faster than one for each.
    line_format = " ".join([point_format] * len(points))
    SubElement(parent, "coordinates").text = line_format % tuple(points.ravel().tolist())

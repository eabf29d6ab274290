"""The features of a GeoPackage, a Shapefile, GeoJSON, FlatGeobuf or KML."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS
from pyproj.exceptions import ProjError

from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.ground.outlines import Rings
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.archive import Archive, is_archive
from groundrisk_cli.spec.files.text import as_text, read_bytes
from groundrisk_cli.spec.files.xml_tree import parse_xml

Geometries = NDArray[np.object_]  # of shapely
WkbShapes = NDArray[np.object_]  # by feature: its geometry as well-known binary, or None
FieldValues = NDArray[np.generic]  # by feature: numbers, or texts as objects

# The first bytes of each binary format.
GEOPACKAGE = b"SQLite format 3"
_SHAPEFILE = b"\0\0\x27\x0a"
_FLATGEOBUF = b"fgb\3"
_BINARY_FORMATS = (GEOPACKAGE, _SHAPEFILE, _FLATGEOBUF)

_BEFORE_TEXT = b"\xef\xbb\xbf\xff\xfe \t\r\n"  # byte order marks and white space
_LINKED_CRS = re.compile(rb'"type"\s*:\s*"(link|url)', re.IGNORECASE)  # which GDAL would fetch
_LARGE_TEXT = 100_000_000  # bytes of GeoJSON, past which its encoding is taken as UTF-8
_SAMPLED_FEATURES = 100  # which show whether a layer holds points


def is_vector(path: Path, head: bytes) -> bool:
    """Whether a file that starts with the bytes `head` holds features. Any archive but a workbook is taken to."""
    text = head.replace(b"\0", b"").lstrip(_BEFORE_TEXT)
    if head.startswith(_BINARY_FORMATS) or text.startswith(b"{") or b"<kml" in text:
        return True
    is_workbook = path.suffix.lower() == ".xlsx" or b"xl/" in head or b"[Content_Types]" in head
    return is_archive(head) and not is_workbook


@dataclass(frozen=True)
class VectorFile:
    """A file of features. Only formats that cannot name another dataset or a service reach GDAL."""

    name: str
    source: str | bytes  # a path for GDAL, or the content
    where: Where  # in the mission, for errors

    @classmethod
    def open(cls, path: Path, head: bytes, where: Where) -> "VectorFile":
        """The file, which starts with the bytes `head`, once it is known to be safe for GDAL."""
        if not is_vector(path, head):
            raise input_error(where, f"{path.name} is no vector file. Give a GeoPackage, a Shapefile, GeoJSON or KML.")
        if head.startswith(_BINARY_FORMATS):
            return cls(path.name, str(path.resolve()), where)
        data = read_bytes(path, sizes.MAX_PEOPLE_TABLE_BYTES)
        if is_archive(data):
            archive = Archive(data, Where(str(path)))
            if archive.ending_in(".shp"):
                return cls(path.name, _zipped_shapefile(archive, path, where), where)
            data = _zipped_kml(archive, path, where)
        if len(data) < _LARGE_TEXT:
            data = as_text(data, Where(str(path))).strip().encode()
        return cls(path.name, _checked_text(data, path, where), where)

    def layers(self) -> dict[str, int]:
        """The index of each layer that has geometry, by its name.

        Layers are read by index, since one with no name of its own gets another whenever it is opened.
        """
        with self._reading() as pyogrio:
            listed = pyogrio.list_layers(self.source)
            return {str(name): index for index, (name, geometry) in enumerate(listed) if geometry is not None}

    def describe(self, layer: int) -> tuple[CRS | None, dict[str, bool]]:
        """The layer's CRS, and whether each field is numeric. Refuses too many features."""
        with self._reading() as pyogrio:
            info = pyogrio.read_info(self.source, layer=layer)
        if info["features"] > sizes.MAX_FEATURES:
            message = f"{self.name} has more than the limit of {sizes.MAX_FEATURES:,} features. Crop it."
            raise input_error(self.where, message)
        try:
            crs = CRS.from_user_input(info["crs"]).to_2d() if info["crs"] else None
        except ProjError:
            crs = None
        fields = zip(info["fields"], info["dtypes"], strict=True)
        return crs, {str(name): dtype.startswith(("int", "float")) for name, dtype in fields}

    def holds_points(self, layer: int) -> bool:
        """Whether the layer's first features are points. A layer need not state its kind."""
        import shapely

        with self._reading() as pyogrio:
            _, _, wkb, _ = pyogrio.raw.read(self.source, layer=layer, columns=[], max_features=_SAMPLED_FEATURES)
        dimensions = shapely.get_dimensions(shapely.from_wkb(wkb, on_invalid="fix"))
        return bool(dimensions.max(initial=-1) == 0)

    def read(self, layer: int, field: str | None) -> tuple[WkbShapes, FieldValues]:
        """Each feature's geometry, and its value of that field. With no field, each value is 1."""
        columns = [field] if field else []
        with self._reading() as pyogrio:
            _, _, wkb, by_column = pyogrio.raw.read(self.source, layer=layer, columns=columns, force_2d=True)
        values = by_column[0] if field else np.ones(len(wkb))
        return wkb, values

    @contextmanager
    def _reading(self) -> Iterator[ModuleType]:
        """Gives pyogrio, and turns its errors into one that the user can act on."""
        import pyogrio  # with a GDAL of its own, which other sources should not pay for

        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                yield pyogrio
        except (RuntimeError, UnicodeError):
            message = f"{self.name} is cut short, damaged, or lacks a companion file. Export it again."
            raise input_error(self.where, message) from None


def polygon_rings(shapes: Geometries) -> Rings:
    """The rings of the polygons among the shapes. `owner` is an index into all of the shapes, polygons or not."""
    import shapely

    parts = shapes
    owner = np.arange(len(shapes))
    while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():  # multi-part shapes and collections
        parts, parent = shapely.get_parts(parts, return_index=True)
        owner = owner[parent]
    is_polygon = (shapely.get_type_id(parts) == shapely.GeometryType.POLYGON) & ~shapely.is_empty(parts)
    parts = parts[is_polygon]
    owner = owner[is_polygon]
    if shapely.get_num_interior_rings(parts).any():
        parts, polygon = shapely.get_rings(parts, return_index=True)
    else:  # each polygon is one ring
        polygon = np.arange(len(parts))
    points, ring = shapely.get_coordinates(parts, return_index=True)
    x, y = np.ascontiguousarray(points.T)
    is_hole = np.diff(polygon, prepend=-1) == 0  # every ring of a polygon but its first
    return Rings(x, y, ring, is_hole, owner[polygon])


def _zipped_shapefile(archive: Archive, path: Path, where: Where) -> str:
    """The path by which GDAL reads the archive's one shapefile."""
    shapefile, *others = archive.ending_in(".shp")
    if others or not archive.read(shapefile).startswith(_BINARY_FORMATS):
        raise input_error(where, f"{path.name} holds several shapefiles, or a damaged one. Unpack it.")
    return f"/vsizip/{{{path.resolve()}}}/{shapefile}"


def _zipped_kml(archive: Archive, path: Path, where: Where) -> bytes:
    documents = archive.ending_in(".kml")
    if not documents:
        raise input_error(where, f"{path.name} is an archive with no shapefile or KML. Unpack it.")
    return archive.read(documents[0])


def _checked_text(data: bytes, path: Path, where: Where) -> bytes:
    """KML or GeoJSON in UTF-8. Refuses other XML, and a link that GDAL would follow."""
    if data.startswith(b"<"):
        if parse_xml(data.decode(errors="replace"), str(path)).tag != "kml":
            raise input_error(where, f"{path.name} is not KML. Export it again.")
        return re.sub(rb"^<\?xml[^>]*>", b"", data)  # the declaration may name the encoding that the file had
    if _LINKED_CRS.search(data):
        raise input_error(where, f"{path.name} links to its CRS, which is never fetched. Name the CRS in the file.")
    return data

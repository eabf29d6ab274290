"""The features of a GeoPackage, a Shapefile, GeoJSON, FlatGeobuf or KML."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import CRS
from pyproj.exceptions import ProjError

from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.ground.outlines import Rings
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.archive import Archive, is_archive
from groundrisk_cli.spec.files.text import as_text, read_bytes
from groundrisk_cli.spec.files.xml_tree import parse_xml

GEOPACKAGE = b"SQLite format 3"
_BINARY = (GEOPACKAGE, b"\0\0\x27\x0a", b"fgb\3")
_LINKED_CRS = re.compile(rb'"type"\s*:\s*"(link|url)', re.IGNORECASE)  # which GDAL would fetch
_LARGE = 100_000_000  # bytes of GeoJSON, past which its encoding is taken as UTF-8


def is_vector(path: Path, head: bytes) -> bool:
    text = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    zipped = (
        is_archive(head) and path.suffix.lower() != ".xlsx" and b"xl/" not in head and b"[Content_Types]" not in head
    )
    return head.startswith(_BINARY) or text.startswith(b"{") or b"<kml" in text or zipped


@dataclass(frozen=True)
class VectorFile:
    """Only formats that cannot name another dataset or a service reach GDAL."""

    name: str
    source: Any  # a path, or the content
    where: Where

    @classmethod
    def open(cls, path: Path, head: bytes, where: Where) -> "VectorFile":
        if not is_vector(path, head):
            raise input_error(where, f"{path.name} is no vector file. Give a GeoPackage, a Shapefile, GeoJSON or KML.")
        if head.startswith(_BINARY):
            return cls(path.name, str(path.resolve()), where)
        data, at = read_bytes(path, sizes.MAX_PEOPLE_TABLE_BYTES), Where(str(path))
        if is_archive(data):
            archive = Archive(data, at)
            if shapes := archive.ending_in(".shp"):
                if len(shapes) > 1 or not archive.read(shapes[0]).startswith(_BINARY):
                    raise input_error(where, f"{path.name} holds several shapefiles, or a damaged one. Unpack it.")
                return cls(path.name, f"/vsizip/{{{path.resolve()}}}/{shapes[0]}", where)
            if not archive.ending_in(".kml"):
                raise input_error(where, f"{path.name} is an archive with no shapefile or KML. Unpack it.")
            data = archive.read(archive.ending_in(".kml")[0])
        data = as_text(data, at).strip().encode() if len(data) < _LARGE else data
        if data.startswith(b"<"):
            if parse_xml(data.decode(errors="replace"), at.file).tag != "kml":
                raise input_error(where, f"{path.name} is not KML. Export it again.")
            data = re.sub(rb"^<\?xml[^>]*>", b"", data)  # it is UTF-8 now, whatever that said
        elif _LINKED_CRS.search(data):
            raise input_error(where, f"{path.name} links to its CRS, which is never fetched. Name the CRS in the file.")
        return cls(path.name, data, where)

    @contextmanager
    def _reading(self) -> Iterator[Any]:
        import pyogrio  # with a GDAL of its own, which other sources should not pay for

        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                yield pyogrio
        except (RuntimeError, UnicodeError):
            raise input_error(
                self.where, f"{self.name} is cut short, damaged, or lacks a companion file. Export it again."
            ) from None

    def layers(self) -> dict[str, int]:
        """Each one's place, by its name. One with no name of its own gets another whenever it is opened."""
        with self._reading() as pyogrio:
            listed = enumerate(pyogrio.list_layers(self.source))
            return {str(name): place for place, (name, kind) in listed if kind is not None}

    def describe(self, layer: int) -> tuple[CRS | None, dict[str, bool]]:
        """The CRS, and whether each field is numeric."""
        with self._reading() as pyogrio:
            info = pyogrio.read_info(self.source, layer=layer)
        if info["features"] > sizes.MAX_FEATURES:
            raise input_error(
                self.where, f"{self.name} has more than the limit of {sizes.MAX_FEATURES:,} features. Crop it."
            )
        try:
            crs = CRS.from_user_input(info["crs"]).to_2d() if info["crs"] else None
        except ProjError:
            crs = None
        return crs, {
            str(name): kind[:3] in ("int", "flo") for name, kind in zip(info["fields"], info["dtypes"], strict=True)
        }

    def holds_points(self, layer: int) -> bool:
        """By its first features, since a layer need not state its kind."""
        import shapely

        with self._reading() as pyogrio:
            shapes = pyogrio.raw.read(self.source, layer=layer, columns=[], max_features=100)[2]
        return bool(shapely.get_dimensions(shapely.from_wkb(shapes, on_invalid="fix")).max(initial=-1) == 0)

    def read(self, layer: int, field: str | None) -> tuple[Any, Any]:
        """Each feature's geometry as WKB, and its value."""
        with self._reading() as pyogrio:
            _, _, shapes, values = pyogrio.raw.read(
                self.source, layer=layer, columns=[field] if field else [], force_2d=True
            )
        return shapes, values[0] if field else np.ones(len(shapes))


def rings_of(shapes: Any) -> Rings:
    """Of shapely geometries. What is no polygon is left out; `owner` counts them all."""
    import shapely

    parts, owner = shapes, np.arange(len(shapes))
    while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts, index = shapely.get_parts(parts, return_index=True)
        owner = owner[index]
    is_polygon = (shapely.get_type_id(parts) == shapely.GeometryType.POLYGON) & ~shapely.is_empty(parts)
    parts, owner = parts[is_polygon], owner[is_polygon]
    if shapely.get_num_interior_rings(parts).any():
        parts, index = shapely.get_rings(parts, return_index=True)
    else:
        index = np.arange(len(parts))
    points, ring = shapely.get_coordinates(parts, return_index=True)
    x, y = np.ascontiguousarray(points.T)
    return Rings(x, y, ring, np.diff(index, prepend=-1) == 0, owner[index])

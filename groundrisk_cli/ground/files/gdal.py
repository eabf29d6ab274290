"""Any raster that GDAL reads from this machine's own files."""

import warnings
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from pyproj import CRS
from pyproj.exceptions import ProjError
from rasterio.enums import MaskFlags
from rasterio.errors import RasterioError

from groundrisk_cli.diagnostics.errors import InvalidValue, Where, input_error, quoted
from groundrisk_cli.ground.grid import Grid
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.text import read_text
from groundrisk_cli.spec.files.xml_tree import parse_xml

TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
FILL_VALUES_BELOW = -1e30  # the lowest float, however it was rounded
# These describe a service or name other datasets, so they could be made to fetch from the network.
_NOT_LOCAL = (
    "DAAS DERIVED DIMAP ECRGTOC EEDA EEDAI ERS GTI HTTP ISIS3 KMLSUPEROVERLAY MAP MRF NGW OGCAPI PDS PDS4 PLMOSAIC "
    "PostGISRaster PRF RPFTOC RS2 SAFE SENTINEL2 STACIT STACTA TIL TSX VRT WCS WMS WMTS"
)
_DEEPEST_VRT = 3


def head_of(path: Path, where: Where) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(2048)
    except OSError as error:
        raise input_error(where, f"{path.name} cannot be read: {error.strerror}. Check its permissions.") from None


@cache
def _local_drivers() -> list[str]:
    with rasterio.Env() as gdal:
        return [name for name in gdal.drivers() if name not in _NOT_LOCAL.split()]


def _damaged(path: Path) -> str:
    return f"{path.name} is cut short, damaged, or in no format that can be read. Fetch or export it again."


def open_dataset(path: Path, where: Where, depth: int = 0) -> Any:
    head = head_of(path, where)
    drivers = ["GTiff"] if head.startswith(TIFF) else _local_drivers()
    if b"<VRTDataset" in head:
        drivers = ["VRT"]
        for source in vrt_sources(path, where):
            if depth == _DEEPEST_VRT:
                raise input_error(
                    where, f"{path.name} nests virtual rasters too deeply. Flatten it with gdal_translate."
                )
            open_dataset(source, where, depth + 1).close()
    try:
        with warnings.catch_warnings(), rasterio.Env():
            warnings.simplefilter("ignore")  # a missing georeference is reported later
            dataset = rasterio.DatasetReader(str(path.resolve()), driver=drivers)
        # A file that was cut short opens well. Its last block is what is missing.
        dataset.read(window=((dataset.height - 1, dataset.height), (dataset.width - 1, dataset.width)))
    except (RasterioError, ValueError):
        raise input_error(where, _damaged(path)) from None
    return dataset


def vrt_sources(path: Path, where: Where) -> list[Path]:
    sources = []
    for named in parse_xml(read_text(path, sizes.MAX_MARKUP_BYTES), str(path)).all_below():
        if named.tag.lower() in ("sourcefilename", "sourcedataset"):
            is_relative = {key.lower(): value for key, value in named.attributes.items()}.get("relativetovrt") == "1"
            source = (path.parent if is_relative else Path()) / named.text[:4000]
            if ":" in named.text[2:] or not source.is_file():
                raise input_error(
                    where, f"{path.name} names {quoted(named.text)}, which is no file here. Fetch it first."
                )
            sources.append(source)
    return list(dict.fromkeys(sources))


def band_of(dataset: Any, field: str | None) -> int:
    bands = {str(index): index for index in dataset.indexes}
    bands |= {name: index for index, name in enumerate(dataset.descriptions, 1) if name}
    if field is None and dataset.count == 1:
        return 1
    if field not in bands:
        raise InvalidValue(
            f"must name the band of {Path(dataset.name).name} to read. Set it to one of: {', '.join(bands)}."
        )
    return int(bands[field])


@dataclass(kw_only=True, eq=False)
class GdalGrid(Grid):
    dataset: Any
    band: int
    where: Where

    @classmethod
    def of(cls, dataset: Any, band: int, where: Where) -> "GdalGrid":
        name = Path(dataset.name).name
        if dataset.transform.is_identity or dataset.transform.is_degenerate:
            raise input_error(where, f"{name} does not say where its cells lie. Export it again with a georeference.")
        try:
            crs = CRS.from_wkt(dataset.crs.to_wkt(version="WKT2_2019")) if dataset.crs else None
        except (ProjError, ValueError):
            crs = None
        tags = [*dataset.tags(band).items(), *dataset.tags().items(), ("units", dataset.units[band - 1] or "")]
        return cls(
            name=name,
            width=int(dataset.width),
            height=int(dataset.height),
            transform=dataset.transform,
            crs=crs,
            units=tuple(text for key, text in tags if text and key.lower() in ("unit", "units")),
            is_all_valid=MaskFlags.all_valid in dataset.mask_flag_enums[band - 1] and "int" in dataset.dtypes[band - 1],
            dataset=dataset,
            band=band,
            where=where,
        )

    def read(self, left: int, top: int, right: int, bottom: int) -> Floats:
        return self.read_band(self.band, left, top, right, bottom)

    def read_band(self, band: int, left: int, top: int, right: int, bottom: int) -> Floats:
        dataset, window = self.dataset, ((top, bottom), (left, right))
        try:
            values: Floats = dataset.read(band, window=window).astype(float)
            if MaskFlags.all_valid not in dataset.mask_flag_enums[band - 1]:
                values[dataset.read_masks(band, window=window) == 0] = np.nan
        except RasterioError:
            raise input_error(self.where, _damaged(Path(self.name))) from None
        values[values < FILL_VALUES_BELOW] = np.nan
        if (dataset.scales[band - 1], dataset.offsets[band - 1]) != (1, 0):
            values *= dataset.scales[band - 1]
            values += dataset.offsets[band - 1]
        return values

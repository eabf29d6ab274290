"""Any raster that GDAL reads from this machine's own files."""

import math
import os
import warnings
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import rasterio
from pyproj import CRS
from pyproj.exceptions import ProjError
from rasterio import DatasetReader
from rasterio.enums import MaskFlags
from rasterio.env import get_gdal_config, set_gdal_config
from rasterio.errors import RasterioError

from groundrisk_cli.diagnostics.errors import InvalidValue, Where, input_error, quoted
from groundrisk_cli.ground.grid import Grid
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.text import read_text
from groundrisk_cli.spec.files.xml_tree import parse_xml

TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")  # the first bytes of a TIFF or a BigTIFF
FILL_VALUES_BELOW = -1e30  # the lowest float, however it was rounded
FIRST_BAND = 1  # GDAL counts bands from 1
# These drivers describe a service or name other datasets, so they could be made to fetch from the network.
_NOT_LOCAL = (
    "DAAS DERIVED DIMAP ECRGTOC EEDA EEDAI ERS GTI HTTP ISIS3 KMLSUPEROVERLAY MAP MRF NGW OGCAPI PDS PDS4 PLMOSAIC "
    "PostGISRaster PRF RPFTOC RS2 SAFE SENTINEL2 STACIT STACTA TIL TSX VRT WCS WMS WMTS"
)
_HEAD_BYTES = 2048  # from which a file's format is told
_BLOCK_CACHE_BYTES = 32 << 20  # GDAL's own; it need only hold the blocks of the chunk that is being decoded
_NODATA_TOLERANCE = 2.0**-21  # relative: GDAL takes a float this near to the nodata value for it
_DEEPEST_VRT = 3  # virtual rasters within each other
_LONGEST_PATH = 4000  # characters
_DRIVE_LENGTH = len("C:")  # a colon after this many characters belongs to an address or a driver's prefix


@dataclass(kw_only=True, eq=False)
class GdalGrid(Grid):
    """One band of an open raster file."""

    dataset: DatasetReader
    band: int  # from 1
    where: Where  # in the mission, for errors

    @classmethod
    def from_dataset(cls, dataset: DatasetReader, band: int, where: Where) -> "GdalGrid":
        """That band's grid. Refuses a file that has no georeference."""
        name = Path(dataset.name).name
        if dataset.transform.is_identity or dataset.transform.is_degenerate:
            raise input_error(where, f"{name} does not say where its cells lie. Export it again with a georeference.")
        holds_integers = "int" in dataset.dtypes[band - 1]  # floats may be NaN, whatever the mask says
        block_height, block_width = dataset.block_shapes[band - 1]
        return cls(
            name=name,
            width=int(dataset.width),
            height=int(dataset.height),
            transform=dataset.transform,
            crs=_stated_crs(dataset),
            units=_stated_units(dataset, band),
            is_all_valid=holds_integers and not _has_mask(dataset, band),
            block_sides=(block_width, block_height),
            dataset=dataset,
            band=band,
            where=where,
        )

    def read(self, left: int, top: int, right: int, bottom: int) -> Floats:
        return self.read_band(self.band, left, top, right, bottom)

    def read_band(self, band: int, left: int, top: int, right: int, bottom: int) -> Floats:
        """As `read`, for any band of the file. Packed values are unpacked by the band's scale and offset."""
        dataset = self.dataset
        window = ((top, bottom), (left, right))
        try:
            values: Floats = dataset.read(band, window=window).astype(float, copy=False)
            if _has_mask(dataset, band):
                values[_is_masked(dataset, band, window, values)] = np.nan
        except RasterioError:
            raise _damaged(Path(self.name), self.where) from None
        values[values < FILL_VALUES_BELOW] = np.nan
        scale = dataset.scales[band - 1]
        offset = dataset.offsets[band - 1]
        if scale != 1 or offset != 0:
            values *= scale
            values += offset
        return values


def read_head(path: Path, where: Where) -> bytes:
    """The first bytes of a file, which tell its format."""
    try:
        with path.open("rb") as file:
            return file.read(_HEAD_BYTES)
    except OSError as error:
        raise input_error(where, f"{path.name} cannot be read: {error.strerror}. Check its permissions.") from None


def open_dataset(path: Path, where: Where, depth: int = 0) -> DatasetReader:
    """Opens a raster with drivers that cannot reach the network. `depth` counts the virtual rasters that led to it."""
    _limit_block_cache()
    head = read_head(path, where)
    if b"<VRTDataset" in head:
        _check_vrt(path, where, depth)
        drivers = ["VRT"]
    elif head.startswith(TIFF):
        drivers = ["GTiff"]
    else:
        drivers = _local_drivers()
    try:
        with warnings.catch_warnings(), rasterio.Env():
            warnings.simplefilter("ignore")  # a missing georeference is reported later
            dataset = DatasetReader(str(path.resolve()), driver=drivers)
        # A file that was cut short opens well. Its last block is what is missing.
        last_cell = ((dataset.height - 1, dataset.height), (dataset.width - 1, dataset.width))
        dataset.read(window=last_cell)
    except (RasterioError, ValueError):
        raise _damaged(path, where) from None
    return dataset


def chosen_band(dataset: DatasetReader, field: str | None) -> int:
    """The band that `field` names, by its number or its description. A file of one band needs no `field`."""
    bands = {str(band): band for band in dataset.indexes}
    bands |= {name: band for band, name in enumerate(dataset.descriptions, FIRST_BAND) if name}
    if field is None and dataset.count == 1:
        return FIRST_BAND
    if field not in bands:
        name = Path(dataset.name).name
        raise InvalidValue(f"must name the band of {name} to read. Set it to one of: {', '.join(bands)}.")
    return int(bands[field])


def _check_vrt(path: Path, where: Where, depth: int) -> None:
    """Refuses a virtual raster unless each of its sources is a local raster that could be opened alone."""
    for source in _vrt_sources(path, where):
        if depth == _DEEPEST_VRT:
            raise input_error(where, f"{path.name} nests virtual rasters too deeply. Flatten it with gdal_translate.")
        open_dataset(source, where, depth + 1).close()


def _vrt_sources(path: Path, where: Where) -> list[Path]:
    sources = []
    document = parse_xml(read_text(path, sizes.MAX_MARKUP_BYTES), str(path))
    for element in document.all_below():
        if element.tag.lower() not in ("sourcefilename", "sourcedataset"):
            continue
        attributes = {key.lower(): value for key, value in element.attributes.items()}
        folder = path.parent if attributes.get("relativetovrt") == "1" else Path()
        source = folder / element.text[:_LONGEST_PATH]
        if ":" in element.text[_DRIVE_LENGTH:] or not source.is_file():
            message = f"{path.name} names {quoted(element.text)}, which is no file here. Fetch it first."
            raise input_error(where, message)
        sources.append(source)
    return list(dict.fromkeys(sources))


@cache
def _local_drivers() -> list[str]:
    with rasterio.Env() as gdal:
        return [name for name in gdal.drivers() if name not in _NOT_LOCAL.split()]


def _damaged(path: Path, where: Where) -> Exception:
    message = f"{path.name} is cut short, damaged, or in no format that can be read. Fetch or export it again."
    return input_error(where, message)


def _has_mask(dataset: DatasetReader, band: int) -> bool:
    return MaskFlags.all_valid not in dataset.mask_flag_enums[band - 1]


def _is_masked(dataset: DatasetReader, band: int, window: tuple[tuple[int, int], ...], values: Floats) -> Flags:
    """Which of the window's values are nodata. A plain nodata value needs no second pass through GDAL."""
    nodata = dataset.nodatavals[band - 1]
    if dataset.mask_flag_enums[band - 1] == [MaskFlags.nodata] and nodata is not None:
        holds_floats = "float" in dataset.dtypes[band - 1]
        if holds_floats and not math.isinf(nodata):
            tolerance = _NODATA_TOLERANCE * abs(nodata)
            return np.asarray((values >= nodata - tolerance) & (values <= nodata + tolerance))
        if float(nodata).is_integer():
            return np.asarray(values == nodata)
    return np.asarray(dataset.read_masks(band, window=window) == 0)


@cache
def _limit_block_cache() -> None:
    """By default GDAL keeps blocks up to 5% of the machine's memory, though the chunks hold their values already."""
    if "GDAL_CACHEMAX" not in os.environ and not (rasterio.env.hasenv() and "GDAL_CACHEMAX" in rasterio.env.getenv()):
        set_gdal_config("GDAL_CACHEMAX", min(get_gdal_config("GDAL_CACHEMAX"), _BLOCK_CACHE_BYTES))


def _stated_crs(dataset: DatasetReader) -> CRS | None:
    try:
        return CRS.from_wkt(dataset.crs.to_wkt(version="WKT2_2019")) if dataset.crs else None
    except (ProjError, ValueError):
        return None


def _stated_units(dataset: DatasetReader, band: int) -> tuple[str, ...]:
    """From the band's tags, then the file's tags, then the band's own unit."""
    tags = [*dataset.tags(band).items(), *dataset.tags().items(), ("units", dataset.units[band - 1])]
    return tuple(text for key, text in tags if text and key.lower() in ("unit", "units"))

"""The files of `map`, beside its summary."""

from groundrisk_cli.features.risk_map.page import risk_map_page
from groundrisk_cli.features.risk_map.result import RiskMap
from groundrisk_cli.output.gis.rasters import field_raster
from groundrisk_cli.output.staged_writes import Writers, text_file

_RASTER = "risk_map.tif"
_PAGE = "risk_map.html"
FILE_NAMES = (_RASTER, _PAGE)


def map_writers(result: RiskMap) -> Writers:
    """What writes each file, by its name."""
    return {_RASTER: field_raster(result.grid, result.bands), _PAGE: text_file(risk_map_page(result))}

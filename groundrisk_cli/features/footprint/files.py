"""The files that `footprint` writes beside its summary."""

from functools import partial

from groundrisk_cli.features.footprint.page import footprint_page
from groundrisk_cli.features.footprint.result import Footprint
from groundrisk_cli.output.netcdf import write_grids
from groundrisk_cli.output.staged_writes import Writers, text_file

_GRIDS = "footprint.nc"
_PAGE = "footprint.html"
FILE_NAMES = (_GRIDS, _PAGE)


def footprint_files(result: Footprint) -> Writers:
    """The writer of each file, by its name."""
    return {_GRIDS: partial(write_grids, result.dataset), _PAGE: text_file(footprint_page(result))}

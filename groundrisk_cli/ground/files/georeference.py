"""The coordinate reference system (CRS) to read a file in: its own, or the one that the mission gives."""

from pyproj import CRS
from pyproj.exceptions import ProjError

from groundrisk_cli.diagnostics.catalogue.population_files import crs_overridden
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import Where, input_error, quoted
from groundrisk_cli.ground.placement import unit_factor
from groundrisk_cli.physics.earth import WGS84


def chosen_crs(file_crs: CRS | None, given: str | None, name: str, where: Where, diagnostics: list[Diagnostic]) -> CRS:
    """The CRS that the mission has `given` for the file `name`, or else the file's. `where` is the `crs` key."""
    crs = _parse_crs(given, where) if given else file_crs
    if crs is None or not _is_on_earth(crs):
        raise input_error(where, f"{name} names no coordinate system. Set {where.key}, for example to EPSG:4326.")
    if given and file_crs and _is_on_earth(file_crs) and not crs.equals(file_crs, ignore_axis_order=True):
        diagnostics.append(crs_overridden(name, file_crs.name, crs.name))
    return crs


def off_the_earth(name: str, crs: CRS, where: Where) -> Exception:
    """The error for a file whose coordinates cannot be those of that CRS."""
    message = f"the cells of {name} do not lie on Earth in {quoted(crs.name)}. Set the file's true CRS."
    return input_error(where, message)


def crs_words(crs: CRS) -> str:
    """The name of a CRS. One that is given by its parameters has none, so its projection is named."""
    is_unnamed = crs.name.lower() in ("unknown", "unnamed")
    if is_unnamed and crs.coordinate_operation:
        return crs.coordinate_operation.method_name
    return crs.name


def unit_length(crs: CRS) -> float:
    """One unit of the CRS's coordinates, in m. An angle is measured along the equator."""
    return unit_factor(crs) * WGS84.a if crs.is_geographic else unit_factor(crs)


def _parse_crs(given: str, where: Where) -> CRS:
    try:
        return CRS.from_user_input(given)
    except ProjError:
        raise input_error(where, f"{quoted(given)} is not known. Give a code such as EPSG:3035.") from None


def _is_on_earth(crs: CRS) -> bool:
    return crs.is_geographic or crs.is_projected

"""The CRS to read a file in: its own, or the one that the mission gives."""

from pyproj import CRS
from pyproj.exceptions import ProjError

from groundrisk_cli.diagnostics.catalogue.population_files import crs_overridden
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import Where, input_error, quoted


def chosen_crs(own: CRS | None, given: str | None, name: str, where: Where, diagnostics: list[Diagnostic]) -> CRS:
    """`where` is the mission's `crs` key for that file."""
    try:
        crs = CRS.from_user_input(given) if given else own
    except ProjError:
        raise input_error(where, f"{quoted(given or '')} is not known. Give a code such as EPSG:3035.") from None
    if crs is None or not (crs.is_geographic or crs.is_projected):
        raise input_error(where, f"{name} names no coordinate system. Set {where.key}, for example to EPSG:4326.")
    if given and own and (own.is_geographic or own.is_projected) and not crs.equals(own, ignore_axis_order=True):
        diagnostics.append(crs_overridden(name, own.name, crs.name))
    return crs


def off_the_earth(name: str, crs: CRS, where: Where) -> Exception:
    return input_error(
        where, f"the cells of {name} do not lie on Earth in {quoted(crs.name)}. Set the file's true CRS."
    )


def crs_words(crs: CRS) -> str:
    """One that is given by its parameters has no name."""
    is_unnamed = crs.name.lower() in ("unknown", "unnamed")
    return crs.coordinate_operation.method_name if is_unnamed and crs.coordinate_operation else crs.name

"""People from a vector file: polygons with a count or a density, or points."""

from pathlib import Path
from typing import Any

import numpy as np

from groundrisk_cli.diagnostics.catalogue.population_files import features_without_people
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import InvalidValue, input_error, located, quoted
from groundrisk_cli.ground.files.fields import field_units, names_people, people_field
from groundrisk_cli.ground.files.georeference import chosen_crs
from groundrisk_cli.ground.files.gridding import grid_of_points, grid_of_polygons
from groundrisk_cli.ground.files.points import grid_of_counts
from groundrisk_cli.ground.files.vectors import VectorFile
from groundrisk_cli.ground.runs import RunGrid
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.population import MAY_HOLD_THOUSANDS, FileSource

_WKB_POINT = np.dtype([("order", "u1"), ("kind", "<u4"), ("x", "<f8"), ("y", "<f8")])


def read_features(
    path: Path, head: bytes, spec: FileSource, mission: Mission, diagnostics: list[Diagnostic]
) -> RunGrid:
    import shapely

    where, name = mission.where(f"{spec.key}.file"), path.name
    file = VectorFile.open(path, head, where)
    layers = file.layers()
    layer = layers.get(spec.layer or (next(iter(layers)) if len(layers) == 1 else ""))
    if layer is None:
        message = f"must name the layer of {name} that holds people. It has: {', '.join(list(layers)[:30]) or 'none'}."
        raise input_error(mission.where(f"{spec.key}.layer"), message)
    own, fields = file.describe(layer)
    crs = chosen_crs(own, spec.crs, name, mission.where(f"{spec.key}.crs"), diagnostics)
    are_points = file.holds_points(layer)
    candidates = [field for field, is_numeric in fields.items() if is_numeric or spec.field or names_people(field)]
    field = people_field(candidates, spec, mission, name, are_points=are_points)
    wkb, given = file.read(layer, field)
    with located(where):
        values = _people(given, name)
        has_shape = np.array([shape is not None for shape in wkb], bool)
        for lost in np.flatnonzero(~has_shape & (values > 0))[:1]:
            raise InvalidValue(f"feature {lost + 1} of {name} has people but no geometry. Mend or remove it.")
        if (unknown := np.isnan(values) & has_shape).any():
            diagnostics.append(features_without_people(name, field or "", int(unknown.sum()), len(values)))
        wkb, values = (array[has_shape & ~unknown] for array in (wkb, values))
        if not len(wkb):
            raise InvalidValue(f"{name} holds no features with people. Check the file.")
    with located(mission.where(f"{spec.key}.crs") if not own or spec.crs else where):
        if are_points:
            if spec.units == "per_km2":
                raise input_error(
                    mission.where(f"{spec.key}.units"), f"{name} holds points, which have no area. Give counts."
                )
            x, y, shares, owner = _points(wkb, name)
            points = name, x, y, values[owner] * shares, crs, spec.cell_size
            grid = grid_of_counts(*points, diagnostics) if field else grid_of_points(*points)
        else:
            units = field_units(field or "", spec, mission, name)
            shapes = shapely.from_wkb(wkb, on_invalid="fix")
            grid = grid_of_polygons(name, shapes, values, units, crs, spec.cell_size)
            grid.description += ", people per km2" if units == "per_km2" else ", people in each"
    grid.description += f" by {quoted(field)}" if field else ""
    return grid


def _people(given: Any, name: str) -> Floats:
    """NaN where a feature has no value."""
    with_marks = [text for text in given if isinstance(text, str) and "." in text] if given.dtype == object else []
    if with_marks and all(MAY_HOLD_THOUSANDS.fullmatch(text.strip()) for text in with_marks):
        raise InvalidValue(
            f"{quoted(with_marks[0])} in {name} could hold a thousands mark. Store the field as numbers."
        )
    try:
        values = np.array([v if v != "" else None for v in given] if given.dtype == object else given, float)
    except (TypeError, ValueError) as error:
        raise InvalidValue(
            f"the field of {name} holds text that is no number ({error}). Mend it, or name another."
        ) from None
    for bad in np.flatnonzero((values < 0) | (values > 1e15))[:1]:
        raise InvalidValue(
            f"feature {bad + 1} of {name} holds {values[bad]:g} people. If that marks a missing value, clear it."
        )
    return values


def _points(wkb: Any, name: str) -> tuple[Floats, Floats, Floats | float, Any]:
    """x, y, each point's share of its feature, and that feature."""
    import shapely

    packed = b"".join(wkb)
    plain = np.frombuffer(packed, _WKB_POINT) if len(packed) == len(wkb) * _WKB_POINT.itemsize else None
    if plain is not None and (plain["order"] == 1).all() and (plain["kind"] == 1).all():
        x, y, shares, owner = plain["x"], plain["y"], 1.0, slice(None)
        is_whole = np.isfinite(x + y).all()
    else:
        shapes = shapely.from_wkb(wkb, on_invalid="fix")
        points, owner = shapely.get_coordinates(shapes, return_index=True)
        (x, y), shares = points.T, 1 / np.bincount(owner)[owner]
        is_whole = np.isfinite(points).all() and not (
            shapely.get_dimensions(shapes).any() or shapely.is_empty(shapes).any()
        )
    if not is_whole:
        raise InvalidValue(f"{name} mixes its points with other or empty shapes. Keep one kind in a layer.")
    return x, y, shares, owner

"""People from a vector file: polygons with a count or a density, or points."""

from pathlib import Path

import numpy as np

from groundrisk_cli.diagnostics.catalogue.population_files import features_without_people
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import InvalidValue, input_error, located, quoted
from groundrisk_cli.ground.files.fields import MOST_NAMES_LISTED, field_units, names_people, people_field
from groundrisk_cli.ground.files.georeference import chosen_crs
from groundrisk_cli.ground.files.gridding import grid_of_points, grid_of_polygons
from groundrisk_cli.ground.files.points import grid_of_counts
from groundrisk_cli.ground.files.vectors import FieldValues, VectorFile, WkbShapes
from groundrisk_cli.ground.grid import MOST_PEOPLE
from groundrisk_cli.ground.runs import RunGrid
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.population import MAY_HOLD_THOUSANDS, FileSource

# A plain point in well-known binary (WKB), and the codes of its first two fields.
_WKB_POINT = np.dtype([("order", "u1"), ("kind", "<u4"), ("x", "<f8"), ("y", "<f8")])
_LITTLE_ENDIAN = 1
_POINT_KIND = 1


def read_features(
    path: Path, head: bytes, spec: FileSource, mission: Mission, diagnostics: list[Diagnostic]
) -> RunGrid:
    """The people of a vector file that starts with the bytes `head`, on a fine grid."""
    import shapely

    name = path.name
    at_file = mission.where(f"{spec.key}.file")
    at_crs = mission.where(f"{spec.key}.crs")
    file = VectorFile.open(path, head, at_file)
    layer = _chosen_layer(file, spec, mission)
    file_crs, is_numeric = file.describe(layer)
    crs = chosen_crs(file_crs, spec.crs, name, at_crs, diagnostics)
    are_points = file.holds_points(layer)
    candidates = [field for field in is_numeric if is_numeric[field] or spec.field or names_people(field)]
    field = people_field(candidates, spec, mission, name, are_points=are_points)
    wkb, given = file.read(layer, field)
    with located(at_file):
        wkb, values = _features_with_people(wkb, _as_people(given, name), name, field, diagnostics)

    # Coordinates that make no sense are blamed on whichever named their CRS: the mission, or the file.
    with located(at_crs if spec.crs or not file_crs else at_file):
        if not are_points:
            units = field_units(field or "", spec, mission, name)
            shapes = shapely.from_wkb(wkb, on_invalid="fix")
            grid = grid_of_polygons(name, shapes, values, units, crs, spec.cell_size)
            grid.description += ", people per km2" if units == "per_km2" else ", people in each"
        elif spec.units == "per_km2":
            message = f"{name} holds points, which have no area. Give counts."
            raise input_error(mission.where(f"{spec.key}.units"), message)
        else:
            x, y, people = _as_points(wkb, values, name)
            if field:
                grid = grid_of_counts(name, x, y, people, crs, spec.cell_size, diagnostics)
            else:
                grid = grid_of_points(name, x, y, people, crs, spec.cell_size)
    if field:
        grid.description += f" by {quoted(field)}"
    return grid


def _chosen_layer(file: VectorFile, spec: FileSource, mission: Mission) -> int:
    """The index of the layer that the mission names, or of the only one."""
    layers = file.layers()
    if not spec.layer and len(layers) == 1:
        return next(iter(layers.values()))
    layer = layers.get(spec.layer or "")
    if layer is None:
        listed = ", ".join(list(layers)[:MOST_NAMES_LISTED]) or "none"
        message = f"must name the layer of {file.name} that holds people. It has: {listed}."
        raise input_error(mission.where(f"{spec.key}.layer"), message)
    return layer


def _as_people(given: FieldValues, name: str) -> Floats:
    """A field's values as checked numbers; NaN where a feature has none."""
    is_text = given.dtype == object
    if is_text:
        _refuse_thousands_marks(given, name)
    try:
        values = np.array([None if text == "" else text for text in given] if is_text else given, float)
    except (TypeError, ValueError) as error:
        message = f"the field of {name} holds text that is no number ({error}). Mend it, or name another."
        raise InvalidValue(message) from None
    is_impossible = (values < 0) | (values > MOST_PEOPLE)
    if is_impossible.any():
        index = is_impossible.argmax()
        raise InvalidValue(
            f"feature {index + 1} of {name} holds {values[index]:g} people. If that marks a missing value, clear it."
        )
    return values


def _refuse_thousands_marks(given: FieldValues, name: str) -> None:
    """A text such as 36.000 could be 36 people or 36,000."""
    with_points = [text for text in given if isinstance(text, str) and "." in text]
    if with_points and all(MAY_HOLD_THOUSANDS.fullmatch(text.strip()) for text in with_points):
        example = quoted(with_points[0])
        raise InvalidValue(f"{example} in {name} could hold a thousands mark. Store the field as numbers.")


def _features_with_people(
    wkb: WkbShapes, values: Floats, name: str, field: str | None, diagnostics: list[Diagnostic]
) -> tuple[WkbShapes, Floats]:
    """The features that have both a geometry and a value."""
    has_shape = np.array([shape is not None for shape in wkb], bool)
    is_lost = ~has_shape & (values > 0)
    if is_lost.any():
        raise InvalidValue(f"feature {is_lost.argmax() + 1} of {name} has people but no geometry. Mend or remove it.")
    is_unknown = np.isnan(values) & has_shape
    if is_unknown.any():
        diagnostics.append(features_without_people(name, field or "", int(is_unknown.sum()), len(values)))
    is_usable = has_shape & ~is_unknown
    if not is_usable.any():
        raise InvalidValue(f"{name} holds no features with people. Check the file.")
    return wkb[is_usable], values[is_usable]


def _as_points(wkb: WkbShapes, values: Floats, name: str) -> tuple[Floats, Floats, Floats]:
    """The x, y and people of each point. A feature of several points shares its people evenly among them."""
    import shapely

    plain_points = _plain_points(wkb)
    if plain_points is not None:
        x, y = plain_points
        people = values
        are_all_points = bool(np.isfinite(x + y).all())
    else:
        shapes = shapely.from_wkb(wkb, on_invalid="fix")
        points, feature = shapely.get_coordinates(shapes, return_index=True)
        x, y = points.T
        share_of_feature = 1 / np.bincount(feature)[feature]
        people = values[feature] * share_of_feature
        has_other_shapes = shapely.get_dimensions(shapes).any() or shapely.is_empty(shapes).any()
        are_all_points = bool(np.isfinite(points).all()) and not has_other_shapes
    if not are_all_points:
        raise InvalidValue(f"{name} mixes its points with other or empty shapes. Keep one kind in a layer.")
    return x, y, people


def _plain_points(wkb: WkbShapes) -> tuple[Floats, Floats] | None:
    """The x and y of each feature, straight from its bytes; None unless every feature is one plain point."""
    packed = b"".join(wkb)
    if len(packed) != len(wkb) * _WKB_POINT.itemsize:
        return None
    points = np.frombuffer(packed, _WKB_POINT)
    if (points["order"] == _LITTLE_ENDIAN).all() and (points["kind"] == _POINT_KIND).all():
        return points["x"], points["y"]
    return None

"""Which field of a table or a vector file holds the people, and in what units."""

import re
from collections.abc import Sequence

from groundrisk_cli.diagnostics.errors import input_error, quoted
from groundrisk_cli.spec.files.headings import name_of
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.population import FileSource

MOST_NAMES_LISTED = 30  # of fields or layers, in an error

# These patterns are matched with a field's name as `name_of` gives it.
_COUNTS = re.compile(r"(total|tot)?(t|p|pop|population|people|persons|count|residents|inhabitants)(total|count)?\d*")
_DENSITIES = re.compile(r".*(perkm2|km2|persqkm|perkm²|km²)")
# Numbers that are not people: identifiers, years, lengths and areas.
_NOT_PEOPLE = re.compile(
    r"(.*id|index|no|nr|number|code|name|year|(shape|st)?(area|leng|perim|surf|size|fl.che).*|(sq)?(km|m|ha)2?|)"
)
# Densities over another area, each with the factor to people per km2.
_OTHER_AREAS = {
    r".*(per|dens|density|pop|p)(ha|hectare)": 100,
    r".*(sqmi|mi2|mile)s?": 0.3861,
    r".*acres?": 247.1,
    r".*(per|sq)m2?": 1e6,
}


def names_people(field: str) -> bool:
    """Whether a field's name says that it is a count or a density of people."""
    return bool(_COUNTS.fullmatch(name_of(field))) or "dens" in field.lower()


def sets_scale(spec: FileSource, mission: Mission) -> bool:
    """Whether the mission itself gives the source's `scale`, even if that is 1."""
    return f"{spec.key}.scale" in mission.origins


def people_field(
    fields: Sequence[str], spec: FileSource, mission: Mission, name: str, *, are_points: bool
) -> str | None:
    """The one of the numeric `fields` of the file `name` that holds people; None if each point is `scale` people."""
    where = mission.where(f"{spec.key}.field")
    listed = ", ".join(fields[:MOST_NAMES_LISTED]) or "none that holds numbers"
    if spec.field:
        matches = _fields_called(spec.field, fields)
        if len(matches) != 1:
            raise input_error(where, f"{quoted(spec.field)} is no field of {name}. Set it to one of: {listed}.")
        return matches[0]
    has_likely_field = any(names_people(field) for field in fields)
    may_be_addresses = are_points and not has_likely_field
    if may_be_addresses and sets_scale(spec, mission):
        return None
    if len(fields) == 1:
        (only_field,) = fields
        if has_likely_field or not _NOT_PEOPLE.fullmatch(name_of(only_field)):
            return only_field
    message = f"must name the field of {name} that holds people. It has: {listed}."
    if may_be_addresses:
        message += f" For address points, set {spec.key}.scale to the people at each."
    raise input_error(where, message)


def field_units(field: str, spec: FileSource, mission: Mission, name: str) -> str:
    """The field's units, "count" or "per_km2": as the mission says, or else as the field's name does."""
    word = name_of(field)
    for pattern, scale in _OTHER_AREAS.items():
        if re.fullmatch(pattern, word) and not sets_scale(spec, mission):
            message = f"{quoted(field)} of {name} is not per km2. Set it to {scale:g}, with `units: per_km2`."
            raise input_error(mission.where(f"{spec.key}.scale"), message)
    if spec.units:
        return spec.units
    if _COUNTS.fullmatch(word):
        return "count"
    if _DENSITIES.fullmatch(word):
        return "per_km2"
    message = f"{name} does not say whether {quoted(field)} is people or people per km2. Set it to count or per_km2."
    raise input_error(mission.where(f"{spec.key}.units"), message)


def _fields_called(wanted: str, fields: Sequence[str]) -> list[str]:
    """The fields of exactly that name; failing any, those that differ from it only in how they are written."""
    exact = [field for field in fields if field == wanted]
    if exact:
        return exact
    return [field for field in fields if name_of(field) == name_of(wanted)]

"""Which field of a table or a vector file holds the people, and in what units."""

import re
from collections.abc import Sequence

from groundrisk_cli.diagnostics.errors import input_error, quoted
from groundrisk_cli.spec.files.headings import name_of
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.population import FileSource

_COUNTS = re.compile(r"(total|tot)?(t|p|pop|population|people|persons|count|residents|inhabitants)(total|count)?\d*")
_DENSITIES = re.compile(r".*(perkm2|km2|persqkm|perkm²|km²)")
_LABELS = re.compile(
    r"(.*id|index|no|nr|number|code|name|year|(shape|st)?(area|leng|perim|surf|size|fl.che).*|(sq)?(km|m|ha)2?|)"
)
_OTHER_AREAS = {
    r".*(per|dens|density|pop|p)(ha|hectare)": 100,
    r".*(sqmi|mi2|mile)s?": 0.3861,
    r".*acres?": 247.1,
    r".*(per|sq)m2?": 1e6,
}


def names_people(field: str) -> bool:
    return bool(_COUNTS.fullmatch(name_of(field))) or "dens" in field.lower()


def people_field(
    fields: Sequence[str], spec: FileSource, mission: Mission, name: str, *, are_points: bool
) -> str | None:
    """Of the fields that could hold numbers. None means that each point stands for `scale` people."""
    where = mission.where(f"{spec.key}.field")
    listed = ", ".join(fields[:30]) or "none that holds numbers"
    if spec.field:
        found = [field for field in fields if field == spec.field] or [
            f for f in fields if name_of(f) == name_of(spec.field)
        ]
        if len(found) != 1:
            raise input_error(where, f"{quoted(spec.field)} is no field of {name}. Set it to one of: {listed}.")
        return found[0]
    likely = [field for field in fields if names_people(field)]
    if are_points and f"{spec.key}.scale" in mission.origins and not likely:
        return None
    if len(fields) == 1 and (likely or not _LABELS.fullmatch(name_of(fields[0]))):
        return fields[0]
    other_way = f" For address points, set {spec.key}.scale to the people at each." if are_points and not likely else ""
    raise input_error(where, f"must name the field of {name} that holds people. It has: {listed}.{other_way}")


def field_units(field: str, spec: FileSource, mission: Mission, name: str) -> str:
    word = name_of(field)
    for pattern, scale in _OTHER_AREAS.items():
        if re.fullmatch(pattern, word) and f"{spec.key}.scale" not in mission.origins:
            message = f"{quoted(field)} of {name} is not per km2. Set it to {scale:g}, with `units: per_km2`."
            raise input_error(mission.where(f"{spec.key}.scale"), message)
    if units := spec.units or (
        "count" if _COUNTS.fullmatch(word) else "per_km2" if _DENSITIES.fullmatch(word) else None
    ):
        return units
    message = f"{name} does not say whether {quoted(field)} is people or people per km2. Set it to count or per_km2."
    raise input_error(mission.where(f"{spec.key}.units"), message)

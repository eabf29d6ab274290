"""The containment that an operation needs, for the people of its adjacent area. S.4.8."""

from groundrisk_cli.features.sora import tables
from groundrisk_cli.features.sora.classes import SoraOperation
from groundrisk_cli.features.sora.inputs import SoraInputs
from groundrisk_cli.features.sora.people import AdjacentPeople
from groundrisk_cli.features.sora.result import Containment
from groundrisk_cli.features.sora.rules import ContainmentTable

_TABLE_THAT_ASSUMES_SHELTER = 8  # that of the smallest aircraft


def required_containment(inputs: SoraInputs, operation: SoraOperation, adjacent: AdjacentPeople | None) -> Containment:
    """The level, with what it rests on. Where the adjacent area is not assessed, low is enough."""
    if adjacent is None:
        return {
            "containment": "low" if operation.category == "specific" else None,
            "containment_table": None,
            "adjacent_density_per_km2": None,
            "assemblies": [],
        }
    table = _table_for(inputs, operation)
    level = None
    if operation.sail:
        largest_assembly = max((assembly["people"] for assembly in adjacent.assemblies), default=0)
        level = tables.containment_level(table, adjacent.mean_density, largest_assembly, operation.sail)
    return {
        "containment": level,
        "containment_table": table.number if table else None,
        "adjacent_density_per_km2": adjacent.mean_density,
        "assemblies": adjacent.assemblies,
    }


def _table_for(inputs: SoraInputs, operation: SoraOperation) -> ContainmentTable | None:
    """`sora.sheltered` is taken only for an aircraft whose table depends on it."""
    table = tables.containment_table(inputs.dimension, inputs.max_speed, sheltered=True)
    if table is None or not table.sheltered:
        return table
    if table.number == _TABLE_THAT_ASSUMES_SHELTER:
        sheltered = inputs.take("sheltered", True, f"as Table {table.number} assumes")
    else:
        sheltered = inputs.take("sheltered", "m1a" in operation.mitigations, "true only if M1(A) is claimed")
    return tables.containment_table(inputs.dimension, inputs.max_speed, sheltered)

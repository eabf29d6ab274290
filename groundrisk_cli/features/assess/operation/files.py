"""The files of the whole operation."""

import json
from typing import Any

from groundrisk_cli.engine.maps.contours import contours
from groundrisk_cli.features.assess.map_files import contour_folder, individual_risk_files
from groundrisk_cli.features.assess.operation.compute import Operation
from groundrisk_cli.output.gis.geojson import feature_collection
from groundrisk_cli.output.gis.kml import kml_document
from groundrisk_cli.output.gis.rasters import Writer
from groundrisk_cli.output.staged_writes import text_file


def operation_files(operation: Operation) -> dict[str, Writer]:
    surface, basis = (operation.per_year, "per_year") if operation.per_year else (operation.per_flight, "per_flight")
    folder, summary = contour_folder(contours(surface), surface, basis), dict[str, Any](operation.summary)
    files = individual_risk_files(operation.per_flight, operation.per_year) | {
        "contours.geojson": text_file(feature_collection(folder[0])),
        "risk.kml": text_file(kml_document("The whole operation", {"Individual risk": folder})),
    }
    return files | {"operation.json": text_file(json.dumps(summary | {"files": list(files)}, indent=2) + "\n")}

"""The files of the whole operation."""

import json
from collections.abc import Sequence
from pathlib import Path

from groundrisk_cli.engine.maps.contours import contours
from groundrisk_cli.features.assess.file_names import CONTOURS, KML, OPERATION_JSON, SUMMARY_JSON
from groundrisk_cli.features.assess.gis_features import contour_features
from groundrisk_cli.features.assess.map_files import contour_folder, individual_risk_files
from groundrisk_cli.features.assess.operation.result import OperationResult
from groundrisk_cli.features.assess.results_folder import outdated_files
from groundrisk_cli.output.gis.geojson import feature_collection
from groundrisk_cli.output.gis.kml import kml_document
from groundrisk_cli.output.staged_writes import Writer, check_destination, replace_files, text_file
from groundrisk_cli.summaries.parts import Basis


def operation_files(operation: OperationResult) -> dict[str, Writer]:
    """The writers of its files, by name. The contours are per year if the operation has a sum per year."""
    basis: Basis = "per_year" if operation.per_year else "per_flight"
    surface = operation.per_year or operation.per_flight
    features = list(contour_features(contours(surface), surface.frame, basis))
    files = individual_risk_files(operation.per_flight, operation.per_year)
    files[CONTOURS] = text_file(feature_collection(features))
    files[KML] = text_file(kml_document("The whole operation", {"Individual risk": contour_folder(features, basis)}))
    written_summary = {**operation.summary, "files": list(files)}
    files[OPERATION_JSON] = text_file(json.dumps(written_summary, indent=2) + "\n")
    return files


def write_operation(operation: OperationResult, folder: Path, protected: Sequence[Path]) -> None:
    """Replaces the operation's files in a folder, unless that would replace or remove a protected file."""
    files = operation_files(operation)
    outdated = outdated_files(folder, files, OPERATION_JSON)
    if (folder / SUMMARY_JSON).exists():  # the results of a mission of that name, whose maps must stay its own
        protected = [*protected, *(folder / name for name in files)]
    check_destination(folder, [*files, *outdated], protected)
    replace_files(folder, files, outdated)

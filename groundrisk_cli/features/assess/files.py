"""The files that `assess` writes. A writer takes the path to write its file to."""

import json
from collections.abc import Callable, Iterable
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.features.assess import file_names
from groundrisk_cli.features.assess.markdown import summary_markdown
from groundrisk_cli.features.assess.result import Assessment, AssessSummary, WrittenSummary
from groundrisk_cli.features.assess.results_folder import outdated_files
from groundrisk_cli.features.assess.tables import events_csv, groups_csv, legs_csv
from groundrisk_cli.output.inputs import flat_inputs
from groundrisk_cli.output.netcdf import write_netcdf
from groundrisk_cli.output.staged_writes import Writer, Writers, replace_files, text_file
from groundrisk_cli.physics.descents.table import MODELS

if TYPE_CHECKING:
    from groundrisk_cli.features.assess.saved import SavedResults
    from groundrisk_cli.features.sora.result import SoraResult


def result_files(
    result: Assessment,
    case: Case,
    sora: "SoraResult | None" = None,
    *,
    maps: bool = False,
    report: bool = False,
    threads: int | None = None,
) -> Writers:
    """The writers of all the files of an assessment. `report` needs `maps`."""
    summary = result.summary
    writers = _mission_dependent_files(summary, case)
    if maps:
        with Threads(threads) as pool:
            writers |= _map_and_report_files(result, case, sora, pool, report=report)
    writers[file_names.TIME_SERIES] = partial(write_netcdf, result.dataset)
    writers[file_names.LEGS_CSV] = _lazy_text_file(lambda: legs_csv(result.legs, summary))
    writers[file_names.EVENTS_CSV] = _lazy_text_file(lambda: events_csv(summary))
    writers[file_names.SUMMARY_MARKDOWN] = _lazy_text_file(lambda: _summary_markdown(result))
    # summary.json comes last, so a script that sees a new one finds the others new too.
    written = written_summary(summary, [*writers, file_names.SUMMARY_JSON])
    writers[file_names.SUMMARY_JSON] = _lazy_text_file(lambda: json.dumps(written, indent=2, allow_nan=False) + "\n")
    return writers


def possible_files(case: Case, *, maps: bool, report: bool) -> list[str]:
    """The names of all that `result_files` might give, which are known before any risk is worked out."""
    names = list(file_names.STANDARD_FILES)
    if case.ground.groups:
        names.append(file_names.GROUPS_CSV)
    if _class_map_writer(case):
        names.append(file_names.CLASS_MAP)
    if _has_corridors(case):
        names.append(file_names.CORRIDORS)
    if report:
        names.append(file_names.REPORT)
    if maps:
        names += file_names.MAP_FILES
    return names


def written_summary(summary: AssessSummary, names: Iterable[str]) -> WrittenSummary:
    """The summary as summary.json holds it: with the names of the run's files."""
    return {**summary, "files": list(names)}


def write_results(writers: Writers, folder: Path) -> None:
    """Replaces the results in a folder, and removes those of the earlier run that this one does not have."""
    replace_files(folder, writers, outdated_files(folder, writers))


def report_file(saved: "SavedResults") -> Writers:
    """The writer of report.html. Only this imports the page, as its templates take time to load."""
    from groundrisk_cli.features.assess.report.page import report_page

    return {file_names.REPORT: text_file(report_page(saved))}


def _mission_dependent_files(summary: AssessSummary, case: Case) -> Writers:
    """The files that no flag asks for, but only some missions have."""
    writers: Writers = {}
    if summary["classes"] or summary["zones"]:
        writers[file_names.GROUPS_CSV] = text_file(groups_csv(summary))
    if write_class_map := _class_map_writer(case):
        writers[file_names.CLASS_MAP] = write_class_map
    if _has_corridors(case):
        from groundrisk_cli.features.assess.corridors import corridors
        from groundrisk_cli.output.gis.geojson import feature_collection

        writers[file_names.CORRIDORS] = text_file(feature_collection(corridors(case)))
    return writers


def _map_and_report_files(
    result: Assessment, case: Case, sora: "SoraResult | None", pool: Threads, *, report: bool
) -> Writers:
    from groundrisk_cli.engine.maps.contours import contours
    from groundrisk_cli.features.assess.map_files import raster_files, vector_files
    from groundrisk_cli.features.assess.report.map_data import report_map_data

    assert result.maps
    surface = result.maps.surface
    wait_for_rasters = pool.aside(partial(raster_files, result.maps, result.summary))
    wait_for_contours = cache(pool.aside(partial(contours, surface)))
    map_data = report_map_data(case, result, wait_for_contours, sora)
    vectors = vector_files(result, surface, wait_for_contours())
    writers = wait_for_rasters() | vectors
    writers[file_names.MAP_DATA] = text_file(json.dumps(map_data, separators=(",", ":")) + "\n")
    if report:
        from groundrisk_cli.features.assess.saved import SavedResults

        writers |= report_file(SavedResults(result.summary, result.dataset, map_data))
    return writers


def _summary_markdown(result: Assessment) -> str:
    resolved_mission = json.loads(result.dataset.attrs["mission"])
    most_waypoints = 0  # the page only counts them
    return summary_markdown(result.summary, flat_inputs(resolved_mission, most_waypoints))


def _lazy_text_file(make_text: Callable[[], str]) -> Writer:
    """A writer whose text takes up memory only while it is written."""
    return lambda path: text_file(make_text())(path)


def _class_map_writer(case: Case) -> Writer | None:
    """Writes the classes that were read from the first picture of land cover, if the mission has one."""
    for source in case.ground.sources:
        if source.cover and source.cover.is_picture:
            return source.cover.write_classes
    return None


def _has_corridors(case: Case) -> bool:
    return any(MODELS[event.model].has_corridors for event in case.mission.events)

"""The files that `assess` writes, and where they may go."""

import json
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.features.assess.markdown import summary_page
from groundrisk_cli.features.assess.result import Assessment
from groundrisk_cli.features.assess.saved import SCENERY, SavedResults
from groundrisk_cli.features.assess.tables import events_csv, groups_csv, legs_csv
from groundrisk_cli.output.netcdf import write_netcdf
from groundrisk_cli.output.staged_writes import check_destination, replace_files, text_file
from groundrisk_cli.physics.descents.table import MODELS
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.text import read_text

if TYPE_CHECKING:
    from groundrisk_cli.features.sora.compute import SoraResult


def _text(make: Callable[[Assessment], str]) -> Callable[[Assessment, Path], object]:
    return lambda result, path: text_file(make(result))(path)


# summary.json comes last, so a script that sees a new one finds the others new too.
FILES: dict[str, Callable[[Assessment, Path], object]] = {
    "risk.nc": lambda result, path: write_netcdf(result.dataset, path),
    "legs.csv": _text(lambda result: legs_csv(result.legs, result.summary)),
    "summary.csv": _text(lambda result: events_csv(result.summary)),
    "summary.md": _text(lambda result: summary_page(result.summary, json.loads(result.dataset.attrs["mission"]))),
    "summary.json": _text(lambda result: json.dumps(result.summary, indent=2, allow_nan=False) + "\n"),
}


CLASSES, CLASS_MAP, CORRIDORS, REPORT = "classes.csv", "land_cover.tif", "corridors.geojson", "report.html"
MAPS = (
    *(f"individual_risk{basis}{part}.tif" for basis in ("", "_per_year") for part in ("", "_far")),
    *("individual_risk_by_event.tif", "fatalities.tif", "fatalities_far.tif"),
    *("risk_route.geojson", "hotspots.geojson", "contours.geojson", "risk.kml", SCENERY),
)
_OUR_PAGE = b'<p class="kind">Ground risk assessment</p>'
Writers = dict[str, Callable[[Path], object]]


def write_results(writers: Writers, folder: Path) -> None:
    replace_files(folder, writers, [name for name in written_before(folder) if name not in writers])


def result_files(
    result: Assessment, case: Case, sora: "SoraResult | None" = None, *, maps: bool = False, report: bool = False
) -> Writers:
    """Adds the names of the files to the summary."""
    writers: Writers = {}
    if result.summary["classes"] or result.summary["zones"]:
        writers[CLASSES] = text_file(groups_csv(result.summary))
    if pictures := [source.cover for source in case.ground.sources if source.cover and source.cover.is_picture]:
        writers[CLASS_MAP] = pictures[0].write_classes
    if _has_corridors(case):
        from groundrisk_cli.features.assess.corridors import corridors
        from groundrisk_cli.output.gis.geojson import feature_collection

        writers[CORRIDORS] = text_file(feature_collection(corridors(case)))
    if maps:
        writers |= _maps(result, case, sora, report)
    writers |= {name: partial(write, result) for name, write in FILES.items()}
    result.summary["files"] = list(writers)
    return writers


def _maps(result: Assessment, case: Case, sora: "SoraResult | None", report: bool) -> Writers:
    from groundrisk_cli.engine.maps.contours import contours
    from groundrisk_cli.features.assess.map_files import mission_maps
    from groundrisk_cli.features.assess.report.map_data import report_map_data
    from groundrisk_cli.features.assess.report.page import report_page

    assert result.maps
    lines = contours(result.maps.surface)
    drawn = report_map_data(case, result, lines, sora)
    writers = mission_maps(result, lines) | {SCENERY: text_file(json.dumps(drawn, separators=(",", ":")) + "\n")}
    return writers | (
        {REPORT: text_file(report_page(SavedResults(result.summary, result.dataset, drawn)))} if report else {}
    )


def written_before(folder: Path, summary: str = "summary.json") -> list[str]:
    """The optional files of the results that are there. One of the same name that is the user's own is left alone."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        listed = json.loads(read_text(folder / summary, sizes.MAX_SUMMARY_BYTES))["files"]
        # `groundrisk report` may have added the page since. It must not outlive its figures.
        if (
            summary == "summary.json"
            and (folder / REPORT).is_file()
            and _OUR_PAGE in (folder / REPORT).read_bytes()[:20_000]
        ):
            listed = [*listed, REPORT]
        return [name for name in (CLASSES, CLASS_MAP, CORRIDORS, REPORT, *MAPS) if name in listed]
    return []


def other_mission_in(folder: Path, mission: Path) -> str | None:
    """The mission whose results are in the folder, if it is another file."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        earlier = json.loads(read_text(folder / "summary.json", sizes.MAX_SUMMARY_BYTES))["mission"]
        return None if mission.samefile(earlier) else str(earlier)
    return None


def check_results_folder(folder: Path, case: Case, protected: Iterable[Path], *, maps: bool, report: bool) -> None:
    has_picture = any(source.cover and source.cover.is_picture for source in case.ground.sources)
    optional = {CLASSES: case.ground.groups, CLASS_MAP: has_picture, CORRIDORS: _has_corridors(case), REPORT: report}
    optional |= dict.fromkeys(MAPS, maps)
    check_destination(folder, [*FILES, *filter(optional.get, optional), *written_before(folder)], protected)


def _has_corridors(case: Case) -> bool:
    return any(MODELS[event.model].has_corridors for event in case.mission.events)

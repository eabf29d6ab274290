"""groundrisk sora"""

import typer

from groundrisk_cli.cli.exits import Exit
from groundrisk_cli.cli.options import AsJson, MissionFile, Overrides, Quiet, StudyFolder, Threads


def sora(
    mission: MissionFile,
    out: StudyFolder = None,
    overrides: Overrides = None,
    as_json: AsJson = False,
    threads: Threads = None,
    quiet: Quiet = False,
) -> None:
    """Work out the ground risk class and SAIL of SORA 2.5.

    SORA is the Specific Operations Risk Assessment, and SAIL its Specific Assurance and Integrity Level. The result
    also holds the containment and the volumes.
    """
    from groundrisk_cli.cli.study import Study
    from groundrisk_cli.engine.preparation.case import read_flight
    from groundrisk_cli.features.sora.compute import assess_sora
    from groundrisk_cli.features.sora.drawing import features
    from groundrisk_cli.features.sora.markdown import sora_page
    from groundrisk_cli.features.sora.text import sora_overview
    from groundrisk_cli.output.gis.geojson import feature_collection
    from groundrisk_cli.output.gis.kml import kml_document
    from groundrisk_cli.output.staged_writes import text_file

    study = Study("sora", mission, out, as_json=as_json, quiet=quiet)

    def work() -> Exit:
        read, flight, terrain = read_flight(mission, overrides or [], events=True)
        study.will_write(["sora.md", "sora.geojson", "sora.kml"], read.input_files)
        result = assess_sora(read, flight, terrain)
        areas = features(result)
        files = {
            "sora.md": sora_page(result.summary),
            "sora.geojson": feature_collection(areas),
            "sora.kml": kml_document(read.name, {"SORA": (areas, lambda properties: properties["name"])}),
        }
        study.finish(
            result.summary, sora_overview(result.summary), {name: text_file(text) for name, text in files.items()}
        )
        return study.judge(result.summary["limits"])

    raise typer.Exit(study.run(work))

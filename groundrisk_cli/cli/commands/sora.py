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
    from groundrisk_cli.features.sora.files import FILE_NAMES, sora_files
    from groundrisk_cli.features.sora.terminal import sora_overview

    study = Study("sora", mission, out, as_json=as_json, quiet=quiet)

    def work() -> Exit:
        loaded, flight, terrain = read_flight(mission, overrides or [], events=True)
        study.will_write(FILE_NAMES, loaded.input_files)
        result = assess_sora(loaded, flight, terrain)
        study.finish(result.summary, sora_overview(result.summary), sora_files(result))
        return study.judge(result.summary["limits"])

    raise typer.Exit(study.run(work))

"""groundrisk envelope"""

from typing import Annotated

import typer

from groundrisk_cli.cli.exits import Exit
from groundrisk_cli.cli.options import AsJson, MissionFile, Overrides, Quiet, StudyFolder, Threads

_PROPERTIES = ("name", "area_m2", "half_width_m", "people_exposed", "screening_share", "confidence", "glide_ratio")


def envelope(
    mission: MissionFile,
    confidence: Annotated[
        str, typer.Option(metavar="SHARE", help="The share of glide ratios, winds and errors that it allows for.")
    ] = "99%",
    out: StudyFolder = None,
    overrides: Overrides = None,
    as_json: AsJson = False,
    threads: Threads = None,
    quiet: Quiet = False,
) -> None:
    """Draw the ground that a glide can reach, and count its people.

    The aircraft must be able to glide. `groundrisk init wu-cessna --out cessna` writes such a mission.
    """
    from groundrisk_cli.cli.study import Study
    from groundrisk_cli.diagnostics.errors import InvalidValue, Where, located, quoted
    from groundrisk_cli.engine.areas.canvas import Feature
    from groundrisk_cli.engine.preparation.case import read_flight
    from groundrisk_cli.features.envelope import compute as studied
    from groundrisk_cli.features.envelope.text import envelope_overview
    from groundrisk_cli.output.gis.geojson import feature_collection
    from groundrisk_cli.output.staged_writes import text_file
    from groundrisk_cli.spec.units import SHARE, parse_quantity

    study = Study("envelope", mission, out, as_json=as_json, quiet=quiet)

    def work() -> Exit:
        with located(Where("--confidence")):
            if (
                not confidence.strip().endswith("%")
                or not 0.5 <= (share := parse_quantity(confidence, SHARE)) < 0.99991
            ):
                raise InvalidValue(f"{quoted(confidence)} is no share from 50% to 99.99%. Write it with its % sign.")
        read, flight, terrain = read_flight(mission, overrides or [], events=False)
        study.will_write(["envelope.geojson"], read.input_files)
        found = studied.envelope(read, flight, terrain, share)
        outline = Feature(found.outline, {key: found.summary.get(key) for key in _PROPERTIES})
        files = {"envelope.geojson": text_file(feature_collection([outline]))}
        return study.finish(found.summary, envelope_overview(found.summary), files)

    raise typer.Exit(study.run(work))

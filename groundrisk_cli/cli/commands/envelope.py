"""groundrisk envelope"""

from typing import Annotated

import typer

from groundrisk_cli.cli.exits import Exit
from groundrisk_cli.cli.options import AsJson, MissionFile, Overrides, Quiet, StudyFolder, Threads

_LEAST_CONFIDENCE = 0.5
_CONFIDENCE_BELOW = 0.99991  # just over 99.99%, so that no rounding refuses that value itself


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
    from groundrisk_cli.engine.preparation.case import read_flight
    from groundrisk_cli.features.envelope import compute
    from groundrisk_cli.features.envelope.files import FILE_NAMES, envelope_files
    from groundrisk_cli.features.envelope.text import envelope_overview

    study = Study("envelope", mission, out, as_json=as_json, quiet=quiet)

    def work() -> Exit:
        share = _parse_confidence(confidence)
        loaded, flight, terrain = read_flight(mission, overrides or [], events=False)
        study.will_write(FILE_NAMES, loaded.input_files)
        result = compute.envelope(loaded, flight, terrain, share)
        return study.finish(result.summary, envelope_overview(result.summary), envelope_files(result))

    raise typer.Exit(study.run(work))


def _parse_confidence(text: str) -> float:
    from groundrisk_cli.diagnostics.errors import InvalidValue, Where, located, quoted
    from groundrisk_cli.spec.units import SHARE, parse_quantity

    with located(Where("--confidence")):
        if text.strip().endswith("%"):
            share = parse_quantity(text, SHARE)
            if _LEAST_CONFIDENCE <= share < _CONFIDENCE_BELOW:
                return share
        raise InvalidValue(f"{quoted(text)} is no share from 50% to 99.99%. Write it with its % sign.")

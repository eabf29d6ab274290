"""The file that `envelope` writes beside its summary."""

from groundrisk_cli.engine.areas.canvas import Feature
from groundrisk_cli.features.envelope.result import Envelope
from groundrisk_cli.output.gis.geojson import feature_collection
from groundrisk_cli.output.staged_writes import Writers, text_file

_OUTLINE = "envelope.geojson"
FILE_NAMES = (_OUTLINE,)


def envelope_files(result: Envelope) -> Writers:
    """The writer of each file, by its name."""
    summary = result.summary
    properties = {
        "name": summary["name"],
        "area_m2": summary["area_m2"],
        "half_width_m": summary["half_width_m"],
        "people_exposed": summary["people_exposed"],
        "screening_share": summary["screening_share"],
        "confidence": summary["confidence"],
        "glide_ratio": summary["glide_ratio"],
    }
    return {_OUTLINE: text_file(feature_collection([Feature(result.outline, properties)]))}

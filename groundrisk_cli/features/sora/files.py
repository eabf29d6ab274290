"""The files that `sora` writes beside its summary."""

from groundrisk_cli.features.sora.drawing import sora_features
from groundrisk_cli.features.sora.markdown import sora_markdown
from groundrisk_cli.features.sora.result import SoraResult
from groundrisk_cli.output.gis.geojson import feature_collection
from groundrisk_cli.output.gis.kml import kml_document
from groundrisk_cli.output.staged_writes import Writers, text_file

_MARKDOWN = "sora.md"
_GEOJSON = "sora.geojson"
_KML = "sora.kml"
FILE_NAMES = (_MARKDOWN, _GEOJSON, _KML)


def sora_files(result: SoraResult) -> Writers:
    """The writer of each file, by its name."""
    features = sora_features(result)
    kml = kml_document(result.summary["name"], {"SORA": (features, lambda properties: properties["name"])})
    return {
        _MARKDOWN: text_file(sora_markdown(result.summary)),
        _GEOJSON: text_file(feature_collection(features)),
        _KML: text_file(kml),
    }

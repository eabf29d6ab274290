"""Outlines for a GIS."""

import json
from collections.abc import Iterable

from groundrisk_cli.engine.areas.canvas import Feature
from groundrisk_cli.spec.formats import STUDY_FORMAT


def feature_collection(features: Iterable[Feature]) -> str:
    """The text of a GeoJSON file."""
    listed = [
        {"type": "Feature", "properties": feature.properties, "geometry": feature.shape.__geo_interface__}
        for feature in features
    ]
    return json.dumps({"type": "FeatureCollection", "format": STUDY_FORMAT, "features": listed}, allow_nan=False) + "\n"

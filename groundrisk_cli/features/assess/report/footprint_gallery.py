"""The report's pictures of where each event lands."""

from dataclasses import dataclass

from groundrisk_cli.features.assess.report.map_types import StoredFootprint
from groundrisk_cli.features.assess.result import AssessSummary
from groundrisk_cli.features.assess.saved import SavedResults
from groundrisk_cli.features.footprint.regions_plot import regions_legend, regions_plot
from groundrisk_cli.output.map_view import unpack_cells
from groundrisk_cli.output.numbers import kilometres
from groundrisk_cli.output.svg.drawing import Drawing, Legend
from groundrisk_cli.physics.descents.table import MODELS


@dataclass(frozen=True)
class GalleryFootprint:
    """One event's picture, and what its caption says."""

    event: str
    drawing: Drawing
    kilometres: str  # along the route, of the failure
    height: float | None  # m above the ground; None for an event that flies away, where it does not matter
    mean_distance: float  # m from the failure to an impact


@dataclass(frozen=True)
class FootprintGallery:
    """The section "Where each failure lands"."""

    footprints: list[GalleryFootprint]
    legend: Legend  # of them all
    wind: str  # in words


def footprint_gallery(saved: SavedResults) -> FootprintGallery | None:
    """Each event at its worst path sample. None if the results have no map data."""
    if not saved.map_data:
        return None
    footprints = [_footprint(event, stored, saved.summary) for event, stored in saved.map_data["footprints"].items()]
    return FootprintGallery(footprints, regions_legend(), saved.summary["wind"]["description"])


def _footprint(event: str, stored: StoredFootprint, summary: AssessSummary) -> GalleryFootprint:
    svg = regions_plot(
        unpack_cells(stored["regions"]),
        west=stored["west"],
        south=stored["south"],
        cell=stored["cell"],
        heading=stored["heading"],
        wind_from=summary["wind"]["from"],
    )
    height = float(stored["height"])  # a null in a damaged file must not pass for "flies away"
    flies_away = MODELS[summary["events"][event]["model"]].flies_away
    return GalleryFootprint(
        event=event,
        drawing=Drawing(svg),
        kilometres=kilometres(stored["distance_m"], summary["distance_m"]),
        height=None if flies_away else height,
        mean_distance=stored["mean_distance"],
    )

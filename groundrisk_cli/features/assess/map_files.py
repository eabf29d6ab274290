"""The files of `--maps`, for a GIS and for Google Earth."""

from groundrisk_cli.engine.areas.canvas import Feature, Shape
from groundrisk_cli.engine.maps.risk_maps import RiskMaps
from groundrisk_cli.engine.maps.surface import RiskSurface
from groundrisk_cli.features.assess import file_names
from groundrisk_cli.features.assess.gis_features import contour_features, hotspot_features, route_features
from groundrisk_cli.features.assess.result import Assessment, AssessSummary
from groundrisk_cli.output.gis.geojson import feature_collection
from groundrisk_cli.output.gis.kml import Folder, kml_document
from groundrisk_cli.output.gis.rasters import far_raster, near_raster, peak_raster
from groundrisk_cli.output.numbers import scientific
from groundrisk_cli.output.staged_writes import Writer, text_file
from groundrisk_cli.summaries.parts import Basis

_DEATHS_UNIT = "expected deaths per cell and flight"


def individual_risk_files(per_flight: RiskSurface, per_year: RiskSurface | None) -> dict[str, Writer]:
    """The writers of the rasters of individual risk."""
    files = _near_and_far(per_flight, file_names.INDIVIDUAL_RISK, file_names.INDIVIDUAL_RISK_FAR, "per flight")
    if per_year:
        files |= _near_and_far(
            per_year, file_names.YEARLY_INDIVIDUAL_RISK, file_names.YEARLY_INDIVIDUAL_RISK_FAR, "per year"
        )
    return files


def contour_folder(features: list[Feature], basis: Basis) -> Folder:
    """The contours as a folder of KML, each named by its level."""
    unit = basis.replace("_", " ")
    return features, lambda contour: f"{scientific(contour[f'individual_risk_{basis}'], 1)} {unit}"


def _near_and_far(surface: RiskSurface, near_name: str, far_name: str, unit: str) -> dict[str, Writer]:
    files = {near_name: near_raster(surface, surface.individual.__getitem__, ["individual risk"], unit)}
    if surface.far:
        files[far_name] = far_raster(surface.far, surface.far.individual, "individual risk of flyaways", unit)
    return files


def raster_files(maps: RiskMaps, summary: AssessSummary) -> dict[str, Writer]:
    """The writers of one mission's rasters."""
    surface = maps.surface
    flights_per_year = summary.get("flights_per_year")
    per_year = surface.times(flights_per_year) if flights_per_year else None
    peak = maps.maxima.peak_map
    event_names = list(summary["events"])
    files = individual_risk_files(surface, per_year)
    files[file_names.INDIVIDUAL_RISK_BY_EVENT] = near_raster(surface, surface.by_event, event_names, "per flight")
    files[file_names.INDIVIDUAL_RISK_PEAK] = peak_raster(peak, surface.frame, "individual risk", "per flight")
    files[file_names.FATALITIES] = near_raster(surface, surface.deaths, ["deaths from all but flyaways"], _DEATHS_UNIT)
    if surface.far:
        files[file_names.FATALITIES_FAR] = far_raster(
            surface.far, maps.far_deaths(), "deaths from flyaways", _DEATHS_UNIT
        )
    return files


def vector_files(result: Assessment, surface: RiskSurface, contour_shapes: dict[float, Shape]) -> dict[str, Writer]:
    """The writers of its GeoJSON and KML. The contours are by their individual risk per flight."""
    route = list(route_features(result.dataset))
    hotspots = list(hotspot_features(result.summary["hotspots"]))
    contours = list(contour_features(contour_shapes, surface.frame, "per_flight"))
    kml_folders: dict[str, Folder] = {
        "Route": (route, lambda run: f"{scientific(run['fatalities_per_hour'])} per hour"),
        "Hotspots": (hotspots, lambda spot: f"{spot['rank']}. {spot['near'] or 'no town'}"),
        "Individual risk": contour_folder(contours, "per_flight"),
    }
    return {
        file_names.RISK_ROUTE: text_file(feature_collection(route)),
        file_names.HOTSPOTS: text_file(feature_collection(hotspots)),
        file_names.CONTOURS: text_file(feature_collection(contours)),
        file_names.KML: text_file(kml_document(result.summary["name"], kml_folders)),
    }

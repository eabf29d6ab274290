"""The files of `--maps`."""

from groundrisk_cli.engine.areas.canvas import Shape
from groundrisk_cli.engine.maps.surface import RiskSurface
from groundrisk_cli.features.assess.gis_features import contour_features, hotspot_features, route_features
from groundrisk_cli.features.assess.result import Assessment
from groundrisk_cli.output.gis.geojson import feature_collection
from groundrisk_cli.output.gis.kml import Folder, kml_document
from groundrisk_cli.output.gis.rasters import Writer, far_raster, near_raster
from groundrisk_cli.output.numbers import scientific
from groundrisk_cli.output.staged_writes import text_file

_DEATHS = "expected deaths per cell and flight"


def individual_risk_files(surface: RiskSurface, yearly: RiskSurface | None) -> dict[str, Writer]:
    files = {}
    for each, suffix, units in ((surface, "", "per flight"), (yearly, "_per_year", "per year")):
        if each:
            files[f"individual_risk{suffix}.tif"] = near_raster(
                each, each.individual.__getitem__, ["individual risk"], units
            )
        if each and (far := each.far):
            files[f"individual_risk{suffix}_far.tif"] = far_raster(
                far, far.individual.copy, "individual risk of flyaways", units
            )
    return files


def contour_folder(lines: dict[float, Shape], surface: RiskSurface, basis: str) -> Folder:
    features = list(contour_features(lines, surface.frame, basis))
    return features, lambda each: f"{scientific(each[f'individual_risk_{basis}'], 1)} {basis.replace('_', ' ')}"


def mission_maps(result: Assessment, lines: dict[float, Shape]) -> dict[str, Writer]:
    maps, summary = result.maps, result.summary
    assert maps
    surface, flights = maps.surface, summary.get("flights_per_year")
    files = individual_risk_files(surface, surface.times(flights) if flights else None)
    files["individual_risk_by_event.tif"] = near_raster(surface, surface.by_part, list(summary["events"]), "per flight")
    files["fatalities.tif"] = near_raster(surface, surface.deaths, ["deaths from all but flyaways"], _DEATHS)
    if surface.far:
        files["fatalities_far.tif"] = far_raster(surface.far, maps.far_deaths, "deaths from flyaways", _DEATHS)
    folders: dict[str, Folder] = {
        "Route": (
            list(route_features(result.dataset)),
            lambda run: f"{scientific(run['fatalities_per_hour'])} per hour",
        ),
        "Hotspots": (list(hotspot_features(summary)), lambda spot: f"{spot['rank']}. {spot['near'] or 'no town'}"),
        "Individual risk": contour_folder(lines, surface, "per_flight"),
    }
    for name, (features, _) in zip(("risk_route", "hotspots", "contours"), folders.values(), strict=True):
        files[f"{name}.geojson"] = text_file(feature_collection(features))
    return files | {"risk.kml": text_file(kml_document(summary["name"], folders))}

"""The names of the files in a folder of results."""

# Every run writes these.
TIME_SERIES = "risk.nc"
LEGS_CSV = "legs.csv"
EVENTS_CSV = "summary.csv"
SUMMARY_MARKDOWN = "summary.md"
SUMMARY_JSON = "summary.json"
STANDARD_FILES = (TIME_SERIES, LEGS_CSV, EVENTS_CSV, SUMMARY_MARKDOWN, SUMMARY_JSON)

GROUPS_CSV = "classes.csv"  # with classes of land cover, or zones
CLASS_MAP = "land_cover.tif"  # where the land cover is read from a picture
CORRIDORS = "corridors.geojson"  # with an event that has corridors
REPORT = "report.html"  # with --report

# With --maps. A file that ends in "_far" holds the flyaways, on coarser cells.
INDIVIDUAL_RISK = "individual_risk.tif"
INDIVIDUAL_RISK_FAR = "individual_risk_far.tif"
YEARLY_INDIVIDUAL_RISK = "individual_risk_per_year.tif"
YEARLY_INDIVIDUAL_RISK_FAR = "individual_risk_per_year_far.tif"
INDIVIDUAL_RISK_BY_EVENT = "individual_risk_by_event.tif"
INDIVIDUAL_RISK_PEAK = "individual_risk_peak.tif"
FATALITIES = "fatalities.tif"
FATALITIES_FAR = "fatalities_far.tif"
RISK_ROUTE = "risk_route.geojson"
HOTSPOTS = "hotspots.geojson"
CONTOURS = "contours.geojson"
KML = "risk.kml"
MAP_DATA = "scenery.json"  # what the report's maps are drawn from
MAP_FILES = (
    INDIVIDUAL_RISK,
    INDIVIDUAL_RISK_FAR,
    YEARLY_INDIVIDUAL_RISK,
    YEARLY_INDIVIDUAL_RISK_FAR,
    INDIVIDUAL_RISK_BY_EVENT,
    INDIVIDUAL_RISK_PEAK,
    FATALITIES,
    FATALITIES_FAR,
    RISK_ROUTE,
    HOTSPOTS,
    CONTOURS,
    KML,
    MAP_DATA,
)

OPTIONAL_FILES = (GROUPS_CSV, CLASS_MAP, CORRIDORS, REPORT, *MAP_FILES)

OPERATION_JSON = "operation.json"  # the folder of a whole operation has it in the place of summary.json

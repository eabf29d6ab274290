"""Limits of size, all far above real use. docs/reference/size-limits.md lists them for users."""

# YAML
MAX_YAML_BYTES = 4_000_000  # of a mission or an aircraft file
MAX_YAML_DEPTH = 20  # levels of nesting
MAX_YAML_ALIASES = 200  # in one file
MAX_YAML_VALUES = 500_000  # with every alias written out

# Other files
MAX_DATA_BYTES = 100_000_000  # of a route file or a table
MAX_MARKUP_BYTES = 50_000_000  # of XML or JSON, which take far longer a byte
MAX_UNPACKED_BYTES = 100_000_000  # what is read of a KMZ or a workbook
MAX_ARCHIVE_MEMBERS = 10_000  # files in a KMZ or a workbook
MAX_XML_DEPTH = 100  # levels of nesting
MAX_TABLE_ROWS = 1_000_000  # the points of a log or a track too
MAX_TABLE_COLUMNS = 500  # that are looked at
MAX_ROW_PROBLEMS = 20  # reported from one table or list of waypoints
MAX_SUMMARY_BYTES = 4_000_000  # of an earlier result that is read back

# Missions and routes
MAX_NAME_LENGTH = 200  # characters
MAX_EVENTS = 32  # of one mission
MAX_ROUTES = 1000  # in one file
MAX_WAYPOINTS = 100_000  # as read, and as flown
MAX_PRIMITIVES = 5000  # of one route
MAX_KEPT_WAYPOINTS = 200  # waypoints that a new route keeps

# Population
MAX_CELLS_IN_REACH = 2_000_000_000  # cells of a population file that one mission can reach
MAX_PEOPLE_TABLE_BYTES = 1_000_000_000  # of a table, GeoJSON or KML
MAX_FEATURES = 20_000_000  # rows, points or polygons of a population file
MAX_TILES = 500  # files of one source
MAX_CLASSES = 100  # of land cover
MAX_ZONES = 200  # of one mission
MAX_TIMED_SOURCES = 50  # items of population.by_time

# Calculations
MAX_DRAWS = 2**20  # for one footprint
MAX_PATH_SAMPLES = 1_000_000  # path samples of one flight
FIGURES_A_SAMPLE = 5  # that an event has, besides one for each zone and class of land cover
MAX_PROFILE_FIGURES = 20_000_000  # of all events at all path samples
MAX_MAP_CELLS = 40_000_000  # on which impacts fall, summed over the events
MAX_FIELD_CELLS = 16_000_000  # of a risk map
MAX_RUNS = 100_000  # of a simulation
MAX_CASES = 250_000  # of a sweep
MAX_CALCULATIONS = 20_000  # that the cases of a sweep need

"""The table of route formats.

To add a format, write a file in this folder that defines a `RouteFormat`, and list that here. `gpx.py` is a short
example of a line of points, and `litchi.py` of a table with its own columns.
"""

from groundrisk_cli.flight.readers import (
    dji_wpml,
    flight_log,
    geojson,
    gpx,
    kml,
    litchi,
    mavlink_wpl,
    qgc_plan,
    waypoint_table,
)
from groundrisk_cli.flight.readers.route_format import AnyRouteFormat

# The first that recognises a file reads it, so a dialect stands above the format that it extends.
# The error for a file of no known format names them in this order.
FORMATS: list[AnyRouteFormat] = [
    qgc_plan.FORMAT,
    mavlink_wpl.FORMAT,
    kml.FORMAT,
    dji_wpml.FORMAT,
    dji_wpml.ZIPPED_FORMAT,
    gpx.FORMAT,
    geojson.FORMAT,
    litchi.FORMAT,
    flight_log.FORMAT,
    waypoint_table.FORMAT,  # takes any table, so it comes last
]

"""The route's heights, and the terrain under it."""

from collections.abc import Iterable

from groundrisk_cli.diagnostics.diagnostic import Code, Diagnostic
from groundrisk_cli.diagnostics.errors import quoted

HEIGHT_TAKEN_AS_AGL = Code("height_taken_as_agl", "warning")
HEIGHT_TAKEN_AS_AMSL = Code("height_taken_as_amsl", "warning")
HEIGHT_REFERENCE_OVERRIDDEN = Code("height_reference_overridden", "warning")
FLAT_GROUND = Code("flat_ground", "warning")
HOME_ASSUMED = Code("home_assumed", "warning")
HOME_DIFFERS = Code("home_differs", "warning")
BELOW_GROUND = Code("below_ground", "warning")
BEYOND_TERRAIN = Code("beyond_terrain", "warning")
TERRAIN_VOID = Code("terrain_void", "warning")
TERRAIN_NODATA = Code("terrain_nodata", "warning")
THIN_AIR = Code("thin_air", "warning")


def height_taken_as_agl(heading: str) -> Diagnostic:
    """The `heading` of a table's heights does not say what they are above."""
    return HEIGHT_TAKEN_AS_AGL.says(
        f"The route's {quoted(heading)} is taken as height above the ground: set route.height_reference to confirm or "
        "change that."
    )


def height_taken_as_amsl() -> Diagnostic:
    """The file's format does not say what its heights are above."""
    return HEIGHT_TAKEN_AS_AMSL.says(
        "The route file does not state the datum of its heights. They are taken as above sea level: set "
        "route.height_reference to confirm or change that."
    )


def height_reference_overridden(in_file: str, in_mission: str) -> Diagnostic:
    """The file and the mission differ on what the heights are above."""
    return HEIGHT_REFERENCE_OVERRIDDEN.says(
        f"The route file has heights above {in_file}, but they are read as above {in_mission}."
    )


def flat_ground(datums: Iterable[str], home_elevation: float | None) -> Diagnostic:
    """Heights are above those `datums`, and there is no terrain. `home_elevation` is in m above sea level."""
    level = "at the level of the take-off"
    if home_elevation is not None:
        level = f"at the home elevation of {home_elevation:,.0f} m"
    return FLAT_GROUND.says(
        f"The route's heights are above {' and '.join(datums)}. With no `terrain` the ground is taken as flat, {level}."
    )


def home_assumed() -> Diagnostic:
    """Over terrain, the take-off's place sets every height."""
    return HOME_ASSUMED.says(
        "The route's heights are above the take-off, and it does not say where that is. It is taken to be under "
        "the first waypoint: set route.home if it is not."
    )


def home_differs(stated: float, terrain: float, *, in_mission: bool) -> Diagnostic:
    """The take-off's elevation [m], as the mission or else the route file states it, is not the terrain's."""
    source = "route.home" if in_mission else "The route file"
    advice = "Check it." if in_mission else "The terrain's is used: set route.home.elevation if that is wrong."
    return HOME_DIFFERS.says(
        f"{source} puts the take-off at {stated:,.0f} m, and the terrain at {terrain:,.0f} m. {advice}"
    )


def below_ground(how_far: str, tolerance: float) -> Diagnostic:
    """`how_far` says where the path is under the ground, and by how much. That is within `tolerance` [m]."""
    return BELOW_GROUND.says(f"The path is {how_far}. Up to {tolerance:g} m is taken as an error of height, and as 0.")


def descents_beyond_terrain(file: str) -> Diagnostic:
    """For an assessment."""
    return BEYOND_TERRAIN.says(
        f"Descents reach past the edge of {file}, where the ground is taken to go on level. "
        "Use terrain that covers more."
    )


def footprint_beyond_terrain(file: str) -> Diagnostic:
    """For one footprint."""
    return BEYOND_TERRAIN.says(f"Descents reach past the edge of {file}, taken as level.")


def envelope_beyond_terrain(file: str) -> Diagnostic:
    """For the envelope of a glide."""
    return BEYOND_TERRAIN.says(f"Glides reach past the edge of {file}, where it may be lower.")


def terrain_void(file: str, lat: float, lon: float) -> Diagnostic:
    """The route crosses nodata that is unlikely to be the sea."""
    return TERRAIN_VOID.says(
        f"The route crosses a hole in {file} beside high ground, at lat {lat:.4f}, lon {lon:.4f}. It is taken as a pit "
        "down to sea level, which traps descents. Unless that is a sea cliff, fill the hole."
    )


def terrain_nodata(file: str, lat: float, lon: float) -> Diagnostic:
    """Descents end on nodata where people live."""
    return TERRAIN_NODATA.says(
        f"{file} has no data where people live and the aircraft can fall, for example at lat {lat:.4f}, "
        f"lon {lon:.4f}. That ground is taken to be at sea level."
    )


def thin_air(elevation: float, air_density: float) -> Diagnostic:
    """`air_density` [kg/m3] is the standard one at the ground's mean `elevation` [m]."""
    return THIN_AIR.says(
        f"The ground lies at {elevation:,.0f} m on average, but the air is taken as at sea level, so falls "
        f"come out too soft. The standard atmosphere there has an atmosphere.air_density of {air_density:.2f}."
    )

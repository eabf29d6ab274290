"""Mistakes that lie between two keys of a mission.

Each rule raises `InvalidValue`. A rule that reads a value with a mistake of its own ends there, with no message.
"""

from collections.abc import Callable
from dataclasses import astuple

from groundrisk_cli.diagnostics.errors import InvalidValue, Problems
from groundrisk_cli.spec.distributions import Normal, Uniform
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission

# The limits of performance that hold for a wing only, each with the keys that it is checked with.
_WING_LIMITS = {
    "max_lift_coefficient": ["wing_area"],
    "max_power": ["wing_area", "zero_lift_drag", "induced_drag_factor"],
}
_MOST_FRONTAL_AREA = 10  # times the span squared. An area that is only a little too large gets a warning.


def check_consistency(mission: Mission, problems: Problems) -> None:
    """Adds to `problems` each rule that the mission breaks, at the key that the user should look at."""

    def check(key: str, rule: Callable[..., None], *arguments: object) -> None:
        with problems.gather(mission.where(key)):
            rule(mission, *arguments)

    check("route", _one_route)
    for key in ("crs", "select"):
        check(f"route.{key}", _needs_route_file, key)
    check("route.turn_radius", _corners_can_be_rounded)
    check("aircraft.performance", _performance_is_complete)
    check("flights_per_year", _yearly_limits_have_a_count)
    check("limits.sail", _sail_has_an_air_risk)
    check("sora.corridor_width", _one_flight_geography)
    check("takeoff_time", _timed_sources_have_a_clock)
    check("wind.max_speed", _wind_within_its_limit)
    check("route.home", _home_is_complete)
    check("aircraft.cruise_speed", _cruise_within_maximum)
    check("aircraft.ballistic.frontal_area", _frontal_area_fits)
    for section_name in ("ballistic", "glide", "parachute"):
        check(f"aircraft.{section_name}.contact_area", _contact_area_fits, section_name)
    with problems.gather(mission.where("events")):
        for event in mission.events:
            check(event.key, _aircraft_has_section, event)
            check(event.key, _model_accepts, event, problems)
            check(f"{event.key}.harm", _blunt_has_contact_area, event)
            check(f"{event.key}.harm", _harm_has_a_speed, event)
            check(f"{event.key}.debris_factor", _debris_applies, event)
            check(f"{event.key}.solver", _solver_applies, event)


def _one_route(mission: Mission) -> None:
    route = mission.route
    given = [key for key in ("file", "waypoints", "primitives") if getattr(route, key) is not None]
    if not given:
        raise InvalidValue("needs either `file` or `waypoints`, or else `start` and `primitives`. Give one of them.")
    if len(given) > 1:
        first, second, *_ = given
        raise InvalidValue(f"has both `{first}` and `{second}`. Keep one; `--set route.{second}=null` removes those.")
    if given == ["primitives"] and not (route.start and route.primitives):
        raise InvalidValue("needs a `start` of {lat, lon, height, heading}, and at least one primitive. Give both.")
    if route.start and given != ["primitives"]:
        raise InvalidValue("has a `start`, which goes with `primitives` only. Remove it.")


def _needs_route_file(mission: Mission, key: str) -> None:
    if getattr(mission.route, key) is not None and mission.route.file is None:
        raise InvalidValue("applies to `route.file` only. Remove it, or move the waypoints to a file.")


def _corners_can_be_rounded(mission: Mission) -> None:
    if mission.route.turn_radius and mission.route.primitives:
        raise InvalidValue("applies to waypoints: primitives state their own turns. Remove it.")


def _performance_is_complete(mission: Mission) -> None:
    performance = mission.aircraft.performance
    if performance is None:
        return
    for limit, needed_keys in _WING_LIMITS.items():
        if not getattr(performance, limit):
            continue
        if mission.aircraft.is_rotorcraft:
            raise InvalidValue(f"`{limit}` is checked for a wing only. Remove it.")
        missing = [key for key in needed_keys if getattr(performance, key) is None]
        if missing:
            raise InvalidValue(f"`{limit}` cannot be checked without {' and '.join(missing)}. Add what is missing.")


def _yearly_limits_have_a_count(mission: Mission) -> None:
    if mission.limits.are_yearly and mission.flights_per_year is None:
        raise InvalidValue("is missing, and a limit per year cannot be held against a figure per flight. Add it.")


def _sail_has_an_air_risk(mission: Mission) -> None:
    if mission.limits.sail and not (mission.sora and mission.sora.arc):
        raise InvalidValue("needs an air risk class, on which the SAIL depends. Add sora.arc.")


def _one_flight_geography(mission: Mission) -> None:
    if mission.sora and mission.sora.flight_geography and mission.sora.corridor_width:
        raise InvalidValue("does not apply with a `flight_geography`. Keep one of them.")


def _timed_sources_have_a_clock(mission: Mission) -> None:
    if mission.population.by_time and mission.takeoff_time is None:
        raise InvalidValue("is missing, and population.by_time needs it. Add it, such as 2026-06-20T18:30+02:00.")


def _wind_within_its_limit(mission: Mission) -> None:
    speed = mission.wind.speed
    limit = mission.wind.max_speed
    if isinstance(speed, Normal):
        speed = speed.mean
    elif isinstance(speed, Uniform):
        speed = speed.min
    if limit and speed is not None and speed > limit:
        raise InvalidValue("is below wind.speed, so the aircraft would hardly ever fly. Check both.")


def _home_is_complete(mission: Mission) -> None:
    home = mission.route.home
    if home and (home.lat is None) != (home.lon is None):
        raise InvalidValue("has half a position. Give both `lat` and `lon`, or neither.")


def _cruise_within_maximum(mission: Mission) -> None:
    aircraft = mission.aircraft
    if aircraft.max_speed and aircraft.cruise_speed > aircraft.max_speed:
        raise InvalidValue(f"is above max_speed, {aircraft.max_speed:g} m/s. Check both values and their units.")


def _frontal_area_fits(mission: Mission) -> None:
    ballistic = mission.aircraft.ballistic
    if ballistic is None:
        return
    area = ballistic.frontal_area
    if isinstance(area, Normal | Uniform):
        area = max(astuple(area))  # any of its numbers may be the one in the wrong unit
    if area > _MOST_FRONTAL_AREA * mission.aircraft.span**2:
        raise InvalidValue(
            f'{area:g} m2 is far more than the span squared. A bare number is m2: did you mean "{area:g} cm2"?'
        )


def _contact_area_fits(mission: Mission, section_name: str) -> None:
    section = getattr(mission.aircraft, section_name)
    area = section.contact_area if section else None
    if area and area > mission.aircraft.span**2:
        raise InvalidValue(
            f'{area:g} m2 is more than the span squared. A bare number is m2: did you mean "{area:g} cm2"?'
        )


def _aircraft_has_section(mission: Mission, event: Event) -> None:
    needed = event.rules.needs
    if needed and getattr(mission.aircraft, needed) is None:
        raise InvalidValue(f"the aircraft has no `{needed}` section. Add aircraft.{needed}, or drop the event.")


def _model_accepts(mission: Mission, event: Event, problems: Problems) -> None:
    for rule in event.rules.checks:
        with problems.gather(mission.where(event.key)):
            rule(mission, event)


def _blunt_has_contact_area(mission: Mission, event: Event) -> None:
    aircraft = mission.aircraft
    section_name = event.rules.contact_section(aircraft)
    if getattr(aircraft, section_name) is None and event.rules.needs:
        return  # `_aircraft_has_section` reports that
    if event.harm.model == "blunt" and event.contact_area(aircraft) is None:
        raise InvalidValue(f"`blunt` needs the area that strikes a person. Add aircraft.{section_name}.contact_area.")


def _harm_has_a_speed(mission: Mission, event: Event) -> None:
    if not event.has_impact_speed and event.harm.model != "certain":
        raise InvalidValue("needs impact speeds. Use `harm: certain`, or a `file` with the column impact_speed.")


def _debris_applies(mission: Mission, event: Event) -> None:
    if event.debris_factor and event.lethal_area != "avanzini":
        raise InvalidValue("applies to `lethal_area: avanzini` only. Remove it.")


def _solver_applies(mission: Mission, event: Event) -> None:
    if event.solver != "ode" and not event.rules.takes_solver:
        raise InvalidValue(f"applies to ballistic falls, not to a {event.model}. Remove it.")

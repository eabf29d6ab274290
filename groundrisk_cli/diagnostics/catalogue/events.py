"""Events that are valid, but may make the risk come out too low."""

from collections.abc import Iterable, Mapping

from groundrisk_cli.diagnostics.catalogue.coverage import Shares, shares_in_words
from groundrisk_cli.diagnostics.diagnostic import Code, Diagnostic

SMALL_LETHAL_AREA = Code("small_lethal_area", "warning")
EVENT_IS_ZERO = Code("event_is_zero", "warning")
PHASE_NOT_COVERED = Code("phase_not_covered", "warning")
SHELTER_TWICE = Code("shelter_twice", "warning")
HARMLESS_EVENT = Code("harmless_event", "warning")
WIND_IGNORED = Code("wind_ignored", "warning")
SOLVER_OUT_OF_RANGE = Code("solver_out_of_range", "warning")


def small_lethal_areas(areas: Mapping[str, float], least: float) -> Diagnostic:
    """`areas` [m2], by event, are under the `least` in which the aircraft touches a person."""
    given = ", ".join(f"{event} {area:g} m2" for event, area in areas.items())
    return SMALL_LETHAL_AREA.says(
        f"Lethal areas ({given}) are below the {least:.3g} m2 in which this aircraft would touch a person, "
        "pi (0.3 + span / 2)^2. The risk may be understated: `lethal_area: jarus` computes it."
    )


def event_scaled_to_zero(event: str) -> Diagnostic:
    """A factor of the event's risk is 0."""
    return EVENT_IS_ZERO.says(f"{event} adds no risk, because its rate or `exposed` is 0.")


def event_never_applies(event: str) -> Diagnostic:
    """Over the whole flight."""
    return EVENT_IS_ZERO.says(f"{event} adds no risk, because the flight has none of its phases.")


def event_does_not_apply_now(event: str) -> Diagnostic:
    """At the moment of one footprint."""
    return EVENT_IS_ZERO.says(f"{event} has no part in the risk at this moment: see its `phases`.")


def phases_not_covered(phases: Iterable[str], seconds: float) -> Diagnostic:
    """Every event is limited to other phases."""
    return PHASE_NOT_COVERED.says(
        f"No event applies for {seconds:,.0f} s of the flight ({', '.join(phases)}), so that time adds no risk and "
        "lowers the figure per hour. Add those phases to an event."
    )


def shelter_twice(event: str, other_key: str) -> Diagnostic:
    """Two keys lower the risk for one reason."""
    return SHELTER_TWICE.says(f"{event} takes credit for shelter twice: in {other_key} and in `harm.shelter`.")


def harmless_events(events: Iterable[str], share: float) -> Diagnostic:
    """Each kills under that `share` of those whom it strikes."""
    return HARMLESS_EVENT.says(
        f"Under {share:.1%} of the people struck are killed by: {', '.join(events)}. Unless the aircraft "
        "lands that gently, check its mass and speeds, and the event's `harm`."
    )


def wind_ignored(event: str, speed: float, model_with_wind: str | None) -> Diagnostic:
    """The event's model leaves out a mean wind of `speed` [m/s]."""
    advice = f": `model: {model_with_wind}` takes the wind in" if model_with_wind else ""
    return WIND_IGNORED.says(
        f"{event} falls as in still air, though the wind is {speed:.1f} m/s. Downwind it would go further and strike "
        f"harder{advice}."
    )


def solver_out_of_range(shares: Shares) -> Diagnostic:
    """`shares` are of the draws."""
    return SOLVER_OUT_OF_RANGE.says(
        f"A simplified solver is used outside its range ({shares_in_words(shares)}): long_drop needs a level start far "
        "above the ground, and high_speed a path within 20 degrees of level. Use `solver: ode`."
    )

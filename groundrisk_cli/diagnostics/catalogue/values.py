"""Values of a mission that are allowed, but look like slips."""

from groundrisk_cli.diagnostics.diagnostic import Code, Diagnostic

IMPLAUSIBLE_VALUE = Code("implausible_value", "warning")
NAME_GARBLED = Code("name_garbled", "note")
GUESSED = Code("guessed", "warning")


def _implausible(fact: str) -> Diagnostic:
    return IMPLAUSIBLE_VALUE.says(f"{fact} Check the value and its unit.")


def frontal_area_too_large(area: float) -> Diagnostic:
    """`area` is in m2."""
    return _implausible(f"ballistic.frontal_area, {area:g} m2, is more than the span squared.")


def canopy_too_large(area: float, mass: float) -> Diagnostic:
    """`area` is in m2, and `mass` in kg."""
    return _implausible(f"parachute.area, {area:g} m2, would let {mass:g} kg sink at little over 1 m/s or less.")


def glide_ratio_too_small(ratio: float) -> Diagnostic:
    """It may have been given upside down."""
    return _implausible(f"glide.ratio is {ratio:.3g}, but it is metres flown for each metre lost.")


def glide_too_slow(speed: float) -> Diagnostic:
    """`speed` is in m/s."""
    return _implausible(
        f"glide.speed, {speed:g} m/s, is far below the cruise speed. It is horizontal, and not the sink rate."
    )


def wind_limit_too_low(share: float) -> Diagnostic:
    """`share` is of a station's record."""
    return _implausible(f"wind.max_speed leaves out {share:.0%} of the observations.")


def limit_too_high(name: str, limit: float) -> Diagnostic:
    """Its exponent may have lost its sign."""
    return _implausible(f"limits.{name} allows {limit:g} deaths.")


def name_garbled() -> Diagnostic:
    """Of the mission, the aircraft or an event."""
    return NAME_GARBLED.says("A name looks garbled: its file may be in another code page. Save it as UTF-8.")


def guessed(key: str, value: float, why: str) -> Diagnostic:
    """`init` filled in a key without which the route would not run."""
    return GUESSED.says(f"{key} is set to {value:g} as a guess: {why}")

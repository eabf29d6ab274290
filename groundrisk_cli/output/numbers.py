"""Numbers as people read them."""

import math

_PEAK_WITHOUT_RISK = 1e-9  # so that a map with no risk has a scale too


def scientific(value: float, digits: int = 3) -> str:
    """Such as "4.50e-7"."""
    if not value:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def figures_apart(first: float, second: float) -> tuple[str, str]:
    """With the digits that it takes to tell them apart."""
    digits = next((n for n in range(3, 17) if scientific(first, n) != scientific(second, n)), 3)
    return scientific(first, digits), scientific(second, digits)


def percent(share: float) -> str:
    """To a tenth of a percent. It never rounds to all or nothing."""
    if 0 < share < 0.0005:
        return "<0.1%"
    if 0.9995 <= share < 1:
        return ">99.9%"
    return f"{share:.1%}"


def kilometres(metres: float, route_length: float) -> str:
    """A distance along a route, without its unit. A shorter route [m] gets more decimals."""
    decimals = 3
    if route_length >= 20_000:
        decimals = 1
    elif route_length >= 2000:
        decimals = 2
    return f"{metres / 1000:,.{decimals}f}"


def duration_in_words(seconds: float) -> str:
    """Such as "2 h 5 min", "3 min 20 s" or "12.5 s"."""
    hours, minutes = divmod(round(seconds / 60), 60)
    if hours:
        return f"{hours} h {minutes} min"
    if seconds < 60:
        return f"{seconds:.3g} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s"


def plain_number(value: float) -> str:
    """To three digits, or as a whole number from 100 up."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def length_in_words(metres: float) -> str:
    """In m, or in km from 10 km up."""
    return f"{plain_number(metres / 1000)} km" if metres >= 10_000 else f"{plain_number(metres)} m"


def area_in_words(square_metres: float) -> str:
    """In m2, or in km2 from 1 km2 up."""
    return f"{plain_number(square_metres / 1e6)} km2" if square_metres >= 1e6 else f"{plain_number(square_metres)} m2"


def colour_steps(peak: float, colours: int) -> list[float]:
    """The risk at which each colour after the first starts: 1, 3, 10, 30 and so on. The last holds the `peak`."""
    top = math.floor(2 * math.log10(peak or _PEAK_WITHOUT_RISK))  # in half decades
    steps = []
    for half_decades in range(top - colours + 2, top + 1):
        exponent, is_upper_half = divmod(half_decades, 2)
        digit = 3 if is_upper_half else 1
        steps.append(float(f"{digit}e{exponent}"))
    return steps

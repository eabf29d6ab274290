"""Numbers as people read them."""


def scientific(value: float, digits: int = 3) -> str:
    if not value:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def figures_apart(first: float, second: float) -> tuple[str, str]:
    """With the digits that it takes to tell them apart."""
    digits = next((n for n in range(3, 17) if scientific(first, n) != scientific(second, n)), 3)
    return scientific(first, digits), scientific(second, digits)


def percent(share: float) -> str:
    """Never rounds to all or nothing."""
    return "<0.1%" if 0 < share < 0.0005 else ">99.9%" if 0.9995 <= share < 1 else f"{share:.1%}"


def kilometres(metres: float, route_length: float) -> str:
    return f"{metres / 1000:,.{1 if route_length >= 20_000 else 2 if route_length >= 2000 else 3}f}"


def duration_in_words(seconds: float) -> str:
    minutes = round(seconds / 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60} min"
    return f"{round(seconds) // 60} min {round(seconds) % 60} s" if seconds >= 60 else f"{seconds:.3g} s"


def plain_number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def length_in_words(metres: float) -> str:
    return f"{plain_number(metres / 1000)} km" if metres >= 10_000 else f"{plain_number(metres)} m"


def area_in_words(square_metres: float) -> str:
    return f"{plain_number(square_metres / 1e6)} km2" if square_metres >= 1e6 else f"{plain_number(square_metres)} m2"

"""What `footprint`, `envelope` and `simulate` say, in the terminal and on a page."""

from dataclasses import dataclass

from groundrisk_cli.features.assess.text import Grid, Summary, flight_line, percent, sources

_IMPACT_FIGURES = {
    "distance_m": "Distance, m",
    "impact_speed": "Impact speed, m/s",
    "impact_angle": "Impact angle, degrees",
    "impact_energy_j": "Impact energy, J",
    "lethal_area_m2": "Lethal area, m2",
    "fatality_probability": "P(fatal) if struck",
}
FIT_NAMES = {"lognormal": "Log-normal", "skew_normal": "Skew-normal"}


@dataclass(frozen=True)
class Account:
    about: list[str]
    headline: str
    notes: list[str]
    grids: list[Grid]


def plain_number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def length(metres: float) -> str:
    return f"{plain_number(metres / 1000)} km" if metres >= 10_000 else f"{plain_number(metres)} m"


def area(square_metres: float) -> str:
    return f"{plain_number(square_metres / 1e6)} km2" if square_metres >= 1e6 else f"{plain_number(square_metres)} m2"


def of_footprint(summary: Summary) -> Account:
    state = (
        f"{summary['aircraft']} at {summary['time_s']:,.1f} s: {summary['lat']:.5f}, {summary['lon']:.5f}, "
        f"{summary['height_m']:,.0f} m up, {summary['speed']:.3g} m/s towards {summary['heading']:03.0f}"
    )
    regions = "; ".join(f"{level}% in {area(size)}" for level, size in summary["region_areas_m2"].items())
    rows = [
        [name, *(map(plain_number, summary[key].values()) if summary[key] else ["not known", "", "", ""])]
        for key, name in _IMPACT_FIGURES.items()
    ]
    grids = [Grid(["", "Mean", "5%", "50%", "95%"], rows, (0,))]
    fits = [
        [
            FIT_NAMES[name],
            ", ".join(f"{key} {value:.4g}" for key, value in fit.items() if "error" not in key),
            percent(fit["error"]),
            percent(fit["rms_error"]),
        ]
        for name, fit in summary["fits"].items()
        if fit
    ]
    grids += [Grid(["Fit of the distance", "Terms", "Largest error of the CDF", "RMS / peak"], fits, (0, 1))] * bool(
        fits
    )
    return Account(
        [state, *sources(summary)],
        f"{summary['event']} lands {plain_number(summary['mean_distance_m'])} m away on average",
        [f"Impacts: {regions}, on cells of {plain_number(summary['resolution']['cell_size'])} m."],
        grids,
    )


def of_envelope(summary: Summary) -> Account:
    return Account(
        [flight_line(summary), *sources(summary)],
        f"A glide can reach {area(summary['area_m2'])}, which holds {summary['people_exposed']:,.0f} people",
        [
            f"It reaches up to {plain_number(summary['half_width_m'])} m to the side of the track.",
            f"That allows for a glide ratio of {summary['glide_ratio']:.3g} and winds of up to "
            f"{summary['strongest_wind']:.3g} m/s: {100 * summary['confidence']:g}% of each.",
        ],
        [],
    )


def of_simulation(summary: Summary) -> Account:
    counts = (f"{summary[key]:,} {key.replace('_', ' ')}" for key in ("crashed", "diverged", "still_flying"))
    return Account(
        [flight_line(summary), *sources(summary)],
        f"{summary['model']} crashes {plain_number(summary['mean_distance_m'])} m away on average",
        [
            f"{summary['runs']:,} runs with seed {summary['seed']}: {', '.join(counts)}.",
            f"The furthest went {plain_number(summary['max_distance_m'])} m, and the mean impact speed is "
            f"{plain_number(summary['mean_impact_speed'])} m/s.",
        ],
        [],
    )

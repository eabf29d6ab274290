"""What `envelope` says."""

from groundrisk_cli.output.numbers import area, plain_number
from groundrisk_cli.output.overview import Account
from groundrisk_cli.output.sentences import flight_line, sources
from groundrisk_cli.summaries.parts import Summary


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

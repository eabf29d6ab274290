"""What `envelope` says."""

from groundrisk_cli.output.numbers import area_in_words, plain_number
from groundrisk_cli.output.overview import Overview
from groundrisk_cli.output.sentences import flight_line, source_lines
from groundrisk_cli.summaries.parts import Summary


def envelope_overview(summary: Summary) -> Overview:
    return Overview(
        [flight_line(summary), *source_lines(summary)],
        f"A glide can reach {area_in_words(summary['area_m2'])}, which holds {summary['people_exposed']:,.0f} people",
        [
            f"It reaches up to {plain_number(summary['half_width_m'])} m to the side of the track.",
            f"That allows for a glide ratio of {summary['glide_ratio']:.3g} and winds of up to "
            f"{summary['strongest_wind']:.3g} m/s: {100 * summary['confidence']:g}% of each.",
        ],
        [],
    )

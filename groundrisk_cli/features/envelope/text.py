"""What `envelope` says."""

from groundrisk_cli.features.envelope.result import EnvelopeSummary
from groundrisk_cli.output.numbers import area_in_words, plain_number
from groundrisk_cli.output.overview import Overview
from groundrisk_cli.output.sentences import flight_line, source_lines


def envelope_overview(summary: EnvelopeSummary) -> Overview:
    """The ground in reach and its people, with what was allowed for."""
    area = area_in_words(summary["area_m2"])
    return Overview(
        about=[flight_line(summary), *source_lines(summary)],
        headline=f"A glide can reach {area}, which holds {summary['people_exposed']:,.0f} people",
        notes=[
            f"It reaches up to {plain_number(summary['half_width_m'])} m to the side of the track.",
            f"That allows for a glide ratio of {summary['glide_ratio']:.3g} and winds of up to "
            f"{summary['strongest_wind']:.3g} m/s: {100 * summary['confidence']:g}% of each.",
        ],
        tables=[],
    )

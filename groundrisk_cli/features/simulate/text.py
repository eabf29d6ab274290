"""What `simulate` says."""

from groundrisk_cli.output.numbers import plain_number
from groundrisk_cli.output.overview import Overview
from groundrisk_cli.output.sentences import flight_line, source_lines
from groundrisk_cli.summaries.parts import Summary


def simulation_overview(summary: Summary) -> Overview:
    counts = (f"{summary[key]:,} {key.replace('_', ' ')}" for key in ("crashed", "diverged", "still_flying"))
    return Overview(
        [flight_line(summary), *source_lines(summary)],
        f"{summary['model']} crashes {plain_number(summary['mean_distance_m'])} m away on average",
        [
            f"{summary['runs']:,} runs with seed {summary['seed']}: {', '.join(counts)}.",
            f"The furthest went {plain_number(summary['max_distance_m'])} m, and the mean impact speed is "
            f"{plain_number(summary['mean_impact_speed'])} m/s.",
        ],
        [],
    )

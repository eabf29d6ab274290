"""What `simulate` says."""

from groundrisk_cli.features.simulate.result import SimulationSummary
from groundrisk_cli.output.numbers import plain_number
from groundrisk_cli.output.overview import Overview
from groundrisk_cli.output.sentences import flight_line, source_lines


def simulation_overview(summary: SimulationSummary) -> Overview:
    """How the runs ended, and how far and how fast the crashes were."""
    endings = (
        f"{summary['crashed']:,} crashed, {summary['diverged']:,} diverged, {summary['still_flying']:,} still flying"
    )
    return Overview(
        about=[flight_line(summary), *source_lines(summary)],
        headline=f"{summary['model']} crashes {plain_number(summary['mean_distance_m'])} m away on average",
        notes=[
            f"{summary['runs']:,} runs with seed {summary['seed']}: {endings}.",
            f"The furthest went {plain_number(summary['max_distance_m'])} m, and the mean impact speed is "
            f"{plain_number(summary['mean_impact_speed'])} m/s.",
        ],
        tables=[],
    )

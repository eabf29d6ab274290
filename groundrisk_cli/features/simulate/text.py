"""What `simulate` says."""

from groundrisk_cli.output.numbers import plain_number
from groundrisk_cli.output.overview import Account
from groundrisk_cli.output.sentences import flight_line, sources
from groundrisk_cli.summaries.parts import Summary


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

"""make bench: speed and memory on the reference mission, each as a ratio measured side by side.

A benchmark takes a folder to work in, and yields `Measurement`s. To run only some, give their names as arguments.
"""

import sys
import tempfile
from pathlib import Path

from tests.benchmarks import assessments, calculation, fine_data, populations, studies
from tests.benchmarks.measuring import MISSION

BENCHMARKS = (
    fine_data.fine_data,
    assessments.whole_process,
    calculation.against_plain_numpy,
    calculation.ballistic_descents,
    calculation.two_threads,
    assessments.ten_times_as_long,
    assessments.terrain_logs_and_surveys,
    populations.large_populations,
    assessments.envelopes_and_turns,
    studies.simulation,
    assessments.reports,
    assessments.a_long_loiter,
    studies.sweeps,
    studies.sora,
    studies.routing,
)


def table_row(measurement):
    target = f"{measurement.target} MISSED" if measurement.is_missed else measurement.target
    return f"| {measurement.name} | {measurement.value:.3g} | {target} | {measurement.detail} |"


def main():
    if not MISSION.exists():
        sys.exit("The benchmarks need the reference mission and its data in ../shared.")
    names = sys.argv[1:]
    chosen = [benchmark for benchmark in BENCHMARKS if not names or benchmark.__name__ in names]
    any_missed = False
    print("| Measure | Found | Target | |\n|---|--:|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for benchmark in chosen:
            for measurement in benchmark(Path(folder)):
                any_missed = any_missed or measurement.is_missed
                print(table_row(measurement), flush=True)
    sys.exit(1 if any_missed else 0)


if __name__ == "__main__":
    main()

"""The file that `simulate` writes beside its summary."""

from pathlib import Path

from groundrisk_cli.features.simulate.result import Simulation
from groundrisk_cli.output.csv_tables import rows_csv
from groundrisk_cli.output.staged_writes import Writers, text_file

_TABLE = "crashes.csv"
FILE_NAMES = (_TABLE,)


def simulation_files(result: Simulation) -> Writers:
    """The writer of each file, by its name."""
    return {_TABLE: text_file(rows_csv(result.rows))}


def files_to_protect(folder: Path, summary_file: str) -> list[Path]:
    """What must not be overwritten: a table with no summary beside it is the user's own, and may be of real crashes."""
    if (folder / summary_file).exists():
        return []
    return [folder / _TABLE]

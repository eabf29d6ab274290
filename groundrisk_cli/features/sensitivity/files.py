"""The files of `sensitivity`, beside its summary."""

from groundrisk_cli.features.sensitivity.page import sensitivity_page
from groundrisk_cli.features.sensitivity.result import SensitivityResult, SensitivitySummary, SobolIndices
from groundrisk_cli.output.csv_tables import rows_csv
from groundrisk_cli.output.staged_writes import Writers, text_file

_TABLE = "sensitivity.csv"
_PAGE = "sensitivity.html"
FILE_NAMES = (_TABLE, _PAGE)


def sensitivity_writers(result: SensitivityResult) -> Writers:
    """What writes each file, by its name."""
    return {
        _TABLE: text_file(rows_csv(_parameter_rows(result.summary))),
        _PAGE: text_file(sensitivity_page(result.summary, result.risk)),
    }


def _parameter_rows(summary: SensitivitySummary) -> list[dict[str, object]]:
    if summary["method"] == "elasticity":
        return [{"parameter": key, **elasticity} for key, elasticity in summary["parameters"].items()]
    return [_sobol_row(key, indices) for key, indices in summary["parameters"].items()]


def _sobol_row(key: str, indices: SobolIndices) -> dict[str, object]:
    """Each end of an interval has a column of its own."""
    unknown = (None, None)
    first_order_low, first_order_high = indices["first_order_interval"] or unknown
    total_order_low, total_order_high = indices["total_order_interval"] or unknown
    return {
        "parameter": key,
        "min": indices["min"],
        "max": indices["max"],
        "unit": indices["unit"],
        "first_order": indices["first_order"],
        "first_order_low": first_order_low,
        "first_order_high": first_order_high,
        "total_order": indices["total_order"],
        "total_order_low": total_order_low,
        "total_order_high": total_order_high,
    }

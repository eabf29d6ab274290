"""Sobol indices of inputs that are uniform within ranges, and the spread of the risk that they give."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

from groundrisk_cli.diagnostics.errors import Where, located
from groundrisk_cli.features.sweep.calculation import VERDICTS
from groundrisk_cli.features.sweep.planning import SweepPlan, plan, scaled_key
from groundrisk_cli.features.sweep.running import SweepResult
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.spec.limits import LIMITS
from groundrisk_cli.spec.variations import VARY, Cases, refuse_too_many, with_unit

Ranges = Mapping[str, tuple[float, float, str]]  # least, most and their unit
_IF_CHEAP, _USUALLY = 4096, 256  # samples
_RESAMPLES = 200


def sobol_plan(path: Path, overrides: Sequence[str], ranges: Ranges, samples: int | None, seed: int) -> SweepPlan:
    """Saltelli's design: two tables of samples, and the first again with each column from the second."""
    keys, where = list(ranges), Where(VARY)
    ends = [[with_unit((least, most)[end], unit) for least, most, unit in ranges.values()] for end in (0, 1)]
    at_the_ends = plan(path, overrides, Cases.listed(keys, ends, where))  # refuses a bad one in the user's own words
    is_cheap = len(at_the_ends.calculations) == 1 and all(scaled_key(key, keys) for key in keys)
    bits = ((samples or (_IF_CHEAP if is_cheap else _USUALLY)) - 1).bit_length()
    with located(Where("--samples")):
        refuse_too_many(2**bits * (len(keys) + 2))
    first, second = np.split(stats.qmc.Sobol(2 * len(keys), seed=seed).random_base2(bits), 2, axis=1)
    mixed = [np.where(np.arange(len(keys)) == column, second, first) for column in range(len(keys))]
    rows = [
        [
            with_unit(least + share * (most - least), unit)
            for share, (least, most, unit) in zip(row, ranges.values(), strict=True)
        ]
        for row in np.concatenate([first, second, *mixed]).tolist()
    ]
    return plan(path, overrides, Cases.listed(keys, rows, where))


def sobol_figures(outcome: SweepResult, ranges: Ranges, figure: str, seed: int) -> dict[str, Any]:
    """If a case failed, nothing is given: the cases that fail may be the worst ones."""
    risk = outcome.figure(figure).reshape(len(ranges) + 2, -1)
    samples, is_whole = risk.shape[1], bool(np.isfinite(risk).all())
    parameters: dict[str, dict[str, Any]] = {
        key: {"min": least, "max": most, "unit": unit} for key, (least, most, unit) in ranges.items()
    }
    varies = is_whole and np.ptp(risk[:2]) > 1e-9 * risk.max()
    if varies:
        scaled = risk / risk.max()

        def indices(rows: Ints) -> Floats:
            # SciPy fails on a lone input, so one with no effect is added.
            mixed = np.vstack([scaled[2:], scaled[:1]])[:, None, rows]
            tables = {"f_A": scaled[None, 0, rows], "f_B": scaled[None, 1, rows], "f_AB": mixed}
            found = stats.sobol_indices(func=tables, n=samples)
            return np.array([found.first_order, found.total_order])

        again = [indices(rows) for rows in np.random.default_rng(seed).integers(samples, size=(_RESAMPLES, samples))]
        values, (low, high) = indices(np.arange(samples)), np.quantile(again, [0.025, 0.975], axis=0)
    for column, each in enumerate(parameters.values()):
        for order, name in enumerate(("first_order", "total_order")):
            each[name] = float(values[order, column]) if varies else None
            each[f"{name}_interval"] = [float(low[order, column]), float(high[order, column])] if varies else None
    verdicts = outcome.verdicts[: 2 * samples]
    chances = {
        name: float(np.mean(verdicts[:, n] == VERDICTS.index("exceeded")))
        for n, name in enumerate(LIMITS)
        if verdicts[:, n].any()
    }
    spread = dict(zip(("p5", "p50", "p95"), np.quantile(risk[:2], [0.05, 0.5, 0.95]).tolist(), strict=True))
    return {
        "samples": samples,
        "seed": seed,
        "parameters": dict(sorted(parameters.items(), key=lambda pair: -(pair[1]["total_order"] or 0))),
        "risk": {"mean": float(risk[:2].mean()), **spread} if is_whole else None,
        "chance_of_exceeding": chances if is_whole else dict.fromkeys(chances),
    }

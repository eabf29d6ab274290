"""Results of the brute-force Monte Carlo, which are kept in true_risks.json because they take minutes to calculate.

Beside each result is that of a pilot run with few draws. The tests repeat the pilot run. So a change of a mission, of
its data or of the Monte Carlo shows, and the old result is not used. A change that none of those few draws meets does
not show: renew the result yourself after one.
"""

import json
from pathlib import Path

import numpy as np
import pytest

from tests.validation.brute_force import brute_force

TABLE = Path(__file__).with_suffix(".json")
PILOT_BITS = 12
SAME = 1e-7  # leaves room for the rounding of other processors and libraries


def true_risk(request, mission, event, bits, seeds=1):
    """Fatalities per flight hour of one event, for the test that `request` belongs to."""
    key = f"{request.node.name} {event}"
    recipe = {"bits": bits, "seeds": seeds}
    pilot = brute_force(mission, event, PILOT_BITS)
    assert pilot > 0, "a pilot run that strikes nobody would show no change"
    table = json.loads(TABLE.read_text(encoding="utf-8"))
    if request.config.getoption("--renew-true-risks"):
        risk = np.mean([brute_force(mission, event, bits, seed) for seed in range(seeds)])
        table[key] = recipe | {"pilot": pilot, "risk": risk}
        _write(table)
    stored = table.get(key, {})
    is_current = recipe.items() <= stored.items() and stored["pilot"] == pytest.approx(pilot, rel=SAME, abs=0)
    assert is_current, f"calculate it again: pytest --renew-true-risks '{request.node.nodeid}'"
    return stored["risk"]


def _write(table):
    """One line for each result, so that a diff shows which have changed."""
    lines = [f"  {json.dumps(key)}: {json.dumps(entry)}" for key, entry in sorted(table.items())]
    TABLE.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")

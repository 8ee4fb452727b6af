"""Planning where Numba cannot be installed."""

import subprocess
import sys
from pathlib import Path

from ovenplan.solvers.race import NO_NUMBA

SOLVE = """
import sys
sys.modules["numba"] = sys.modules["ortools"] = None
import ovenplan as op
result = op.solve(op.read(sys.argv[1]), time_limit=2)
print(result.status, *result.mishaps, sep="\\n")
"""


def test_the_shop_gets_a_plan_and_one_note():
    shop = Path(__file__).parents[2] / "examples" / "heat-treatment.xlsx"
    done = subprocess.run([sys.executable, "-c", SOLVE, shop], capture_output=True, text=True)
    lines = [line for line in done.stdout.splitlines() if "OR-Tools" not in line]
    assert lines == ["feasible", NO_NUMBA], done.stderr

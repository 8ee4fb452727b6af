"""CPU time and memory for writing a long plan in each format. All of the data is made up.

    python -m benchmarks.writing [LIST ...] [--formats .xlsx .html] [--against SRC] [--runs 3]

The plans are loaded by due date, so no search runs. Each file is written in a process of its own, and the
run of least time counts. The memory is what writing adds to the process's peak, on Linux. `--against` names
the `src` folder of another version, which is measured in turn with this one. It must unpickle our results.
"""

from __future__ import annotations

import argparse
import os
import pickle
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from datetime import datetime
from fractions import Fraction
from pathlib import Path
from zoneinfo import ZoneInfo

import ovenplan as op
from benchmarks import long_routes
from ovenplan.generate import random_problem
from ovenplan.solvers.dispatch import due_date_plan

MEASURE = """
import gc, io, pickle, sys, time
from rich.console import Console
from ovenplan import files, reports

def megabytes(key):
    return next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith(key)) >> 10

gc.set_threshold(100_000, 20, 100)  # As the command does.
result = pickle.load(open(sys.argv[1], "rb"))
open("/proc/self/clear_refs", "w").write("5")  # The peak starts again from here.
before, began = megabytes("VmRSS"), time.process_time()
if sys.argv[2] == "terminal":
    reports.terminal.print_result(result, Console(file=io.StringIO()))
else:
    reports.render(result, sys.argv[2])
print(time.process_time() - began, megabytes("VmHWM") - before)
"""


def dated_shop(orders: int) -> op.Problem:
    """Dates, quantities, masses, recipes and two columns of the planner's own, on six ovens."""
    rng, recipes = random.Random(0), ["Anneal", "Harden", "Nitride", "Temper"]
    jobs = [
        op.Job(
            f"WO-{number}",
            Fraction(rng.randint(8, 40), 4),
            due=18 + 24 * rng.randint(0, orders // 90),
            size=Fraction(rng.randint(5, 99), 10),
            quantity=rng.randint(1, 60),
            recipe=rng.choice(recipes),
            extra={"Customer": f"Customer {rng.randrange(40)}", "Part": f"P{rng.randrange(3000):05}"},
        )
        for number in range(orders)
    ]
    ovens = [op.Oven(f"F{number}", 1000, handling="0.25") for number in range(1, 7)]
    clock = op.Clock("h", datetime(2027, 3, 1, 6, tzinfo=ZoneInfo("Europe/Berlin")))
    return op.Problem(jobs, ovens, clock=clock, units={"size": "kg"})


LISTS: dict[str, Callable[[], op.Problem]] = {
    "plain-20000": lambda: random_problem(20_000),
    "dated-20000": lambda: dated_shop(20_000),
    "routes-5000x4": lambda: long_routes.shop(5000),
    "plain-200000": lambda: random_problem(200_000),
}


def by_due_date(problem: op.Problem) -> op.Result:
    plan = due_date_plan(problem)
    verdict = op.check(problem, plan)
    figures = {"objective": verdict.objective, "value": verdict.value, "lower_bound": 0, "seconds": 0}
    return op.Result(status="feasible", method="due-date loading", plan=plan, problem=problem, **figures)


def measure(saved: Path, suffix: str, source: Path) -> tuple[float, int]:
    command = [sys.executable, "-c", MEASURE, saved, suffix]
    seconds, megabytes = subprocess.check_output(
        command, env=os.environ | {"PYTHONPATH": str(source)}
    ).split()
    return float(seconds), int(megabytes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("lists", nargs="*", default=LISTS, metavar="LIST", help=", ".join(LISTS))
    parser.add_argument(
        "--formats", nargs="+", default=["terminal", ".json", ".csv", ".xlsx", ".html", ".svg"]
    )
    parser.add_argument("--against", type=Path)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    sources = [Path(op.__file__).parents[1], *filter(None, [options.against])]
    print(f"| List | {' | '.join(options.formats)} |\n|---|{'--:|' * len(options.formats)}")
    with tempfile.TemporaryDirectory() as folder:
        for name in options.lists:
            saved = Path(folder) / name
            saved.write_bytes(pickle.dumps(by_due_date(LISTS[name]())))
            cells = []
            for suffix in options.formats:
                runs = [[measure(saved, suffix, source) for source in sources] for _ in range(options.runs)]
                best = map(min, zip(*runs, strict=True))
                cells.append(" against ".join(f"{seconds:.2f} s, {added} MB" for seconds, added in best))
            print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()

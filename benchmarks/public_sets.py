"""Solve the public benchmark sets and print a Markdown table of gaps, records, proofs and bounds.

    python benchmarks/public_sets.py FOLDER [SET ...] [--time-limit 10] [--every 1] [--seeds 1]

FOLDER holds an index.csv with the columns set, file, options, best_known and peer_mean. Each file is
solved by the command, in a process of its own, and the saved plan is read back and checked again.
"""

from __future__ import annotations

import argparse
import csv
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import asdict, dataclass
from fractions import Fraction
from itertools import product
from pathlib import Path

import ovenplan as op
from ovenplan.files import Upload

SETS = [
    "osp1",
    "osp2",
    "osp3",
    "chiang",
    "queiroga",
    "daste",
    "osp-huge",
    "cjs-industry",
    "cjs-random",
    "fjsp",
]


@dataclass(frozen=True)
class Run:
    """One checked solve. Gaps are in percent."""

    set: str
    file: str
    seed: int
    time_limit: float
    value: float
    lower_bound: float
    gap: float | None
    peer_gap: float | None
    bound_gap: float
    proven: bool
    seconds: float
    megabytes: float


def percent_above(value: Fraction, base: Fraction, objective: str = "") -> float:
    """Divides by at least 100, since a lateness can be near zero or negative. A makespan cannot."""
    return float(100 * (value - base) / max(abs(base), 1 if objective == "makespan" else 100))


def index_rows(folder: Path, name: str, every: int, first: int = 0) -> list[dict[str, str]]:
    with (folder / "index.csv").open(newline="") as index:
        return [row for row in csv.DictReader(index) if row["set"] == name][first::every]


def read_row(folder: Path, row: dict[str, str]) -> tuple[op.Problem, str | None]:
    """The problem and the objective that a row of the index describes."""
    words = row["options"].split()
    flags = dict(zip(words[::2], words[1::2], strict=True))
    ovens = int(flags["--ovens"]) if "--ovens" in flags else None
    return op.read(folder / row["file"], capacity=flags.get("--capacity"), ovens=ovens), flags.get(
        "--objective"
    )


def _command(arguments: list[str]) -> tuple[bytes, float]:
    """The command's output and its peak memory in MB."""
    with tempfile.TemporaryFile() as errors:
        call = [sys.executable, "-m", "ovenplan", *arguments]
        with subprocess.Popen(call, stdout=subprocess.PIPE, stderr=errors) as process:
            output = process.stdout.read() if process.stdout else b""
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            errors.seek(0)
            raise SystemExit(f"{' '.join(arguments)} failed:\n{errors.read().decode()}")
    return output, usage.ru_maxrss / 1024


def solve_row(folder: Path, row: dict[str, str], time_limit: float, threads: int, seed: int) -> Run:
    arguments = ["solve", str(folder / row["file"]), *row["options"].split(), "--seed", str(seed), "--json"]
    began = time.perf_counter()
    output, megabytes = _command([*arguments, "--time-limit", str(time_limit), "--threads", str(threads)])
    seconds = time.perf_counter() - began
    result = json.loads(output, parse_float=Fraction)
    value, bound = result["value"], result["lower_bound"]
    problem, objective = read_row(folder, row)
    verdict = op.check(problem, op.read_plan(Upload("plan.json", output), problem), objective)
    best = Fraction(row["best_known"]) if row["best_known"] else None
    goal = str(problem.objective_for(objective))
    if not verdict.valid or verdict.value != value:
        raise SystemExit(f"{row['file']}: the plan is invalid, or its value is not {value}")
    if best is not None and bound > best:
        raise SystemExit(f"{row['file']}: the bound {bound} is above the published {best}")
    return Run(
        set=row["set"],
        file=row["file"],
        seed=seed,
        time_limit=time_limit,
        value=float(value),
        lower_bound=float(bound),
        gap=None if best is None else percent_above(value, best, goal),
        peer_gap=percent_above(Fraction(row["peer_mean"]), best) if best and row["peer_mean"] else None,
        bound_gap=abs(percent_above(bound, value, goal)),
        proven=result["status"] == "optimal",
        seconds=seconds,
        megabytes=megabytes,
    )


def _mean(gaps: list[float | None]) -> str:
    known = [gap for gap in gaps if gap is not None]
    return f"{statistics.mean(known):.2f}%" if known else ""


def _spreads(runs: list[Run]) -> list[float | None]:
    """For each file, how far its best and worst gap are apart."""
    files: dict[str, list[float]] = {}
    for run in runs:
        if run.gap is not None:
            files.setdefault(run.file, []).append(run.gap)
    return [max(gaps) - min(gaps) for gaps in files.values() if len(gaps) > 1]


def table_row(runs: list[Run]) -> str:
    gaps = [run.gap for run in runs if run.gap is not None]
    cells = [
        runs[0].set,
        len(runs),
        _mean([run.gap for run in runs]),
        _mean(_spreads(runs)),
        _mean([run.peer_gap for run in runs]),
        " / ".join(str(sum(map(test, gaps))) for test in ((0.0).__gt__, (0.0).__eq__, (0.0).__lt__)),
        sum(run.proven for run in runs),
        f"{statistics.median(run.bound_gap for run in runs):.2f}%",
        f"{max(run.seconds for run in runs):.1f} s",
        f"{max(run.megabytes for run in runs):.0f} MB",
    ]
    return "| " + " | ".join(map(str, cells)) + " |"


def _append(path: Path, run: Run) -> None:
    is_new = not path.exists()
    with path.open("a", newline="") as file:
        writer = csv.DictWriter(file, list(asdict(run)))
        if is_new:
            writer.writeheader()
        writer.writerow(asdict(run))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("sets", nargs="*", default=SETS)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--every", type=int, default=1, help="take every k-th file")
    parser.add_argument("--first", type=int, default=0, help="skip so many files of each set")
    parser.add_argument("--seeds", type=int, default=1, help="solve each file with so many seeds")
    parser.add_argument("--save", type=Path, help="append each run to this CSV file")
    options = parser.parse_args()
    print(
        "| Set | Runs | Mean gap | Mean spread | Published peer | Better / equal / worse | Proven "
        "| Median gap to bound | Longest run | Peak memory |"
    )
    print("|---" * 10 + "|")
    for name in options.sets:
        runs = []
        rows = index_rows(options.folder, name, options.every, options.first)
        for row, seed in product(rows, range(options.seeds)):
            runs.append(solve_row(options.folder, row, options.time_limit, options.threads, seed))
            if options.save:
                _append(options.save, runs[-1])
        if not runs:
            parser.error(f"the index has no files of a set named {name}")
        print(table_row(runs), flush=True)


if __name__ == "__main__":
    main()

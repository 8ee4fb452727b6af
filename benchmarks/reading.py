"""Time and memory for reading job lists of growing length. All of the data is made up.

export.csv is joined to a part master with a fifth as many rows.

python benchmarks/reading.py [ROWS ...]
"""

from __future__ import annotations

import io
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

from ovenplan import files
from ovenplan.files.output.workbook import writing

START = datetime(2027, 3, 1, 6)

# A process of its own for each file, so that the peak memory is that file's alone.
MEASURE = """
import sys, time
from ovenplan import files
began = time.process_time()
options = {"lookup": "parts.csv", "skip": "Status=done"} if "export" in sys.argv[1] else {}
start = None if "plain" in sys.argv[1] else "2027-03-01 06:00"
problem = files.read(sys.argv[1], capacity=20, start=start, **options)
seconds = time.process_time() - began
try:
    peak = next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM"))
except OSError:
    peak = 0
print(len(problem.jobs), seconds, int(peak) // 1024)
"""


def plain_csv(rows: int) -> bytes:
    rng = random.Random(0)
    lines = (
        f"J{n},{rng.randint(1, 100)},{rng.randint(1, 10**6)},{rng.randint(1, 99) / 100}\n"
        for n in range(rows)
    )
    return ("job,duration,due,weight\n" + "".join(lines)).encode()


def orders(rows: int) -> dict[str, list]:
    rng = random.Random(0)
    return {
        "Lot": [f"L-{n}" for n in range(rows)],
        "Customer": [rng.choice(["Müller", "Acme", "Søren"]) for _ in range(rows)],
        "Cycle time": [f"{rng.randint(1, 30)}:{rng.randint(0, 59):02}" for _ in range(rows)],
        "Due date": [START + timedelta(minutes=rng.randint(0, 10**6)) for _ in range(rows)],
        "Qty": [rng.randint(1, 20) for _ in range(rows)],
        "Family": [rng.choice("ABCDEF") for _ in range(rows)],
    }


def messy_csv(rows: int) -> bytes:
    columns = orders(rows)
    columns["Due date"] = [f"{due:%d.%m.%Y %H:%M}" for due in columns["Due date"]]
    lines = (";".join(map(str, row)) for row in zip(*columns.values(), strict=True))
    return "\r\n".join(["Open orders", "", ";".join(columns), *lines, "Total;;;;;"]).encode("cp1252")


def workbook(rows: int) -> bytes:
    stream = io.BytesIO()
    with writing(stream) as book:
        book.table("Orders", orders(rows))
    return stream.getvalue()


def export_csv(rows: int) -> bytes:
    """Orders without durations, for a fifth as many parts. The filter is tried on each, and keeps all."""
    rng = random.Random(0)
    lines = (
        f"{10**6 + n},{rng.randrange(rows // 5):010},{rng.randint(1, 20)},"
        f"{START + timedelta(days=rng.randint(0, 700)):%Y-%m-%d},{rng.choice(['Open', 'Released'])}\n"
        for n in range(rows)
    )
    return ("Prod. Order,Part,Order qty,Basic finish date,Status\n" + "".join(lines)).encode()


def parts_csv(rows: int) -> bytes:
    rng = random.Random(0)
    lines = (
        f"{n},Part {n},{rng.randint(1, 90)},{rng.choice(['H', 'MIN'])},{rng.randint(1, 99) / 100},"
        f"{rng.choice('ABCDEF')}\n"
        for n in range(rows // 5)
    )
    return ("Part,Description,Cycle time,Unit,Piece size,Recipe\n" + "".join(lines)).encode()


def problem_json(rows: int) -> bytes:
    return files.problem_json(files.read(files.Upload("jobs.csv", plain_csv(rows)), capacity=20)).encode()


KINDS: dict[str, Callable[[int], bytes]] = {
    "plain.csv": plain_csv,
    "messy.csv": messy_csv,
    "export.csv": export_csv,
    "dated.xlsx": workbook,
    "plain.json": problem_json,
}


def main() -> None:
    print("| File | Rows | CPU seconds | Peak MB (0 where unknown) |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for name, make in KINDS.items():
            for rows in map(int, sys.argv[1:] or ("10000", "100000")):
                (Path(folder) / name).write_bytes(make(rows))
                (Path(folder) / "parts.csv").write_bytes(parts_csv(rows))
                output = subprocess.check_output([sys.executable, "-c", MEASURE, name], cwd=folder, text=True)
                jobs, seconds, peak = output.split()
                print(f"| {name} | {int(jobs):,} | {float(seconds):.2f} | {peak} |", flush=True)


if __name__ == "__main__":
    main()

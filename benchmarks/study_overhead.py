"""What a study costs for each row besides the solve, and from that how many workers it can keep busy.

    python benchmarks/study_overhead.py [--rows 60] [--jobs 20,500,5000]

The rows run on a Dask cluster on loopback, with a time limit of 0. The workers are processes of their
own. This process is both the client and the scheduler, so its CPU time is all the work that more workers
do not share: laying out, sending, checking, saving and comparing the rows.
"""

import argparse
import logging
import pickle
import random
import tempfile
import time

from distributed import LocalCluster

from ovenplan import Job, Oven, Problem
from ovenplan.studies import compare

SECONDS_PER_ROW = 10


def made_up_list(jobs):
    chance = random.Random(jobs)
    listed = [
        Job(f"J{n}", chance.randint(1, 100), due=chance.randint(1, 5 * jobs), size=chance.randint(1, 4))
        for n in range(jobs)
    ]
    return Problem(listed, [Oven("1", 10)])


def measure(problem, rows, address):
    """This process's CPU seconds and the wall seconds, for each row of a grid."""
    grid = {"capacities": range(10, 10 + max(1, rows // 3)), "ovens": [1, 2, 3]}
    with tempfile.TemporaryDirectory() as folder:
        cpu, wall = time.process_time(), time.perf_counter()
        study = compare(problem, **grid, time_limit=0, cluster=address, save=folder)
        cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
    if not all(row.result and row.result.plan for row in study.rows):
        raise SystemExit(f"Not every row has a plan:\n{study}")
    return cpu / len(study.rows), wall / len(study.rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, default=60)
    parser.add_argument("--jobs", default="20,500,5000")
    arguments = parser.parse_args()
    quiet = {"dashboard_address": None, "silence_logs": logging.ERROR}
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", **quiet) as cluster:
        measure(made_up_list(20), 6, cluster.scheduler_address)  # Imports and compiling.
        print(
            "| Jobs | Sent per row | Serial CPU per row | Wall per row, 2 workers "
            f"| Workers kept busy at {SECONDS_PER_ROW} s a row |\n|---|---|---|---|---|"
        )
        for jobs in map(int, arguments.jobs.split(",")):
            problem = made_up_list(jobs)
            sent = len(pickle.dumps(problem))
            cpu, wall = measure(problem, arguments.rows, cluster.scheduler_address)
            print(
                f"| {jobs:,} | {sent / 1000:,.0f} kB | {cpu * 1000:.1f} ms | {wall * 1000:.1f} ms "
                f"| {SECONDS_PER_ROW / cpu:,.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()

"""Run PyJobShop. peers.py starts this in that package's Python.

It reads a problem as JSON from stdin, and writes each step's machine, start and end to the file named by
its argument. PyJobShop has no shared loads, so every step runs alone.
"""

import json
import sys
from itertools import pairwise, permutations
from pathlib import Path

from pyjobshop import Model, SolveStatus

WEIGHTS = {
    "makespan": "weight_makespan",
    "weighted-tardiness": "weight_total_tardiness",
    "weighted-completion": "weight_total_flow_time",  # The same but for a constant.
}


def main() -> None:
    given, model = json.load(sys.stdin), Model()
    machines = [model.add_machine() for _ in range(given["machines"])]
    users = [[] for _ in machines]
    for order in given["jobs"]:
        job = model.add_job(weight=order["weight"], release_date=order["release"], due_date=order["due"])
        tasks = [model.add_task(job) for _ in order["steps"]]
        for task, (family, modes) in zip(tasks, order["steps"], strict=True):
            for machine, duration in modes:
                model.add_mode(task, machines[machine], duration)
                users[machine].append((task, family))
        for before, after in pairwise(tasks):
            model.add_end_before_start(before, after)
    setups = {(before, after): time for before, after, time in given["setups"]}
    for machine, own in zip(machines, users, strict=True):
        for (before, one), (after, other) in permutations(own, 2):
            if time := setups.get((one, other)):
                model.add_setup_time(machine, before, after, time)
    model.set_objective(**{WEIGHTS[given["objective"]]: 1})
    result = model.solve(time_limit=given["seconds"], display=False, num_workers=given["threads"])
    runs = [[task.resources[0], task.start, task.end] for task in result.best.tasks]
    answer = {"runs": runs, "proven": result.status == SolveStatus.OPTIMAL}
    Path(sys.argv[1]).write_text(json.dumps(answer if runs else None), encoding="utf-8")


if __name__ == "__main__":
    main()

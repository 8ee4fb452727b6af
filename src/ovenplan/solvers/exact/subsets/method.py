"""Running the kernels in slices, and reading the plan back from its label."""

from __future__ import annotations

import numpy as np

from ovenplan.solvers import stopwatch
from ovenplan.solvers.exact.layout import Load, lay_out
from ovenplan.solvers.exact.subsets import kernels
from ovenplan.solvers.exact.subsets.estimate import NOTE
from ovenplan.solvers.exact.subsets.kernels import NONE, Memory
from ovenplan.solvers.exact.subsets.tables import MAX_BITS, MAX_MAGNITUDE, NEVER, Tables, tabulate
from ovenplan.solvers.instance import FixedBatch, Instance, Schedule
from ovenplan.solvers.race import Race
from ovenplan.solvers.rules import CORE, COUNT_TERMS, LOAD_RULES, MAY_WAIT, Scope

METHOD = "dynamic programming"
_SCOPE = Scope(CORE | COUNT_TERMS | LOAD_RULES | {MAY_WAIT}, magnitude=MAX_MAGNITUDE)
_MAX_LABELS = 3_000_000
_MAX_PARTS = 100_000
_SLICE_STEPS = 2_000_000
_FIRST_IMPRESSION = 0.3  # Seconds before the pace is taken to say anything.


def applies(instance: Instance) -> bool:
    """Whether the method is exact here. It cannot tell which of several ovens ends a split order."""
    parts = [instance.parts(job) for job in range(len(instance))]
    scattered = (job for job, count in enumerate(parts) if count > 1 and len(instance.allowed_ovens[job]) > 1)
    return (
        sum(parts) <= _MAX_PARTS
        and sum(count.bit_length() for count in parts) <= MAX_BITS
        and not any(
            instance.has_own_cost(j) or (instance.may_wait[j] and instance.has_maxima) for j in scattered
        )
        and _SCOPE.admits(instance)
    )


def solve(race: Race) -> bool:
    """Post the optimum and its proof, or give up. True means that no plan exists."""
    instance = race.instance
    tables = tabulate(instance)
    memory = _first_label(instance, tables)
    status, offered, began = memory.status[0], NONE, stopwatch.now()
    while not race.over():
        if (best := race.best) is not None:
            status["cutoff"] = min(int(status["cutoff"]), best.cost)
        kernels.grow(tables, memory, _SLICE_STEPS)
        if status["best"] != offered:
            offered = status["best"]
            race.offer(_schedule(instance, tables, memory), METHOD)
        if status["overrun"]:
            break
        if status["stage"] == len(memory.stages):
            if status["cutoff"] == NEVER:
                return True
            race.raise_bound(int(status["cutoff"]), METHOD)
            break
        spent, waiting = stopwatch.now() - began, int(status["waiting"])
        if spent > _FIRST_IMPRESSION and _too_slow(int(status["count"]), waiting, spent, race.seconds_left()):
            break
    return False


def _too_slow(made: int, waiting: int, spent: float, left: float) -> bool:
    # Later labels have fewer pieces left and grow faster, hence the allowance.
    return spent * waiting / max(1, made - waiting) > 10 * left


def _first_label(instance: Instance, tables: Tables) -> Memory:
    count, parts = len(tables.jobs), int(tables.jobs["parts"].sum())
    everything = int((tables.jobs["parts"] << tables.jobs["shift"]).sum())
    memory = Memory(
        labels=np.zeros(_MAX_LABELS, kernels.LABEL),
        buckets=np.zeros(1 << min(everything.bit_length() + 4, 21), np.int32),
        stages=np.zeros(parts + len(tables.fixed_batches) + len(tables.ovens), np.int32),
        status=np.zeros(1, kernels.STATUS),
        choices=np.zeros(parts + 2, kernels.CHOICE),
        pool=np.zeros(count + 1, np.int64),
        pool_load=np.zeros(count + 1, np.int64),
        notes=np.zeros(count, NOTE),
    )
    label, status = memory.labels[1], memory.status[0]
    label["left"], label["cost"], label["bound"] = everything, instance.constant, -NEVER
    label["free"], label["recipe"] = tables.ovens[0]["ready"], tables.ovens[0]["recipe"]
    label["lateness"] = tables.unset if instance.fixed_lateness is None else instance.fixed_lateness
    label["makespan"] = tables.unset if instance.fixed_makespan is None else instance.fixed_makespan
    memory.stages[0], status["count"], status["waiting"], status["cutoff"] = 1, 2, 1, NEVER
    return memory


def _schedule(instance: Instance, tables: Tables, memory: Memory) -> Schedule:
    lanes: list[list[Load | FixedBatch]] = [[] for _ in instance.ovens]
    label = memory.labels[memory.status[0]["best"]]
    while label["parent"] != NONE:
        parent, oven = memory.labels[label["parent"]], int(label["oven"])
        if batch := int(parent["left"] - label["left"]):
            rows = tables.jobs[["number", "parts", "shift", "mask"]].tolist()
            load = {
                job: ((batch & mask) >> shift) * instance.quantity[job] // parts
                for job, parts, shift, mask in rows
                if batch & mask
            }
            lanes[oven].insert(0, load)
        elif parent["oven"] == oven:
            lanes[oven].insert(0, instance.ovens[oven].fixed_batches[parent["passed"]])
        label = parent
    schedule = lay_out(instance, lanes)
    if schedule is None:
        raise RuntimeError(f"Fault in ovenplan: {METHOD} made batches that cannot be run.")
    return schedule

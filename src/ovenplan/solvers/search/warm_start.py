"""A saved plan as a start for the search: what still holds is kept, and the rest is slotted in."""

from __future__ import annotations

from ovenplan import model
from ovenplan.solvers.dispatch import batches_alone
from ovenplan.solvers.instance import Batch, Instance
from ovenplan.solvers.loading import Load


def mended(instance: Instance, plan: model.Plan) -> list[Batch]:
    """Batches that hold all that may not wait, and keep the rules on sharing. Times only give their order."""
    mender = _Mender(instance)
    fixed = {(batch.oven, batch.start, batch.end, frozenset(batch.jobs)) for batch in instance.problem.fixed}
    free = (b for b in plan.batches if (b.oven, b.start, b.end, frozenset(b.jobs)) not in fixed)
    schedule = [kept for batch in free if (kept := mender.what_holds(batch))]
    last = max((batch.end for batch in schedule), default=0)
    for job, pieces in enumerate(mender.left):
        if instance.may_wait[job]:
            continue
        wanted = min(date for date in (instance.due[job], instance.latest_end(job), last) if date is not None)
        schedule += batches_alone(
            instance, job, pieces, max(instance.release[job], wanted - instance.duration[job])
        )
    return schedule


class _Mender:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.left = list(instance.quantity)
        self.job_index = {key: job for job, key in enumerate(zip(instance.names, instance.step, strict=True))}
        self.oven_index = {oven.name: oven_index for oven_index, oven in enumerate(instance.ovens)}

    def what_holds(self, batch: model.Batch) -> Batch | None:
        data, oven = self.instance, self.oven_index.get(batch.oven)
        if oven is None:
            return None
        load = Load(data, oven)
        for name in batch.jobs:
            job = self.job_index.get((name, batch.steps.get(name)))
            if job is not None and job not in load.held:
                wanted = self.left[job]
                if data.splittable[job]:
                    wanted = min(wanted, batch.pieces.get(name, wanted))
                if pieces := load.fitting(job, wanted):
                    load.add(job, pieces)
                    self.left[job] -= pieces
        return load.batch(batch.start // data.tick, batch.end // data.tick) if load.held else None

"""A saved plan as a start for the search: what still holds is kept, and the rest is slotted in."""

from __future__ import annotations

from ovenplan import model
from ovenplan.solvers.dispatch import batches_alone
from ovenplan.solvers.instance import Batch, Instance, tighter_limit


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
        wanted = min(date for date in (instance.due[job], instance.deadline[job], last) if date is not None)
        schedule += batches_alone(
            instance, job, pieces, max(instance.release[job], wanted - instance.duration[job])
        )
    return schedule


class _Mender:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.left = list(instance.quantity)
        self.job_index = {name: job for job, name in enumerate(instance.names)}
        self.oven_index = {oven.name: oven_index for oven_index, oven in enumerate(instance.ovens)}

    def what_holds(self, batch: model.Batch) -> Batch | None:
        data, oven = self.instance, self.oven_index.get(batch.oven)
        if oven is None:
            return None
        held: dict[int, int] = {}
        room, duration, limit, recipe = data.ovens[oven].capacity, 0, None, None
        for name in batch.jobs:
            job = self.job_index.get(name)
            if (
                job is None
                or job in held
                or oven not in data.allowed_ovens[job]
                or recipe not in (None, data.recipe[job])
            ):
                continue
            pieces = min(self.left[job], room // data.size[job])
            if data.splittable[job]:
                pieces = min(pieces, batch.pieces.get(name, pieces))
            elif pieces < data.quantity[job]:
                continue
            longer = max(duration, data.duration[job])
            tighter = tighter_limit(limit, data.max_duration[job])
            if pieces and (tighter is None or longer <= tighter):
                held[job], duration, limit, recipe = pieces, longer, tighter, data.recipe[job]
                room -= pieces * data.size[job]
                self.left[job] -= pieces
        start, end = batch.start // data.tick, batch.end // data.tick
        return Batch(oven, start, end, list(held), list(held.values())) if held else None

"""The search for broken cuts. It only picks them, so floating point will do."""

from __future__ import annotations

import numpy as np

from ovenplan.solvers.bounds.kernels.tables import Array
from ovenplan.solvers.jit import inline, lean_kernel


@lean_kernel
def most_broken(
    inside: Array,
    batches: Array,
    done: Array,
    order: Array,
    loads: Array,
    rooms: Array,
    late: Array,
    found: Array,
) -> None:
    """For each class of jobs, the date, number of jobs and divisor of the cut that is broken most."""
    for index in range(len(inside)):
        best = found[index]
        for date in range(len(done)):
            total, count = 0.0, 0
            for place in range(len(loads)):
                job = order[date, place]
                if done[date, job] < 0.05:
                    break
                if not inside[index, job]:
                    continue
                total += loads[job]
                if done[date, job] < 0.995:
                    late[count] = job
                    count += 1
                for kind in range(len(rooms)):
                    divisor = rooms[kind]
                    whole = np.ceil(total / divisor - 1e-9)
                    rest, breach = total - (whole - 1) * divisor, whole
                    for other in range(len(rooms)):
                        breach -= (
                            min(whole, _rounded(rooms[other], divisor, rest)) * batches[index, date, other]
                        )
                    for other in range(count):
                        if breach <= best.breach:
                            break
                        breach -= min(whole, _rounded(loads[late[other]], divisor, rest)) * (
                            1 - done[date, late[other]]
                        )
                    if breach > best.breach:
                        best.breach, best.date, best.jobs, best.kind = breach, date, place + 1, kind


@inline
def _rounded(size: float, divisor: float, rest: float) -> float:
    whole: float = np.floor(size / divisor)
    return whole + min(1.0, (size - whole * divisor) / rest)

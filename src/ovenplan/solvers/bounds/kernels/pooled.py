"""Where each job would rather run, if oven time had a price in each slot."""

from __future__ import annotations

from ovenplan.solvers.bounds.kernels.knapsack import cost_at
from ovenplan.solvers.bounds.kernels.tables import Array
from ovenplan.solvers.jit import lean_kernel


@lean_kernel
def cheapest_slots(jobs: Array, energy: Array, rents: Array, demand: Array) -> float:
    """The sum of each job's least cost and rent. Adds its energy to the `demand` of the slot it takes."""
    total = 0.0
    for index in range(len(jobs)):
        job = jobs[index]
        least, chosen = float(job.untimed), -1
        for slot in range(job.release, len(rents)):
            cost = cost_at(job, slot)
            if cost >= least:
                break
            if cost + energy[index] * rents[slot] < least:
                least, chosen = cost + energy[index] * rents[slot], slot
        total += least
        if chosen >= 0:
            demand[chosen] += energy[index]
    return total

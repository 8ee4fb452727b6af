"""The quick bound: each term of the objective on its own."""

from __future__ import annotations

from typing import NamedTuple

from ovenplan.solvers.bounds import counting, energy
from ovenplan.solvers.bounds.facts import Facts
from ovenplan.solvers.instance import Instance


class Floors(NamedTuple):
    """Lower bounds on the parts of a cost. Each can be raised without regard to the others."""

    jobs: int  # What the jobs cost by their finishing times.
    batches: int  # Their number, run time, changeovers and splits.
    summed: int  # Those two together.
    lateness: int  # In ticks.
    makespan: int

    def moved(self, cost: int) -> Floors:
        """With so much more counted among the jobs' costs."""
        return self._replace(jobs=self.jobs + cost, summed=self.summed + cost)

    def beyond_sums(self, instance: Instance) -> int:
        """The bound on everything but jobs and batches."""
        greatest = instance.lateness_rate * self.lateness + instance.makespan_rate * self.makespan
        return instance.constant + greatest

    def total(self, instance: Instance) -> int:
        """The bound on the whole cost."""
        return max(self.summed, self.jobs + self.batches) + self.beyond_sums(instance)


def floors(facts: Facts) -> Floors:
    """Bound the terms that the objective has."""
    data = facts.instance
    lateness = energy.greatest_lateness(facts, data.due) if data.lateness_rate else None
    makespan = energy.greatest_lateness(facts, facts.makespan_dates) if data.makespan_rate else None
    jobs, batches = _job_costs(facts), _batch_costs(facts) if facts.has_batch_costs else 0
    if data.split_rate:
        batches += data.split_rate * counting.splits_needed(facts)
    return Floors(
        jobs,
        batches,
        jobs + batches,
        _greater(lateness, data.fixed_lateness),
        _greater(makespan, data.fixed_makespan),
    )


def _job_costs(facts: Facts) -> int:
    data, total = facts.instance, 0
    if any(data.tardy_rate):
        total += energy.weighted_delay(facts, data.tardy_rate, data.due)
    if any(data.finish_rate):
        total += energy.weighted_delay(facts, data.finish_rate, [facts.begin] * len(data))
        total += facts.begin * sum(data.finish_rate)
    if any(data.late_cost):
        total += energy.late_costs(facts)
    return total


def _batch_costs(facts: Facts) -> int:
    data = facts.instance
    counts, run_time = counting.batches_needed(facts, range(len(data)))
    total = data.run_rate * run_time + data.batch_rate * sum(counts.values())
    if any(oven.changeovers for oven in data.ovens):
        total += counting.entry_costs(facts, counts) + counting.first_entry_costs(facts)
    return total


def _greater(planned: int | None, fixed: int | None) -> int:
    return max((value for value in (planned, fixed) if value is not None), default=0)

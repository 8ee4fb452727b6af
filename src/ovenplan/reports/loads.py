"""A plan as every report shows it: numbered batches, with their fill and their late jobs."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ovenplan.model import Batch, InputError, Job, Result
from ovenplan.model.fullness import fullness
from ovenplan.model.limit import Fill
from ovenplan.model.load_rules import LoadRules
from ovenplan.model.measures import Measures, PlacedBatch
from ovenplan.model.numbers import Number


@dataclass(frozen=True)
class Load:
    """A batch in its place. Batches are numbered from 1 in the order of `Plan.batches`."""

    number: int
    placed: PlacedBatch
    fixed: str
    """Why the batch cannot move: it is "done", "running" or "fixed"; empty if it can."""
    rules: LoadRules

    @property
    def batch(self) -> Batch:
        return self.placed.batch

    @cached_property
    def size(self) -> Number:
        """The room that the batch takes."""
        return self.placed.load

    @cached_property
    def fills(self) -> list[Fill]:
        """How much of each of the oven's limits the batch uses."""
        return list(self.rules.fills(self.batch.oven, self.placed.held)) if self.rules.columns else []

    @cached_property
    def fill(self) -> Number:
        """The share of the oven that the batch takes, by the tightest of its capacity and totals."""
        return fullness(self.placed, self.fills)

    @property
    def begin(self) -> Number:
        """When the changeover begins, or else the handling, or else the batch."""
        return self.batch.start - self.placed.lead_time

    def durations(self, job: Job) -> tuple[Number, Number | None]:
        """The least and the most time of one of its jobs in this oven."""
        return self.rules.durations(job, self.batch.oven)

    @cached_property
    def late(self) -> dict[str, Number]:
        """The jobs that this batch brings out after their due date, and by how much."""
        end = self.batch.end
        return {job.name: end - job.due for job in self.placed.jobs if job.due is not None and end > job.due}

    @property
    def wait(self) -> Number:
        """How long the batch stays in, done, until staff return."""
        return self.batch.end - self.batch.start - self.placed.run_time

    def pieces(self, job: Job) -> str:
        """Such as "40", or "40 of 100" for part of an order."""
        held = self.batch.pieces_of(job)
        return str(held) if held == job.quantity else f"{held} of {job.quantity}"


class Layout:
    """The loads of a result. Its plan may have been edited by hand, and may break rules."""

    def __init__(self, result: Result) -> None:
        if not isinstance(result, Result):
            raise InputError(f"Expected the Result of a solve, not a {type(result).__name__}.")
        if result.plan is None:
            raise InputError(f"There is no plan to show. {' '.join(result.reasons)}".strip())
        self.result, self.plan, self.problem = result, result.plan, result.problem
        self.clock = result.problem.clock
        self.measures = Measures(self.problem, self.plan)

    @cached_property
    def by_oven(self) -> dict[str, list[Load]]:
        """The loads of every oven, in order of time."""
        numbers = {id(batch): number for number, batch in enumerate(self.plan.batches, 1)}
        fixed = {_place(batch) for batch in self.problem.fixed}
        ovens: dict[str, list[Load]] = {oven.name: [] for oven in self.problem.ovens}
        for placed in self.measures.placed:
            is_fixed = bool(fixed) and _place(placed.batch) in fixed
            state = _state(placed.batch, self.problem.start) if is_fixed else ""
            ovens[placed.oven.name].append(
                Load(numbers[id(placed.batch)], placed, state, self.problem.load_rules)
            )
        return ovens

    @cached_property
    def loads(self) -> list[Load]:
        """All loads, by number."""
        return sorted((load for loads in self.by_oven.values() for load in loads), key=lambda x: x.number)


def _state(batch: Batch, now: Number) -> str:
    if batch.start >= now:
        return "fixed"
    return "done" if batch.end <= now else "running"


def _place(batch: Batch) -> object:
    return batch.oven, batch.start, batch.end, frozenset(batch.jobs)

"""What the checker reports."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from ovenplan.model.plan import Batch
from ovenplan.model.problem import Problem

Fault: TypeAlias = tuple[str, str, tuple[str, ...]]
"""A batch's broken rule, what is wrong, and the jobs concerned."""


@dataclass(frozen=True, slots=True)
class Violation:
    """One broken rule: its short name, a sentence, and the batch and jobs concerned."""

    rule: str
    message: str
    batch: Batch | None = None
    jobs: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.message


def about(problem: Problem, batch: Batch, fault: Fault) -> Violation:
    """The fault as a sentence about its batch."""
    rule, words, jobs = fault
    where = f'The batch at {problem.clock.show(batch.start)} on oven "{batch.oven}"'
    return Violation(rule, f"{where} {words}.", batch, jobs)

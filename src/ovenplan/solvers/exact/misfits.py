"""Why no oven holds a job, in the planner's words."""

from __future__ import annotations

from ovenplan.model import Job, Problem
from ovenplan.model.names import listing
from ovenplan.model.numbers import show


def why_no_oven(problem: Problem, job: Job) -> str:
    """What keeps even one piece of a job without steps out of every oven, to follow its name."""
    rules = problem.load_rules
    allowed = [oven for oven in problem.ovens if job.allows(oven.name)]
    if not allowed:
        return "is allowed in no oven"
    running = [oven for oven in allowed if rules.runs(job.recipe, oven.name)]
    if not running:
        names = listing(oven.name for oven in allowed)
        return f'has the recipe "{job.recipe}", which none of the ovens that it may use runs: {names}'
    if job.size > (largest := max(oven.capacity for oven in running)):
        return f"fits no oven: its size is {show(job.size)}, but its ovens hold at most {show(largest)}"
    ovens_by_bar: dict[str, list[str]] = {}
    for oven in running:
        bars = [
            f'one piece has {show(amount)} in "{column}", over the limit of {show(most)}'
            for column, _, amount, most in rules.fills(oven.name, [(job, 1)])
            if amount > most
        ]
        if job.size > oven.capacity:
            bars.append(f"its size is {show(job.size)}, over the capacity of {show(oven.capacity)}")
        ovens_by_bar.setdefault(bars[0] if bars else "it needs longer than it may stay", []).append(oven.name)
    return "fits no oven: " + "; ".join(f"in {listing(ovens)} {bar}" for bar, ovens in ovens_by_bar.items())

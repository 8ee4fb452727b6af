"""`method="paper"`: the printed recurrence for the objective, or a refusal that says why."""

from __future__ import annotations

from ovenplan.model import InputError
from ovenplan.solvers.agreeable import paper
from ovenplan.solvers.agreeable.case import Case, OutsideCaseError, full_batches, recognise
from ovenplan.solvers.agreeable.engine import GiveUpError
from ovenplan.solvers.race import Race

_RECURRENCES = {
    "tardiness": (paper.total_tardiness, "the paper's tardiness recurrence"),
    "late jobs": (paper.weighted_tardy_jobs, "the paper's late-jobs recurrence"),
}


def solve_as_published(race: Race) -> None:
    """Run the paper's recurrence as printed. Raises InputError, saying why, where it does not apply."""
    try:
        case = recognise(race.instance)
        _check_conditions(case)
    except OutsideCaseError as need:
        raise InputError(f'The paper\'s method needs {need}. The method "auto" has no such limit.') from None
    recurrence, method = _RECURRENCES[case.goal]
    try:
        value, batches = recurrence(race, case) if len(case) else (0, [])
    except GiveUpError:
        value, batches = 0, full_batches(len(case), case.capacity)
        method = f"full batches in order; {method} did not finish"
    case.offer(race, batches, method)
    case.prove(race, value, method)


def _check_conditions(case: Case) -> None:
    instance = case.instance
    if case.goal not in _RECURRENCES or any(instance.finish_rate):
        raise OutsideCaseError(f"tardiness or late jobs as the objective, not {instance.objective}")
    if (job := case.disagreement()) is not None:
        raise OutsideCaseError(
            f"an agreeable list, in which a longer job is never due earlier, but {_two_jobs(case, job)}"
        )
    if case.goal == "tardiness" and len(case):
        if case.capacity != min(2, len(instance)):
            raise OutsideCaseError("an oven with a capacity of exactly 2 jobs for tardiness")
        if (job := case.slack_fall()) is not None:
            raise OutsideCaseError(
                "its slack condition for tardiness, that a longer job never has less slack "
                f"(due date less duration), but {_two_jobs(case, job)}"
            )
    steps, cells = paper.size(case)
    if steps > paper.MAX_STEPS or cells > paper.MAX_CELLS:
        raise OutsideCaseError(
            f"a smaller list or a coarser unit of time. Its table has jobs × capacity × total duration = "
            f"{cells:,} cells and is filled once for each job, in {steps:,} steps; "
            f"the limits are {paper.MAX_CELLS:,} cells and {paper.MAX_STEPS:,} steps"
        )


def _two_jobs(case: Case, first: int) -> str:
    problem = case.instance.problem
    jobs = (problem.job_named[case.instance.names[job]] for job in case.jobs[first : first + 2])
    return " and ".join(
        f'job "{job.name}" takes {problem.clock.show_length(problem.load_rules.shortest(job))} '
        f"and is due at {problem.clock.show(job.due or 0)}"
        for job in jobs
    )

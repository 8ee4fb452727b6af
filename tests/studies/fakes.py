"""Executors that answer at once, so that a test decides how good each row's plan and bound are."""

from concurrent.futures import Executor, Future

from ovenplan import Job, Oven, Problem, check
from ovenplan.studies.tasks import Answer
from tests.brute_force import best_plan

# The least tardiness is 12, 4 and 0 at capacities 1, 2 and 3, and 4 on two ovens of capacity 1.
THREE_JOBS = Problem([Job(name, 4, due=4) for name in "ABC"], [Oven("1", 1)])


def answer(task, plan, bound):
    if plan is None:
        return Answer("unknown", None, None, "by hand", 0.25, None, ())
    value = check(task.problem, plan, task.objective).value
    return Answer("optimal" if bound == value else "feasible", value, bound, "by hand", 0.25, plan, ())


def exact(task):
    plan = best_plan(task.problem, task.objective)
    if plan is None:
        return Answer("infeasible", None, None, "by hand", 0.25, None, ("It cannot be done.",))
    verdict = check(task.problem, plan, task.objective)
    return answer(task, plan, verdict.value)._replace(proven=("waiting",) if verdict.waiting else ())


class Scripted(Executor):
    def __init__(self, solver=exact):
        self.solver, self.tasks = solver, []

    def submit(self, _, task):
        self.tasks.append(task)
        future = Future()
        try:
            future.set_result(self.solver(task))
        except Exception as error:
            future.set_exception(error)
        return future


def values(study):
    return [row.result and row.result.value for row in study.rows]

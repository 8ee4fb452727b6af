from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ovenplan.model import Job, Objective, Oven, Problem, Step, check
from ovenplan.solvers import bounds
from ovenplan.solvers.bounds import earliest_finishes, quick, tighten
from ovenplan.solvers.exact import route_model
from ovenplan.solvers.scaling import to_instance
from tests.brute_force import best_plan
from tests.solvers.bounds.test_quick import bound
from tests.solvers.exact.support import race_for
from tests.strategies import LOAD_RULES, RULES, objectives, problems


def line(name, *steps, **fields):
    return Job(name, steps=[Step(None, duration, ovens=list(ovens)) for ovens, duration in steps], **fields)


@settings(max_examples=60)
@given(problems(3, max_ovens=3, rules=RULES + LOAD_RULES, always=["routes"]), objectives(), st.booleans())
def test_no_bound_is_above_the_optimum(problem, objective, with_plan):
    plan, race = best_plan(problem, objective), race_for(problem, objective)
    instance, floor = race.instance, quick(race.instance)
    assume(plan is not None)
    if with_plan:
        route_model.solve(solved := race_for(problem, objective))
        race.offer(solved.best.schedule, solved.best.method)
    tighten(race)
    assert floor <= race.bound <= check(problem, plan, objective).value / instance.cost_unit
    for name, step, soonest in zip(instance.names, instance.step, earliest_finishes(instance), strict=True):
        ends = (batch.end for batch in plan.batches if name in batch.jobs and batch.steps.get(name) == step)
        assert soonest * instance.tick <= max(ends)


def test_an_order_alone_is_held_back_to_where_its_waits_can_be_kept():
    job = Job("A", steps=[Step(None, 4, ovens=["H"]), Step(None, 2, ovens=["T"], min_wait=1, max_wait=2)])
    ovens = [Oven("H", 1, windows=[(0, 5), (20, 30)]), Oven("T", 1, windows=[(10, 15), (22, 40)])]
    assert earliest_finishes(to_instance(Problem([job], ovens), Objective("makespan"))) == [24, 27]


def test_the_busiest_oven_counts_with_the_time_before_and_after_it():
    jobs = [line(f"J{n}", ("A", 1), ("B", 5), ("C", 2), due=8) for n in range(4)]
    ovens = [Oven(name, 1) for name in "ABC"]
    assert bound(jobs, ovens, "makespan") == 1 + 4 * 5 + 2
    assert bound(jobs, ovens, "tardiness") == 5 + 10 + 15


def test_work_is_shared_over_ovens_that_overlap():
    jobs = [line(f"J{n}", ("AB", 3), ("BC", 3)) for n in range(6)]
    assert bound(jobs, [Oven(name, 1) for name in "ABCD"], "makespan") == 6 * 6 // 3


def test_a_queue_that_builds_up_as_orders_come_is_counted():
    """An order comes every 4 and needs 5, so the n-th is n late. Smith's order sees none of that."""
    jobs = [line(f"J{n}", ("A", 5), ("B", 2), release=4 * n + 1, due=4 * n + 8) for n in range(400)]
    jobs.append(line("early", ("A", 1), ("B", 1), release=-2000))
    least = sum(range(400))
    assert 0.85 * least < bound(jobs, [Oven("A", 1), Oven("B", 1)], "tardiness", start=-2000) <= least


def test_each_order_of_a_long_list_meets_the_calendars(monkeypatch):
    monkeypatch.setattr(bounds, "LOOKUPS", 10)
    jobs = [line(f"J{n}", ("AB", 3), ("C", 3), release=24 * n + 4, due=24 * n + 10) for n in range(50)]
    shifts = [(24 * day, 24 * day + 8) for day in range(60)]
    problem = Problem(jobs, [Oven(name, 1, staffed=shifts) for name in "ABC"])
    tighten(race := race_for(problem, "tardiness"))
    assert race.instance.value(race.bound) == 50 * 14

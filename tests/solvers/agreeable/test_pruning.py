"""Each rule that prunes, alone, against brute force: on lists whose best plans hold batches back."""

from functools import cache
from random import Random

import pytest

from ovenplan.solvers.agreeable import floor, in_order, queue_nodes, queue_search, solve_as_published
from ovenplan.solvers.agreeable.case import Case
from ovenplan.solvers.agreeable.engine import Engine
from ovenplan.solvers.agreeable.tardy_jobs import tardy_jobs
from tests.solvers.agreeable.lists import JobList, optimum, race_for, tardiness_of, value_and_bound

RULES = {
    "should_overtake": queue_search,
    "should_merge": queue_search,
    "should_recut": queue_search,
    "first_top_to_follow": queue_search,
    "should_unnest": queue_nodes,
    "dominates": queue_search,
    "floor_at": queue_search,
    "least_charge": queue_search,
}
FAMILIES = ["spread dues", "ties", "all dues equal"]
NO_WIDTH = 10**9


def prepared(jobs):
    race = race_for(jobs.problem(), "tardiness")
    places, ones = list(range(len(jobs.dues))), [1] * len(jobs.dues)
    case = Case(race.instance, "tardiness", jobs.capacity, 0, 1, 0, places, jobs.durations, jobs.dues, ones)
    engine = Engine(race, 0, worth_compiling=False)
    return engine, tardy_jobs(engine, case)


def random_list(random, family, slack):
    capacity = 2 if slack else random.randint(2, 4)
    size = random.randint(capacity + 1, 7)
    pool = [1 + int(30 * random.random() ** 2) for _ in range(3 if family == "ties" else 50)]
    durations = sorted(random.choices(pool, k=size))
    first = random.randint(0, durations[-1] // 2 if slack else 3 * durations[-1] // 2)
    spread = {"spread dues": durations[-1] // 4, "ties": 2, "all dues equal": 0}[family]
    dues = sorted(first + random.randint(0, spread) for _ in durations)
    dues = [due + time if slack else max(due, time) for due, time in zip(dues, durations, strict=True)]
    return JobList(tuple(durations), tuple(dues), capacity)


def crowded_list(random, family):
    """A full batch of long jobs is due about when it can be done, so that several short batches wait."""
    capacity = random.randint(3, 4)
    pool = [1 + int(25 * random.random() ** 2) for _ in range(3 if family == "ties" else 50)]
    durations = sorted(random.choices(pool, k=8 - capacity)) + [30] * capacity
    spread = {"spread dues": 12, "ties": 2, "all dues equal": 0}[family]
    return JobList(
        tuple(durations), tuple(sorted(30 + random.randint(0, spread) for _ in durations)), capacity
    )


def best_in_order(jobs, first=0, time=0):
    values = []
    for end in range(first + 1, min(first + jobs.capacity, len(jobs.dues)) + 1):
        done = time + jobs.durations[end - 1]
        values.append(
            sum(max(0, done - due) for due in jobs.dues[first:end]) + best_in_order(jobs, end, done)
        )
    return min(values, default=0)


@cache
def lists_that_defer(family, slack=False):
    """Seeded lists, with their optimum, for which no plan in order is best."""
    random, found = Random(family), []
    while len(found) < (10 if slack else 28):
        crowded = len(found) >= 16
        jobs = crowded_list(random, family) if crowded else random_list(random, family, slack)
        if (best := optimum(jobs, "tardiness")) < best_in_order(jobs):
            found.append((jobs, best))
    return found


def switched_off(rule):
    return (lambda jobs, queue, stage: stage.top) if rule == "first_top_to_follow" else (lambda *_: 0)


def only(monkeypatch, rule):
    """Switch the other rules off; returns a list that notes whether each use of this one had an effect."""
    effects, original = [], getattr(RULES[rule], rule)

    def watched(*given):
        answer = original(*given)
        effects.append(answer != switched_off(rule)(*given))
        return answer

    for other, module in RULES.items():
        monkeypatch.setattr(module, other, watched if other == rule else switched_off(other))
    return effects


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("rule", RULES)
def test_each_rule_alone_keeps_a_best_plan(monkeypatch, rule, family):
    effects = only(monkeypatch, rule)
    for jobs, best in lists_that_defer(family):
        engine, columns = prepared(jobs)
        table = floor.build(engine, columns, floor.grid(columns, 2))
        batches, bound = queue_search.search(engine, columns, table, best + 1, NO_WIDTH)
        assert (tardiness_of(jobs, batches), bound) == (best, best), jobs
    assert any(effects)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("width", [1, NO_WIDTH])
def test_all_rules_together_give_a_true_bound_at_any_width(family, width):
    for jobs, best in lists_that_defer(family):
        engine, columns = prepared(jobs)
        table = floor.build(engine, columns, floor.grid(columns, 8))
        batches, bound = queue_search.search(engine, columns, table, 2 * best + 1, width)
        assert bound <= best, jobs
        assert width == 1 or tardiness_of(jobs, batches) == bound


@pytest.mark.parametrize("family", FAMILIES)
def test_the_floor_is_below_the_optimum_of_each_tail_at_any_start(family):
    random = Random(0)
    for jobs, _ in lists_that_defer(family):
        engine, columns = prepared(jobs)
        table = floor.build(engine, columns, floor.grid(columns, 2))
        for first in range(1, len(jobs.dues)):
            start = random.randint(0, sum(jobs.durations[:first]))
            tail = JobList(jobs.durations[first:], [due - start for due in jobs.dues[first:]], jobs.capacity)
            assert floor.floor_at(columns, table, first, start) <= optimum(tail, "tardiness")


@pytest.mark.parametrize("family", FAMILIES)
def test_the_capacity_2_rules_keep_a_best_plan(family):
    """Under the slack condition, "all dues equal" reads as all slacks equal."""
    for jobs, best in lists_that_defer(family, slack=True):
        engine, columns = prepared(jobs)
        for limit in best + 1, 100 * best:
            batches, complete = in_order.search(engine, columns, in_order.Limits(limit, NO_WIDTH))
            assert (tardiness_of(jobs, batches), complete) == (best, True), jobs


@pytest.mark.parametrize("spread", [0, 2, 30])
def test_the_pool_of_held_jobs_keeps_a_best_plan_on_longer_lists(spread):
    """The printed recurrence, which prunes nothing, stands in for brute force."""
    random = Random(spread)
    for _ in range(40):
        durations, first = sorted(random.randint(8, 20) for _ in range(13)), random.randint(0, 60)
        slacks = sorted(first + random.randint(0, spread) for _ in durations)
        jobs = JobList(durations, [time + slack for time, slack in zip(durations, slacks, strict=True)], 2)
        best, _ = value_and_bound(jobs.problem(), "tardiness", solve_as_published)
        batches, _ = in_order.search(*prepared(jobs), in_order.Limits(10**6, NO_WIDTH))
        assert tardiness_of(jobs, batches) == best, jobs


def test_a_held_state_that_is_beaten_is_no_better_wherever_its_job_runs():
    random, beaten = Random(0), 0
    for _ in range(2000):
        durations = sorted(random.randint(1, 9) for _ in range(6))
        _, columns = prepared(JobList(durations, sorted(random.randint(0, 40) for _ in durations), 2))
        times, costs = ([random.randint(0, most) for _ in range(2)] for most in (12, 25))
        held = in_order.Held(times, costs, [0, 0], random.sample([0, 1], 2))
        if not in_order._holds_better(columns, held, 0, 1, 4):
            continue
        beaten += 1
        for place in range(3):
            totals = []
            for time, cost, _, job in zip(*held, strict=True):
                batches = [[2, 3], [4, 5]]
                batches.insert(place, [job])
                for batch in batches:
                    time += durations[batch[-1]]
                    cost += sum(max(0, time - columns.due[member]) for member in batch)
                totals.append(cost)
            assert totals[0] <= totals[1]
    assert beaten

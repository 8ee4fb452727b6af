from hypothesis import given
from hypothesis import strategies as st

from ovenplan.solvers.agreeable.late_fronts import Ceiling, Jobs, States, fill_ceiling, fill_fronts
from ovenplan.solvers.agreeable.late_jobs import _next_heavier
from tests.solvers.agreeable.lists import JobList, job_lists, optimum

SCALE = 16
prices = st.sets(st.integers(1, 300), max_size=6).map(lambda some: [0, *sorted(some)])


def tables(drawn, prices):
    rows = sorted(zip(drawn.durations, drawn.dues, drawn.weights, strict=True))
    durations, weights = [row[0] for row in rows], [row[2] + 1 for row in rows]
    dues, count = [max(duration, due) for duration, due, _ in rows], len(rows)
    jobs = Jobs(
        drawn.capacity, durations, dues, weights, _next_heavier(weights), *([0] * count for _ in range(3))
    )
    ceiling = Ceiling(
        SCALE, prices, [[0] * len(prices) for _ in range(count + 1)], [0] * len(prices), [0] * (count + 1)
    )
    fill_ceiling(jobs, ceiling, 0, 10**9)
    return jobs, ceiling


def most_on_time(jobs, count, by):
    head = JobList(
        jobs.duration[:count], [min(due, by) for due in jobs.due[:count]], jobs.capacity, jobs.weight
    )
    return sum(jobs.weight[:count]) - optimum(head, "weighted-late-jobs")


@given(job_lists(max_jobs=6), prices, st.integers(0, 100))
def test_the_ceiling_is_never_below_what_the_first_jobs_can_reach(drawn, prices, time):
    jobs, ceiling = tables(drawn, prices)
    for count in range(1, len(jobs.due) + 1):
        lowest = min(base + price * time for base, price in zip(ceiling.rows[count], prices, strict=True))
        assert lowest >= SCALE * most_on_time(jobs, count, time)


@given(job_lists(max_jobs=6), prices, st.booleans())
def test_a_pass_reaches_its_target_exactly_when_some_plan_does(drawn, prices, too_high):
    jobs, ceiling = tables(drawn, prices)
    best, count = most_on_time(jobs, len(jobs.due), jobs.due[-1]), len(jobs.due)
    states, ends = States([jobs.due[-1]] * 999, [0] * 999, [0] * 999), [0, 1] + [0] * count
    assert fill_fronts(jobs, ceiling, states, ends, best + too_high, 0, 10**9) == count
    assert states.weight[ends[-2] : ends[-1]] == ([] if too_high else [best])

from dataclasses import replace

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ovenplan import check, files, replan, reports, solve
from ovenplan.replanning.next_plan import with_history
from tests.strategies import LOAD_RULES, RULES, objectives, problems

QUICK = {"work": 1500, "threads": 1}


def saved(result, suffix, problem):
    return files.load_plan(files.Upload(f"plan{suffix}", reports.render(result, suffix)), problem)


@settings(max_examples=40)
@given(
    st.sampled_from([(), ["routes"]]).flatmap(
        lambda always: problems(6, min_jobs=2, max_pieces=9, rules=RULES + LOAD_RULES, always=always)
    ),
    objectives(),
    st.sampled_from([".json", ".csv", ".xlsx"]),
    st.data(),
)
def test_a_plan_made_from_a_saved_one_checks_when_saved_and_then_changes_only_for_a_gain(
    monday, objective, suffix, data
):
    first = solve(monday, objective, **QUICK)
    assume(first.plan)
    needed = {monday.jobs[0].name, *(name for batch in monday.fixed for name in batch.jobs)}
    jobs = [
        job if job.name in needed else replace(job, quantity=data.draw(st.integers(1, 3)))
        for job in monday.jobs
        if job.name in needed or data.draw(st.booleans())
    ]
    arrival = replace(monday.jobs[-1], name="new", deadline=None)
    tuesday = replace(monday, jobs=[*jobs, arrival], start=monday.start + data.draw(st.integers(0, 15)))
    second = replan(tuesday, saved(first, suffix, tuesday), objective, **QUICK).result
    assume(second.plan)

    read_back = saved(second, suffix, tuesday)
    verdict = check(*with_history(tuesday, read_back), objective)
    assert (verdict.violations, verdict.value) == ((), second.value)
    third = replan(tuesday, read_back, objective, **QUICK)
    assert third.result.value < second.value or third.changes.jobs == ()

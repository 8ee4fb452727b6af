"""`solve` against the brute force, with each rule for a load, and routes, in any mix with all the rest."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import ovenplan as op
from tests.brute_force import best_plan
from tests.solvers.test_solve import has_meaning
from tests.solvers.test_waiting import assert_no_false_claim, standing
from tests.strategies import LOAD_RULES, RULES, objectives, problems, ranked_objectives

ALL = (*RULES, *LOAD_RULES, "may-wait")
MIXES = [*LOAD_RULES, "routes", "routes quantities", "routes fixed may-wait", "routes staffed"]


def may_lie_between_ticks(problem, objective):
    has_waits = any(step.max_wait is not None for job in problem.jobs for step in job.steps[1:])
    weighs_stays = any(goal.weight("run-time") for goal in objective.goals)
    return has_waits and weighs_stays and any(oven.staffed for oven in problem.ovens)


@pytest.mark.parametrize("mix", MIXES)
@settings(max_examples=30)
@given(data=st.data(), objective=objectives() | ranked_objectives())
def test_tiny_problems_are_settled_as_brute_force_does(mix, data, objective):
    problem = data.draw(problems(3, rules=ALL, always=mix.split()))
    assume(has_meaning(problem, objective))
    best = standing(problem, best_plan(problem, objective), objective)
    if may_lie_between_ticks(problem, objective):  # No proof need end the solve.
        assert_no_false_claim(op.solve(problem, objective, time_limit=3, threads=1), best)
        return
    result = op.solve(problem, objective, time_limit=60, threads=1)
    assert standing(problem, result.plan, objective) == best
    if best is None:
        assert result.status == "infeasible"
        assert result.reasons
    else:
        assert (result.status, result.lower_bound) == ("optimal", best[1][0])
        assert [goal for goal in result.proven if goal != "waiting"] == list(map(str, objective.later))

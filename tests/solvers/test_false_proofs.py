"""Lists on which a proof was once false, each with its right value."""

import random
from fractions import Fraction

import pytest

from ovenplan import Batch, Changeover, Job, Objective, Oven, Problem, solve
from ovenplan.solvers import bounds
from ovenplan.solvers.bounds import earliest_ends
from ovenplan.solvers.exact import whole_model
from ovenplan.solvers.exact.covering import method as covering
from ovenplan.solvers.scaling import to_instance
from tests.solvers.exact.support import race_for


def rinse_shortens_the_changeover(date="due", closes=12):
    """Paint to varnish takes 9, but the fixed rinse lets varnish follow at once, on the early oven."""
    jobs = [Job("rinse", 1, recipe="rinse"), Job("coat", 8, recipe="varnish", **{date: 11})]
    ovens = [
        Oven("early", 1, windows=[(0, closes)], start_recipe="paint"),
        Oven("late", 1, windows=[(50, None)]),
    ]
    fixed = [Batch("early", 2, 3, ["rinse"])]
    return Problem(jobs, ovens, changeovers=[Changeover("paint", "varnish", 9)], fixed=fixed)


@pytest.mark.parametrize("closes", [12, 40])
@pytest.mark.parametrize("lookups", [0, 1, 2, 1000])
def test_a_fixed_batch_may_shorten_a_changeover_however_few_lookups_are_left(monkeypatch, lookups, closes):
    monkeypatch.setattr(earliest_ends, "_LOOKUPS", lookups)
    instance = to_instance(rinse_shortens_the_changeover(closes=closes), Objective("tardiness"))
    assert bounds.quick(instance) == 0


@pytest.mark.parametrize("date", ["due", "deadline"])
def test_the_job_after_the_fixed_batch_is_on_time(date):
    result = solve(rinse_shortens_the_changeover(date), "makespan")
    assert (result.status, result.value) == ("optimal", 11)


def test_cp_sat_stays_out_of_times_with_nine_decimals():
    rng = random.Random(0)
    minutes = [round(Fraction(rng.randint(200, 600), 60), 9) for _ in range(6)]
    jobs = [Job(f"J{k}", hours, rng.randint(5, 20), size=k + 1) for k, hours in enumerate(minutes)]
    race = race_for(Problem(jobs, [Oven("O", 10)]), "late-jobs")
    assert not covering.applies(race.instance)
    assert not whole_model.solve(race)
    assert race.bound is None

from datetime import UTC, datetime, timedelta
from fractions import Fraction

import pandas as pd
import polars as pl
import pytest

from ovenplan import Job, files
from ovenplan.solvers.dispatch import due_date_plan
from tests.files.helpers import EXAMPLES, MONDAY, result_of


@pytest.mark.parametrize("library", [pd, pl])
def test_a_table_is_read_with_its_types(library):
    table = library.DataFrame(
        {
            "Lot": ["007", "B"],
            "duration": [timedelta(minutes=20), timedelta(hours=36)],
            "due": [datetime(2027, 3, 1, 8), None],
            "weight": [0.19, float("nan")],
            "split": [True, False],
        }
    )
    assert files.read(table, capacity=1, start=MONDAY).jobs == (
        Job("007", Fraction(1, 3), 2, "0.19", split=True),
        Job("B", 36),
    )


def test_narrow_floats_mean_their_decimals():
    narrow = (
        pd.DataFrame({"duration": [0.1]}, dtype="float32"),
        pl.DataFrame({"duration": [0.1]}).cast(pl.Float32),
    )
    assert [files.read(table, capacity=1).jobs[0].duration for table in narrow] == [Fraction(1, 10)] * 2


def test_a_named_index_is_a_column():
    table = pd.DataFrame({"job": ["A"], "duration": [1]}).set_index("job")
    assert files.read(table, capacity=1).jobs == (Job("A", 1),)


@pytest.mark.parametrize("library", [pd, pl])
def test_a_plan_becomes_a_table_and_comes_back(library):
    problem = files.read(EXAMPLES / "heat-treatment")
    result = result_of(problem, due_date_plan(problem))
    table = files.to_table(result, library.__name__)
    assert isinstance(table, library.DataFrame)
    assert "Drive shaft" in list(table["Part"])
    assert files.read_plan(table, problem) == result.plan


def autumn_night(library):
    """Jobs that are due at the first 02:30 and at the second."""
    dues = [datetime(2027, 10, 31, hour, 30, tzinfo=UTC) for hour in (0, 1)]
    table = library.DataFrame({"duration (h)": [1, 1], "due": dues})
    if library is pl:
        return table.with_columns(pl.col("due").dt.convert_time_zone("Europe/Berlin"))
    return table.assign(due=table["due"].dt.tz_convert("Europe/Berlin"))


@pytest.mark.parametrize("library", [pd, pl])
def test_the_two_half_past_twos_of_an_autumn_night_are_an_hour_apart(library):
    problem = files.read(autumn_night(library), capacity=1, start="2027-10-31 00:30")
    assert [job.due for job in problem.jobs] == [2, 3]


@pytest.mark.parametrize("library", [pd, pl])
def test_a_plan_across_that_night_becomes_a_table_and_comes_back(library):
    problem = files.read(
        autumn_night(library), capacity=1, start="2027-10-31 02:30+02:00", timezone="Europe/Berlin"
    )
    result = result_of(problem, due_date_plan(problem))
    assert files.read_plan(files.to_table(result, library.__name__), problem) == result.plan

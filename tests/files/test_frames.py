from datetime import datetime, timedelta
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

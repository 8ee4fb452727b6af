from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ovenplan.model.numbers import exact, show


@pytest.mark.parametrize("tenth", [0.1, "0.1", " 1e-1 ", Decimal("0.10"), Fraction(1, 10), np.float32(0.1)])
def test_a_decimal_means_what_it_says(tenth):
    assert exact(tenth, "x") == Fraction(1, 10)


@pytest.mark.parametrize("three", [3, 3.0, "3.00", Fraction(6, 2), np.int64(3)])
def test_a_whole_number_is_an_int(three):
    assert (exact(three, "x"), type(exact(three, "x"))) == (3, int)


@given(st.integers(-(10**40), 10**40), st.integers(0, 30))
def test_decimals_of_any_size_are_written_exactly(digits, places):
    number = Fraction(digits, 10**places)
    assert exact(show(number), "x") == number


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (Fraction(2, 3), "0.667"),
        (Fraction(-1, 8), "-0.125"),
        (Fraction(-1, 30000), "0"),
        (Fraction(20), "20"),
    ],
)
def test_only_endless_decimals_are_rounded(number, text):
    assert show(number, 3) == text

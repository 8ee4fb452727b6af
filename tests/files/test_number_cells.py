import random
from datetime import datetime
from fractions import Fraction

import pytest

from ovenplan.files.cells.numerals import number_in
from ovenplan.files.contents.formatted import formatted
from ovenplan.files.contents.grid import text_of
from ovenplan.files.contents.number_formats import number_format
from ovenplan.files.grids.markup import DAY_0

as_saved = pytest.mark.parametrize("digits", [15, 16, 17], ids=["LibreOffice", "XlsxWriter", "Excel"])


def number(cell, digits=17):
    return number_in(float(f"{cell:.{digits}g}"), lambda _: ".")


@as_saved
@pytest.mark.parametrize("divisor", [7, 60, 1440, 3600])
def test_a_quotient_is_read_as_its_fraction(digits, divisor):
    tops = range(-50, 20_000, 13)
    assert [number(top / divisor, digits) for top in tops] == [Fraction(top, divisor) for top in tops]


@as_saved
def test_the_hours_between_two_dates_are_whole_minutes(digits):
    start, minutes = 46448 + 370 / 1440, range(1, 3000, 7)
    hours = [number((start + length / 1440 - start) * 24, digits) for length in minutes]
    assert hours == [Fraction(length, 60) for length in minutes]


@pytest.mark.parametrize(
    "typed", ["0.1667", "0.333333333333", "0.3333333333333", "1.00000000000001", "0.123456789012345", "1e-20"]
)
def test_typed_decimals_stay_exact(typed):
    assert number(float(typed)) == Fraction(typed)


def test_hardly_any_number_is_a_fraction_by_chance():
    rng = random.Random(0)
    texts = [f"{10 ** rng.uniform(-2, 5):.15g}" for _ in range(5000)]
    assert sum(number(float(text)) != Fraction(text) for text in texts) < 5


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (0, "000", "000"),
        (12345, "000", "12345"),
        (1212, "00", "1212"),
        (-7, "000;[Red]-000", "-007"),
        (1234567, '00"--"00-000', "12--34-567"),
        (0.5, ".00", "0.50"),
        (2, "0%", "200%"),
        (0.5, "#.00", "0.50"),
        (1234.5, '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\)', "$1234.50"),
        (12.5, "#,##0.00\\ [$€-407]", "12.50 €"),
        (4.25, 'General" h"', "4.25 h"),
        (4.5, "0.0 h", "4.5 h"),
        (0.07, "0.0%", "7.0%"),
        (12000, '#,##0,"k"', "12000"),
        (0.25, "# ?/?", "0.25"),
        (7, '"yes";;"no"', "7"),
        (7, "[<10]000;0", "7"),
        (200001234567, "0.00E+00", "200001234567"),
        (200001000000, "0.00E+00", "2.00001E+11"),
        (1.23456789012345e17, "00", "123456789012345000"),
        (46448, "[$-409]mmmm\\ d\\,\\ yyyy;@", "March 2, 2027"),
        (46448, 'ggge"年"m"月"d"日"', "2027-03-02"),
        (46448.5, "dd.mm.yy hh:mm:00", "02.03.27 12:00:00"),
        (46448.5, "h:mm", "2027-03-02 12:00"),
        (270.5 / 86400, "mm:ss.0", "04:30.5"),
        (1e9, "yyyy-mm-dd", "1000000000"),
    ],
)
def test_the_text_of_a_number_under_a_format(value, code, text):
    assert text_of(formatted(DAY_0, float(value), number_format(code))) == text


def test_a_time_that_the_format_hides_still_counts():
    assert (
        formatted(DAY_0, 46448.5, number_format("yyyy-mm-dd")).timetuple()
        == datetime(2027, 3, 2, 12).timetuple()
    )

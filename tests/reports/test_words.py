from datetime import datetime
from fractions import Fraction
from zoneinfo import ZoneInfo

from ovenplan import Clock
from ovenplan.reports import words

AUTUMN = Clock("h", datetime(2027, 10, 31, tzinfo=ZoneInfo("Europe/Berlin")))


def test_the_hour_that_comes_twice_names_its_zone():
    shown = [words.when(AUTUMN, hour) for hour in (2, 3, 4)]
    assert shown == ["Sun 31 Oct 02:00 CEST", "Sun 31 Oct 02:00 CET", "Sun 31 Oct 03:00"]


def test_a_due_date_at_midnight_is_the_end_of_the_day_before():
    assert [words.by_when(AUTUMN, hour) for hour in (0, 1)] == ["Sat 30 Oct 24:00", "Sun 31 Oct 01:00"]


def test_another_year_is_named():
    assert words.when(AUTUMN, 24 * 62 + 1) == "Sat 01 Jan 2028 00:00"


def test_lengths_are_in_hours_and_minutes_where_there_are_dates():
    assert words.how_long(AUTUMN, Fraction(7, 3)) == "2 h 20 min"
    assert words.how_long(Clock("min"), 140) == "140 min"


def test_rounding_makes_nothing_look_full_empty_or_proven():
    assert [words.percent(Fraction(n, 1000)) for n in (0, 1, 999, 1000)] == ["0%", "1%", "99%", "100%"]
    assert [words.percent_at_most(share) for share in (1e-15, 0.07, 0.0701)] == ["0.1%", "7%", "7.1%"]

from datetime import UTC, datetime, timedelta
from fractions import Fraction
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ovenplan import Clock, InputError

BERLIN = ZoneInfo("Europe/Berlin")
SPRING = Clock("h", datetime(2027, 3, 27, 22, tzinfo=BERLIN))
AUTUMN = Clock("h", datetime(2027, 10, 30, 22, tzinfo=BERLIN))


def test_the_night_that_clocks_go_forward_is_an_hour_short():
    assert SPRING.show(8) == "2027-03-28 07:00"
    assert SPRING.from_datetime(datetime(2027, 3, 28, 6)) == 7


def test_the_night_that_clocks_go_back_is_an_hour_long():
    assert AUTUMN.show(8) == "2027-10-31 05:00"
    assert AUTUMN.from_datetime(datetime(2027, 10, 31, 6)) == 9


def test_the_hour_that_comes_twice_is_told_apart_by_its_offset():
    assert AUTUMN.to_datetime(Fraction(9, 2)).isoformat() == "2027-10-31T02:30:00+02:00"
    assert AUTUMN.to_datetime(Fraction(11, 2)).isoformat() == "2027-10-31T02:30:00+01:00"


@given(st.sampled_from([SPRING, AUTUMN, Clock("h", datetime(2027, 1, 1))]), st.integers(-3000, 3000))
def test_a_time_survives_the_way_to_a_date_and_back(clock, minutes):
    assert clock.from_datetime(clock.to_datetime(Fraction(minutes, 60))) == Fraction(minutes, 60)


def test_a_date_in_another_zone_is_the_same_moment():
    assert SPRING.from_datetime(datetime(2027, 3, 27, 22, tzinfo=UTC)) == 1


def test_without_a_zone_every_day_has_24_hours():
    assert Clock("d", datetime(2027, 3, 27, 22)).show(1) == "2027-03-28 22:00"


@pytest.mark.parametrize(("unit", "seconds"), [("s", 1), ("min", 60), ("h", 3600), ("d", 86400)])
def test_each_unit_has_its_length(unit, seconds):
    origin = datetime(2027, 1, 1)
    assert Clock(unit, origin).to_datetime(1) - origin == timedelta(seconds=seconds)


def test_times_are_shown_no_finer_than_they_are():
    assert Clock("s", datetime(2027, 1, 1)).show(61) == "2027-01-01 00:01:01"
    assert Clock().show(Fraction(1, 3)) == "0.333"
    assert Clock("min").show_length(90) == "90 min"


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: Clock("week"), "'week' is not one of s, min, h, d"),
        (lambda: Clock("h", "2027-01-01"), "not a datetime"),
        (lambda: Clock(None, datetime(2027, 1, 1)), "needs a unit"),
        (lambda: Clock("h").to_datetime(1), "has no dates"),
        (lambda: SPRING.to_datetime(10**12), "outside the calendar"),
        (lambda: Clock("h", datetime(2027, 1, 1)).from_datetime(SPRING.origin), "has a time zone"),
    ],
)
def test_misuse_is_an_input_error(attempt, words):
    with pytest.raises(InputError, match=words):
        attempt()

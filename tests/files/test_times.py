from datetime import datetime, timedelta
from fractions import Fraction

import pytest

from ovenplan import InputError
from tests.files.helpers import MONDAY, column, load, read, refusal


def due(text, **options):
    return column(f'duration (h),due\n1,"{text}"\n', "due", **{"start": MONDAY, **options})[0]


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        *(
            (text, Fraction(9, 2))
            for text in ("4:30", "04:30:00", "4h30", "4 h 30 min", "4,5 Std.", "PT4H30M", "270m")
        ),
        *((text, 36) for text in ("36:00", "1 day 12 hours", "1.5 d", "1 day, 12:00:00")),
        ("90 min", Fraction(3, 2)),
        ("20min", Fraction(1, 3)),
        ("1min30", Fraction(1, 40)),
    ],
)
def test_durations_in_the_usual_spellings(text, hours):
    assert column(f'job,duration\nA,"{text}"\n', "duration") == [hours]


@pytest.mark.parametrize("text", ["4:75", "30min 4h", "4h5", "-1:00", "4 parsecs", "2027-03-04"])
def test_what_is_no_duration_is_refused(text):
    assert len(refusal(f"job,duration\nA,{text}\n").cells) == 1


def test_columns_in_different_units_meet_on_one_axis():
    problem = read("Cycle time [min],due_h\n90,2\n")
    assert (problem.clock.unit, problem.jobs[0].duration, problem.jobs[0].due) == ("min", 90, 120)


@pytest.mark.parametrize("text", ["duration,due\n90,2027-03-04\n", "duration\n90\n1:30\n"])
def test_a_bare_duration_beside_dates_or_units_is_asked_about(text):
    assert [question.option for question in refusal(text).questions] == ["unit"]
    assert column(text, "duration", unit="min")[0] == 90


@pytest.mark.parametrize(
    "text",
    [
        "2027-03-14 14:30",
        "2027-03-14T14:30:00",
        "2027/3/14 14:30",
        "14.03.2027 14.30 Uhr",
        "14/3/27 14h30",
        "3/14/2027 2:30 PM",
        "Sun, 14 Mar 2027 14:30",
        "March 14th, 2027 at 2:30pm",
        "14-Mar-27 14:30",
        "14. März 2027, 14:30",
    ],
)
def test_dates_in_the_usual_spellings(text):
    assert due(text) == 13 * 24 + Fraction(17, 2)


def test_a_day_ends_for_due_dates_and_begins_for_releases():
    (job,) = read(
        "duration (h),release,due,deadline\n1,2027-03-02,2027-03-02,2027-03-02 00:00\n", start=MONDAY
    ).jobs
    assert (job.release, job.due, job.deadline) == (18, 42, 18)
    assert due("2027-03-02 24:00") == 42


def test_a_due_time_may_have_its_own_column():
    text = "duration (h),Due date,Due time\n1,2027-03-02,08:00\n1,2027-03-02,\n"
    assert column(text, "due", start=MONDAY) == [26, 42]


def test_day_or_month_first_is_asked_about():
    assert str(refusal("Duration (h),Due\n1,03/04/2027\n")) == (
        'jobs.csv, row 2, column "Due": 03/04/2027 could be 3 April or 4 March. '
        "Add --dayfirst or --monthfirst."
    )
    assert (due("03/04/2027", dayfirst=True), due("03/04/2027", dayfirst=False)) == (
        33 * 24 + 18,
        3 * 24 + 18,
    )


def test_one_clear_date_settles_the_others():
    assert column("duration (h),due\n1,03/04/2027\n1,13/04/2027\n", "due", start=MONDAY)[0] == 33 * 24 + 18


def test_dates_that_contradict_each_other_are_refused():
    assert len(refusal("duration (h),due\n1,04/13/2027\n1,13/04/2027\n").cells) == 2


def test_a_start_that_reads_two_ways_is_asked_about():
    assert refusal("duration (h)\n1\n", start="03/04/2027").questions[0].option == "dayfirst"


@pytest.mark.parametrize("text", ["2027-02-30", "4 March", "14:00", "9999-12-31", "2027-03-04 25:00"])
def test_what_is_no_date_is_refused(text):
    with pytest.raises(InputError, match='row 2, column "due"'):
        due(text)


def test_a_number_among_dates_is_refused():
    assert refusal("duration (h),due\n1,2027-03-04\n1,12\n").cells[0].place.row == 3


def test_dates_that_lost_their_format_are_still_dates():
    assert due("46448") == due("20270302") == due("2027-03-02")
    assert column("duration,due\n3600,46448\n", "due") == [46448]


def test_numbers_count_from_a_start_that_is_a_date():
    assert due("12") == 12


def test_a_night_with_a_clock_change_is_an_hour_shorter():
    assert due("2027-03-28 06:00", start="2027-03-27 06:00", timezone="Europe/Berlin") == 23


@pytest.mark.parametrize(
    ("text", "words"), [("2027-03-28 02:30", "not exist"), ("2027-10-31 02:30", "twice")]
)
def test_a_time_that_a_clock_change_skips_or_repeats_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        due(text, timezone="Europe/Berlin")


def test_offsets_are_honoured():
    assert due("2027-03-01T12:00Z", timezone="Europe/Berlin") == 7
    assert (
        refusal("duration (h),due\n1,2027-03-01T12:00Z\n1,2027-03-01 12:00\n").questions[0].option
        == "timezone"
    )


def test_the_start_is_now_unless_given_and_is_stated():
    reading = load("duration (h),due\n1,2027-03-04\n")
    assert reading.starts_now
    assert abs(reading.problem.clock.origin - datetime.now()) < timedelta(days=1)
    assert f"The plan starts now, at {reading.problem.clock.show(0)}." in reading.notes


def test_a_list_without_dates_starts_at_a_number():
    assert read("duration\n1\n", start="2.5").start == Fraction(5, 2)


@pytest.mark.parametrize(("day", "words"), [("2027-03-28", "not exist"), ("2027-10-31", "twice")])
def test_such_a_time_is_refused_in_a_column_of_its_own_too(day, words):
    text = f"duration (h),Due date,Due time\n1,{day},02:30\n"
    (bad,) = refusal(text, start=MONDAY, timezone="Europe/Berlin").cells
    assert (bad.place.header, words in bad.message) == ("Due time", True)

from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from ovenplan.model.calendar import earliest_run, next_open, sorted_windows

HORIZON = 45


@st.composite
def calendars(draw):
    if draw(st.integers(0, 3)) == 0:
        return None
    ends = sorted(draw(st.lists(st.integers(0, 25), max_size=6)))
    return list(zip(ends[::2], [*ends[1::2], None], strict=False))


def inside(windows, start, end):
    return windows is None or any(a <= start and (b is None or end <= b) for a, b in windows)


@settings(max_examples=300)
@given(calendars(), calendars(), st.tuples(*[st.integers(0, 6)] * 4), st.none() | st.integers(0, 9))
def test_the_earliest_run_has_the_least_end_of_all_that_keep_the_rules(windows, staffed, numbers, most):
    free, changeover, release, duration = numbers
    runs = [
        (start, end)
        for start, end in product(range(max(free + changeover, release), HORIZON), range(HORIZON))
        if duration <= end - start <= (HORIZON if most is None else most)
        and inside(windows, start - changeover, end)
        and inside(staffed, start, start)
        and inside(staffed, end, end)
    ]
    found = earliest_run(
        windows,
        staffed,
        free=free,
        changeover=changeover,
        release=release,
        duration=duration,
        max_duration=most,
    )
    if runs:
        assert found in runs
        assert found[1] == min(end for _, end in runs)
    else:
        assert found is None


def test_both_ends_of_a_window_are_open():
    assert [next_open([(2, 4), (7, 8)], time) for time in (0, 2, 4, 5, 8, 9)] == [2, 2, 4, 7, 8, None]


def test_windows_are_sorted_and_those_that_touch_stay_apart():
    assert sorted_windows([(4, None), (0, 4)], "Oven") == ((0, 4), (4, None))

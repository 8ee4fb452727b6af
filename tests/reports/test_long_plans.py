"""The short cuts that make long reports quick must not change what they say."""

import gc
import weakref
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

from hypothesis import example, given
from hypothesis import strategies as st

from ovenplan import Clock, reports
from ovenplan.model.numbers import decimal_places, show, sum_of_multiples
from ovenplan.reports import baseline, fragments, lateness, words
from ovenplan.reports.layout import layout_of
from tests.reports.cases import printed, small

NUMBERS = st.fractions(-1000, 1000, max_denominator=400)


@given(st.lists(st.tuples(NUMBERS, st.integers(1, 99))))
def test_a_sum_of_multiples_is_exact(terms):
    assert sum_of_multiples(terms) == sum(number * times for number, times in terms)


@given(NUMBERS)
@example(Fraction(1, 8))
@example(Fraction(3, 8))
def test_figures_are_rounded_as_fractions_are(number):
    assert Decimal(show(number, 2)) == (round(number, 2) if decimal_places(number) is None else number)
    whole = round(100 * number)
    assert words.percent(number) == f"{min(max(whole, 1), 99) if 0 < number < 1 else whole}%"


def test_equal_clocks_in_two_zones_tell_their_own_times():
    origin = datetime(2027, 1, 4, 6, tzinfo=UTC)
    clocks = [Clock("h", origin), Clock("h", origin.astimezone(ZoneInfo("Europe/Berlin")))]
    assert clocks[0] == clocks[1]
    assert [words.when(clock, 1) for clock in clocks] == ["Mon 04 Jan 07:00", "Mon 04 Jan 08:00"]


def test_reports_share_the_reasons_while_a_layout_is_held(monkeypatch):
    asked, about = [], lateness._Inquiry.about
    monkeypatch.setattr(
        lateness._Inquiry, "about", lambda *given: asked.append(given[1].name) or about(*given)
    )
    result = small()
    layout = layout_of(result)
    for suffix in ".xlsx", ".html":
        reports.render(result, suffix)
    assert asked == ["B"]
    assert layout_of(replace(result)) is not layout
    held, layout = weakref.ref(layout), None
    gc.collect()
    assert held() is None


def test_a_very_long_list_is_compared_with_the_rule_only_on_request(monkeypatch):
    monkeypatch.setattr(baseline, "_QUICK_JOBS", 2)
    assert all("too long to compare" in text for text in (printed(small()), fragments.summary(small())))
    assert str(reports.gain(small())) in printed(small(), everything=True)

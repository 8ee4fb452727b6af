"""The exact number that a binary float stands for.

A spreadsheet means 15 digits, and the rest is noise. But =1/6 is a sixth, not 0.166666666666667: six such
pieces must fill an oven. Nobody types 13 digits or more, so only those numbers are tried as fractions, and
only as fractions so simple that fewer than one number in a thousand would match by chance.
"""

from __future__ import annotations

from fractions import Fraction
from math import isfinite, sqrt

_DIGITS, _MOST_TYPED = 15, 12
_CHANCE = 1e-4
_SECONDS_A_DAY = 86_400
_UNITS_A_DAY = (24, 1440, 1)
_DATE_STEP = 2.0**-37  # Between neighbouring floats, for the serial numbers of the years 1989 to 2079.


def fraction_for(number: float) -> Fraction | None:
    """The fraction that a worked-out number stands for; None if it means its 15 digits."""
    if not isfinite(number):
        return None
    digits, _, exponent = f"{abs(number):.{_DIGITS - 1}e}".partition("e")
    if len(digits.rstrip("0")) <= _MOST_TYPED + 1 or not -10 < int(exponent) < 9:
        return None
    last_digit = 10.0 ** (int(exponent) - _DIGITS + 1)
    found = _simple_ratio(abs(number), last_digit) or _between_dates(abs(number), last_digit)
    return -found if found and number < 0 else found


def _simple_ratio(number: float, last_digit: float) -> Fraction | None:
    """The first convergent of the continued fraction that agrees to the last digit, or else whole seconds."""
    largest, rest = sqrt(_CHANCE / last_digit), number % 1
    denominator, earlier = 1, 0
    while rest:
        whole, rest = divmod(1 / rest, 1)
        denominator, earlier = int(whole) * denominator + earlier, denominator
        if denominator > largest:
            break
        if abs((numerator := round(number * denominator)) / denominator - number) <= last_digit:
            return _if_endless(numerator, denominator)
    seconds = round(number * _SECONDS_A_DAY)
    if _SECONDS_A_DAY * last_digit <= _CHANCE and abs(seconds / _SECONDS_A_DAY - number) <= last_digit:
        return _if_endless(seconds, _SECONDS_A_DAY)
    return None


def _if_endless(numerator: int, denominator: int) -> Fraction | None:
    """A fraction whose decimals end needs no help: 1.00000000000001 is not 1."""
    return Fraction(numerator, denominator) if numerator * 10**_DIGITS % denominator else None


def _between_dates(number: float, last_digit: float) -> Fraction | None:
    """Whole seconds, for a number such as =(end-start)*24, which carries the noise of two large floats."""
    for units in _UNITS_A_DAY:
        days = number / units
        seconds = round(days * _SECONDS_A_DAY)
        if days < 100 and abs(days - seconds / _SECONDS_A_DAY) <= 2 * _DATE_STEP:
            steps = round(days / _DATE_STEP)
            if abs(steps * _DATE_STEP * units - number) < 0.6 * last_digit:  # It may be saved rounded.
                return Fraction(seconds * units, _SECONDS_A_DAY)
    return None

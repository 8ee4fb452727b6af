"""Exact numbers: whole ones are `int`, all others `Fraction`. Nothing is ever a binary float."""

from __future__ import annotations

import numbers
from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import lru_cache
from math import lcm
from typing import TypeAlias

from ovenplan.model.errors import InputError

Number: TypeAlias = int | Fraction
NumberLike: TypeAlias = int | Fraction | Decimal | float | str

MAX_DIGITS = 200
_TOO_LARGE = 10**MAX_DIGITS


def tidy(value: Number) -> Number:
    """Return a whole fraction as an `int`."""
    return value.numerator if value.denominator == 1 else value


def sum_of_multiples(terms: Iterable[tuple[Number, int]]) -> Number:
    """The sum of each number times its count. It reduces only once, which is most of what fractions cost."""
    total, common = 0, 1
    for number, times in terms:
        numerator, denominator = number.as_integer_ratio()
        if common % denominator:
            wider = lcm(common, denominator)
            total, common = total * (wider // common), wider
        total += numerator * times * (common // denominator)
    return total if common == 1 else tidy(Fraction(total, common))


def exact(value: object, what: str) -> Number:
    """Convert to an exact number. A float means the decimal it prints as, so 0.1 is a tenth."""
    number: Number
    if type(value) is int or type(value) is Fraction:
        number = tidy(value)
    elif isinstance(value, bool):
        raise InputError(f"{what}: {value!r} is not a number.")
    elif isinstance(value, date | timedelta):
        raise InputError(f"{what}: {value!r} is not a number. Use Clock.from_datetime, or ovenplan.read.")
    elif isinstance(value, numbers.Integral):
        number = int(value)
    else:
        number = _from_decimal(value, what)
    if abs(number.numerator) >= _TOO_LARGE or number.denominator >= _TOO_LARGE:
        raise InputError(f"{what}: the number has more than {MAX_DIGITS} digits.")
    return number


def _from_decimal(value: object, what: str) -> Number:
    try:
        decimal = Decimal(str(value))
    except InvalidOperation:
        raise InputError(f"{what}: {value!r} is not a number.") from None
    if not decimal.is_finite():
        raise InputError(f"{what}: {value!r} is not a finite number.")
    if abs(decimal.adjusted()) > MAX_DIGITS:  # Before 1e999999999 is multiplied out.
        raise InputError(f"{what}: {value!r} has more than {MAX_DIGITS} digits.")
    return tidy(Fraction(decimal))


def at_least_zero(value: object, what: str) -> Number:
    """Convert to an exact number that must not be negative."""
    number = exact(value, what)
    if number < 0:
        raise InputError(f"{what}: {show(number)} is negative.")
    return number


def above_zero(value: object, what: str) -> Number:
    """Convert to an exact number that must be positive."""
    number = exact(value, what)
    if number <= 0:
        raise InputError(f"{what}: {show(number)} must be more than 0.")
    return number


def count(value: object, what: str) -> int:
    """Convert to a whole number of at least 1."""
    number = above_zero(value, what)
    if not isinstance(number, int):
        raise InputError(f"{what}: {show(number)} is not a whole number.")
    return number


def decimal_places(value: Number) -> int | None:
    """The decimals needed to write the number exactly, or None if they never end."""
    return _places(value.denominator)


@lru_cache(256)
def _places(denominator: int) -> int | None:
    rest, twos, fives = denominator, 0, 0
    while rest % 2 == 0:
        rest, twos = rest // 2, twos + 1
    while rest % 5 == 0:
        rest, fives = rest // 5, fives + 1
    return max(twos, fives) if rest == 1 else None


def show(value: Number, endless_places: int = 9) -> str:
    """Write a number in decimals: exactly if they end, otherwise rounded to `endless_places`."""
    if isinstance(value, int):
        return str(value)
    return _in_decimals(*value.as_integer_ratio(), endless_places)


@lru_cache(4096)
def _in_decimals(numerator: int, denominator: int, endless_places: int) -> str:
    places = _places(denominator)
    if places is None:
        places = endless_places
    scaled = (2 * numerator * 10**places + denominator) // (2 * denominator)  # Endless decimals make no tie.
    whole, part = divmod(abs(scaled), 10**places)
    decimals = str(part).zfill(places).rstrip("0")
    return f"{'-' if scaled < 0 else ''}{whole}{'.' if decimals else ''}{decimals}"

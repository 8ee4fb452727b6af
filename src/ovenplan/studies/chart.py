"""The chart of a study: for each row, the range from its bound to its value."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ovenplan.model.numbers import Number
from ovenplan.reports import labels
from ovenplan.reports.timeline import round_step, short_number
from ovenplan.reports.words import amount
from ovenplan.studies.table import Block, Line

_RIGHT = 1010


class Mark(NamedTuple):
    """A row in pixels. Without a bound, its range runs off the left edge."""

    line: Line
    label: str
    value: str
    value_x: float | None
    bound_x: float | None


class Plot(NamedTuple):
    title: str
    left: int
    ticks: list[tuple[float, str]]
    marks: list[Mark]


def plot(block: Block) -> Plot | None:
    """Where the block's marks go; None if it has none. A plan in which orders wait would look too good."""
    results = [line.row.result for line in block.lines if line.row.result and line.value and not line.waiting]
    numbers = [n for result in results for n in (result.value, result.lower_bound) if n is not None]
    if not numbers:
        return None
    low, high = min(0, *numbers), max(0, *numbers)
    step = round_step(Fraction(high - low or 8, 8))
    first, last = low // step, max(-(-high // step), low // step + 1)
    left = round(min(max(labels.text_width(line.label, 15) for line in block.lines), 340)) + 32

    def x(value: Number) -> float:
        return round(left + float((value / step - first) / (last - first)) * (_RIGHT - left), 1)

    def mark(line: Line) -> Mark:
        result, label = line.row.result, labels.fitted(line.label, 340, 15)
        if result is None or result.value is None:
            return Mark(line, label, "no plan" if result else "no result", None, None)
        if line.waiting:
            return Mark(line, label, f"{line.waiting} left waiting", None, None)
        bound_x = left - 12 if result.lower_bound is None else x(result.lower_bound)
        value = amount(result.problem.clock, result.objective, result.value)
        return Mark(
            line, label, value if len(value) <= 13 else short_number(result.value), x(result.value), bound_x
        )

    ticks = [(x(n * step), short_number(n * step)) for n in range(first, last + 1)]
    return Plot(block.title, left, ticks, [mark(line) for line in block.lines])

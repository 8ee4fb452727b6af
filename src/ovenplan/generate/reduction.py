"""The proof by Liu, Ng and Cheng (section 3.1) that total tardiness is NP-hard, in their notation."""
# ruff: noqa: N806

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from ovenplan.model import InputError, Job, Oven, Plan, Problem, check
from ovenplan.model.numbers import MAX_DIGITS, NumberLike, count

MAX_ITEMS = 100


@dataclass(frozen=True, slots=True)
class Reduction:
    """A list whose least total tardiness is at most `threshold` exactly if `items` split evenly."""

    items: tuple[int, ...]
    problem: Problem
    threshold: int


def partition(items: Iterable[NumberLike]) -> Reduction:
    """The 6t + 2 jobs, for one oven of capacity 2, that ask whether t whole numbers split into equal halves.

    The job that the paper calls J_k^i is named "Jk-i". An odd sum is doubled, item by item, so that the
    paper's A is whole; the answer stays no.
    """
    given = tuple(count(item, f"Item {place}") for place, item in enumerate(items, 1))
    if not 1 <= len(given) <= MAX_ITEMS:
        raise InputError(f"Give from 1 to {MAX_ITEMS} items, not {len(given):,}.")
    t = len(given)
    a = [0, *(item * (1 + sum(given) % 2) for item in given)]
    A = sum(a) // 2
    spread = sum((t - i) * a[i] for i in range(1, t + 1))
    M, L = [0] * (t + 1), [0]
    for k in range(t, 0, -1):
        M[k] = 3 * sum(M) + spread + 6 * A
    for _ in range(2 * t + 1):
        L.append(2 * sum(L) + 11 * sum(M) + spread + 4 * A)

    rows = []
    for k in range(1, t + 1):
        odd, even = 2 * k - 1, 2 * k
        start = 2 * sum(L[:odd]) + 8 * sum(M[:k])
        middle = start + 2 * L[odd]
        end = middle + 2 * L[even]
        rows += [
            (f"J{odd}-1", L[odd], start + L[odd] + 2 * M[k] + 2 * A),
            (f"J{odd}-2", L[odd] + 2 * M[k], middle),
            (f"J{odd}-3", L[odd] + 3 * M[k], middle + 5 * M[k] + 2 * A),
            (f"J{even}-1", L[even], middle + L[even] + 5 * M[k] + 2 * A),
            (f"J{even}-2", L[even] + 2 * M[k] + a[k], end + 5 * M[k] - (t - k + 1) * a[k]),
            (f"J{even}-3", L[even] + 3 * M[k], end + 8 * M[k] + 2 * A),
        ]
    last_due = 2 * sum(L[:-1]) + L[-1] + 8 * sum(M) + A
    if last_due >= 10**MAX_DIGITS:
        raise InputError(
            f"The due dates would have more than {MAX_DIGITS} digits. Give fewer or smaller items."
        )
    rows += [(f"J{2 * t + 1}-{i}", L[-1], last_due) for i in (1, 2)]
    problem = Problem([Job(*row) for row in rows], [Oven("1", 2)], objective="tardiness")
    return Reduction(given, problem, 3 * sum(M) + spread + A)


def halves(reduction: Reduction, plan: Plan) -> tuple[list[int], list[int]] | None:
    """The two equal halves of the items, read from a plan within the threshold; None if it is above.

    For an optimal plan, None means that there are no equal halves.
    """
    verdict = check(reduction.problem, plan, "tardiness")
    if not verdict.valid:
        raise InputError(f"This is no valid plan for the list. {verdict.violations[0]}")
    if verdict.value > reduction.threshold:
        return None
    # In the pattern 2112 the second job of type 2k − 1 is out before the third; in 1221 they share a batch.
    finishes = plan.finishes()
    first: list[int] = []
    second: list[int] = []
    for k, item in enumerate(reduction.items, 1):
        is_2112 = finishes[f"J{2 * k - 1}-2"] < finishes[f"J{2 * k - 1}-3"]
        (first if is_2112 else second).append(item)
    return first, second

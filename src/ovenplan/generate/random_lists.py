"""Random job lists that a seed repeats."""

from __future__ import annotations

from collections.abc import Callable
from math import isfinite
from random import Random

from ovenplan.model import InputError, Job, Oven, Problem
from ovenplan.model.problem import MAX_JOBS

KINDS = ("agreeable", "slack", "general")
_LARGEST = 10**12


def random_problem(
    jobs: int,
    *,
    capacity: int = 4,
    kind: str = "agreeable",
    seed: int = 0,
    max_duration: int = 100,
    max_weight: int = 100,
    max_size: int = 1,
    recipes: int = 1,
    due_spread: float = 0.5,
    release_spread: float = 0,
) -> Problem:
    """A made-up list for one oven. Durations, weights and sizes are whole and uniform, from 1 up.

    Due dates and releases are uniform over the given share of the time that full batches would take, and a
    due date counts from the job's release. In an `agreeable` list a longer job is never due earlier; in a
    `slack` list it never has less slack (due date less duration) either; a `general` list has no such order.
    """
    if kind not in KINDS:
        raise InputError(f'There is no kind of list "{kind}". The choices are {", ".join(KINDS)}.')
    _check_whole("number of jobs", jobs, 1, MAX_JOBS)
    _check_whole("capacity", capacity, 1, _LARGEST)
    _check_whole("seed", seed, 0, 2**64)
    _check_whole("longest duration", max_duration, 1, _LARGEST)
    _check_whole("greatest weight", max_weight, 1, _LARGEST)
    _check_whole("largest size", max_size, 1, capacity)
    _check_whole("number of recipes", recipes, 1, MAX_JOBS)
    for what, share in ("due dates", due_spread), ("releases", release_spread):
        if not (isinstance(share, int | float) and isfinite(share) and 0 <= share <= 100):
            raise InputError(f"The spread of the {what}, {share!r}, must be a number from 0 to 100.")

    def draw(column: str, low: int, high: int) -> list[int]:
        uniform = _stream(seed, column)
        return [low + int(uniform() * (high - low + 1)) for _ in range(jobs)]

    durations, sizes = sorted(draw("duration", 1, max_duration)), draw("size", 1, max_size)
    horizon = sum(durations[:: -max(1, capacity * jobs // sum(sizes))])
    releases = draw("release", 0, int(release_spread * horizon))
    allowances = draw("due", 0, int(due_spread * horizon))
    dues = [release + allowance for release, allowance in zip(releases, allowances, strict=True)]
    if kind != "general":
        releases.sort()
        dues.sort()
    if kind == "slack":
        dues = [due + duration for due, duration in zip(dues, durations, strict=True)]
    weights, families = draw("weight", 1, max_weight), draw("recipe", 1, recipes)
    rows = sorted(range(jobs), key=draw("row", 0, _LARGEST).__getitem__)
    made = [
        Job(
            f"J{number}",
            durations[job],
            dues[job],
            weights[job],
            size=sizes[job],
            release=releases[job] if release_spread else None,
            recipe=f"R{families[job]}" if recipes > 1 else None,
        )
        for number, job in enumerate(rows, 1)
    ]
    return Problem(made, [Oven("1", capacity)])


def _stream(seed: int, column: str) -> Callable[[], float]:
    """A column's own draws. Python keeps `random` the same between versions, but not `randint`."""
    return Random(f"{seed} {column}").random


def _check_whole(what: str, value: object, low: int, high: int) -> None:
    if type(value) is not int or not low <= value <= high:
        raise InputError(f"The {what}, {value!r}, must be a whole number from {low} to {high:,}.")

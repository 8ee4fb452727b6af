"""The `.cjs.input` files of the complex job shop problem."""

from __future__ import annotations

import re

from ovenplan.files.errors import quoted
from ovenplan.model import Changeover, InputError, Job, Oven, Problem, Recipe, Step

_OBJECTIVES = {"Makespan": "makespan", "TWT": "weighted-tardiness", "TWC": "weighted-completion"}
_HEAD = re.compile(rf"\s*(?:[0-9]+\s+){{3}}(?:{'|'.join(_OBJECTIVES)})\s")
_WHOLE = re.compile(r"[0-9]{1,100}")


def is_cjs(name: str, text: str) -> bool:
    return name.lower().endswith(".cjs.input") or bool(_HEAD.match(text))


def read_cjs(text: str) -> Problem:
    """Jobs, steps, ovens and recipes are named "1", "2", and so on. A batch lasts exactly its time."""
    lines = _Lines(text)
    jobs, ovens, families = lines.numbers("the numbers of jobs, machines and families", 3)
    if (objective := " ".join(lines.words("the objective"))) not in _OBJECTIVES:
        raise lines.error(f"{quoted(objective)} is not one of {', '.join(_OBJECTIVES)}.")
    orders = [_job(lines, str(job + 1), families) for job in range(jobs)]
    machines = [_oven(lines, str(oven + 1)) for oven in range(ovens)]
    recipes = [row for family in range(families) for row in _recipe(lines, str(family + 1), ovens)]
    changeovers = [
        Changeover(str(before), str(after), time)
        for before in range(1, families + 1)
        for after, time in enumerate(lines.numbers(f"the setup times of family {before}", families), 1)
        if time
    ]
    lines.check_end()
    if objective != "TWT" and not any(job.due for job in orders):  # The format has no way to say "none".
        orders = [job.changed(due=None) for job in orders]
    return Problem(
        orders, machines, recipes=recipes, changeovers=changeovers, objective=_OBJECTIVES[objective]
    )


def _job(lines: _Lines, name: str, families: int) -> Job:
    numbers = lines.numbers(f"job {name}")
    if len(numbers) < 5 or numbers[3] != len(numbers) - 4:
        raise lines.error(
            f"job {name} needs a release, a due date, a weight, the number of steps, and a family for each."
        )
    release, due, weight, _, *route = numbers
    steps = [
        Step(lines.name(family, families, "family"), name=str(place)) for place, family in enumerate(route, 1)
    ]
    return Job(name, due=due, weight=weight, release=release, steps=steps)


def _oven(lines: _Lines, name: str) -> Oven:
    (capacity,) = lines.numbers(f"the capacity of machine {name}", 1)
    if not capacity:
        raise lines.error(f"the capacity of machine {name} must be more than 0.")
    return Oven(name, capacity)


def _recipe(lines: _Lines, name: str, ovens: int) -> list[Recipe]:
    """Of a machine that is listed twice, the shorter time counts."""
    count, *pairs = lines.numbers(f"family {name}")
    if len(pairs) != 2 * count:
        raise lines.error(f"family {name} needs the number of its machines, and each with its duration.")
    times: dict[str, int] = {}
    for machine, time in zip(pairs[::2], pairs[1::2], strict=True):
        oven = lines.name(machine, ovens, "machine")
        times[oven] = min(time, times.get(oven, time))
    return [Recipe(name, time, max_duration=time, ovens=[oven]) for oven, time in times.items()]


class _Lines:
    """The lines that are not empty, taken one after another."""

    def __init__(self, text: str) -> None:
        self._rest = ((n, words) for n, line in enumerate(text.splitlines(), 1) if (words := line.split()))
        self._number = 0

    def error(self, words: str) -> InputError:
        return InputError(f"line {self._number}: {words}")

    def words(self, what: str) -> list[str]:
        self._number, words = next(self._rest, (0, []))
        if not words:
            raise InputError(f"the file ends before {what}.")
        return words

    def numbers(self, what: str, length: int | None = None) -> list[int]:
        words = self.words(what)
        if fault := next((word for word in words if not _WHOLE.fullmatch(word)), None):
            raise self.error(f"{quoted(fault)} is not a whole number of 0 or more.")
        if length not in (None, len(words)):
            raise self.error(f"there are {len(words)} numbers for {what}, and not {length}.")
        return [*map(int, words)]

    def name(self, index: int, count: int, kind: str) -> str:
        if index >= count:
            raise self.error(f"there is no {kind} with the index {index}: there are {count}, counted from 0.")
        return str(index + 1)

    def check_end(self) -> None:
        self._number, words = next(self._rest, (0, []))
        if words:
            raise self.error("there are more lines than the first one calls for.")

"""Which of today's ovens each oven of the saved plan is, where their names differ."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ovenplan.model import Plan, Problem
from ovenplan.model.names import listing
from ovenplan.replanning.facts import Fact, meant


class OvenNames:
    """Ovens that are only counted, as by `--ovens 3`, take the saved plan's names. Others keep their own.

    `problem` has the ovens so named, and `plan` is the saved plan on them.
    """

    def __init__(self, problem: Problem, saved: Plan, kept: Sequence[Fact], given: Iterable[Fact]) -> None:
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self._problem, self._saved = problem, sorted(saved.by_oven(), key=_naturally)
        self._moved: dict[str, str] = {}  # From a saved name to today's.
        stated = [fact for fact in given if fact.what in ("renamed", "alias")]
        for fact in stated:
            was, now = (fact.oven, fact.name) if fact.what == "renamed" else (fact.name, fact.oven)
            was = meant(was, self._saved, "oven in the saved plan named", fact)
            self._moved[was] = meant(now, problem.oven_named, "oven", fact)
        self._aliases = aliases(problem, (*kept, *stated), self._saved)
        for name, alias in list(self._aliases.items()):
            if self._moved.get(alias) == name and Fact("alias", oven=name, name=alias) in stated:
                del self._moved[alias]
            elif alias in self._moved or name in self._moved.values():
                del self._aliases[name]
        spelled = {name.casefold(): name for name in self._spare()}
        self._moved |= {name: spelled[name.casefold()] for name in self._lost() if name.casefold() in spelled}
        self._pair_by_order()
        busy = {batch.oven for batch in saved.batches if batch.end > problem.start}
        if gone := [name for name in self._lost() if name in busy]:
            example = next(iter(self._spare()), "NAME")
            self.warnings.append(
                f"The saved plan has work on oven {listing(gone)}, which the plant lacks. What is running "
                f'there blocks no other oven. If it has another name, add --fact "oven {gone[0]} is now '
                f'{example}".'
            )
        self.problem = with_aliases(problem, self._aliases)
        self.facts = [Fact("alias", oven=name, name=alias) for name, alias in self._aliases.items()]
        borne = problem.oven_named  # Today's problem may be that of the saved result.
        self.facts += [f for f in kept if f.what == "alias" and f.name in borne and f.oven not in borne]
        moved = (replace(batch, oven=self.today(batch.oven)) for batch in saved.batches)
        self.plan = replace(saved, batches=tuple(moved)) if self._moved else saved

    def today(self, name: str) -> str:
        """What `problem` calls an oven of the saved plan."""
        return self._moved.get(name, name)

    def _lost(self) -> list[str]:
        found = {*self._problem.oven_named, *self._moved, *self._aliases.values()}
        return [name for name in self._saved if name not in found]

    def _spare(self) -> list[str]:
        taken = {*map(self.today, self._saved), *self._aliases}
        return [name for name in self._problem.oven_named if name not in taken]

    def _pair_by_order(self) -> None:
        """A number says nothing about which oven it is, so it stands for the name in its place."""
        problem, lost, spare = self._problem, self._lost(), self._spare()
        places = {str(place): oven.name for place, oven in enumerate(problem.ovens, 1)}
        if not all(map(str.isdecimal, self._saved)) or set(self._saved).isdisjoint(places):
            pairs = dict(zip(lost, (name for name in spare if places.get(name) == name), strict=False))
        elif any(map(str.isdecimal, problem.oven_named)):
            return
        else:
            pairs = {name: places[name] for name in lost if places.get(name) in spare}
        if not pairs:
            return
        counted = _only_counted(problem)
        is_certain = len({replace(oven, name="any") for oven in problem.ovens}) == 1
        if counted.issuperset(pairs.values()):
            self._aliases |= {name: alias for alias, name in pairs.items()}
            words = f"Oven {listing(pairs.values())} is taken to be the saved plan's {listing(pairs)}."
        else:
            self._moved |= pairs
            is_certain = False
            words = f"The saved plan's oven {listing(pairs)} is taken to be {listing(pairs.values())}."
        if is_certain:
            self.notes.append(words)
        else:
            was, now = next(iter(pairs.items()))
            self.warnings.append(
                f'{words} If not, say which is which, as in --fact "oven {was} is now {now}".'
            )


def aliases(problem: Problem, facts: Iterable[Fact], saved: Iterable[str]) -> dict[str, str]:
    """The names that these facts give to counted ovens, as far as they suit today's plant."""
    stated = {fact.name: fact.oven for fact in facts if fact.what == "alias"}
    free = _only_counted(problem).difference(saved) if stated else set()
    return {name: alias for alias, name in stated.items() if name in free and alias not in problem.oven_named}


def with_aliases(problem: Problem, names: Mapping[str, str]) -> Problem:
    """The problem whose counted ovens have these names."""
    ovens = (replace(oven, name=names.get(oven.name, oven.name)) for oven in problem.ovens)
    return replace(problem, ovens=tuple(ovens)) if names else problem


def _only_counted(problem: Problem) -> set[str]:
    """The ovens that are named by their place, and that no rule names."""
    named = {row.oven for rows in (problem.limits, problem.changeovers, problem.fixed) for row in rows}
    named.update(name for recipe in problem.recipes for name in recipe.ovens or ())
    for job in problem.jobs:
        named.update(name for visit in problem.at_steps(job).values() for name in visit.ovens or ())
    return {oven.name for at, oven in enumerate(problem.ovens, 1) if oven.name == str(at)} - named


def _naturally(name: str) -> list[tuple[int, str]]:
    """F2 comes before F10."""
    return [(len(part) * (at % 2), part) for at, part in enumerate(re.split(r"([0-9]+)", name))]

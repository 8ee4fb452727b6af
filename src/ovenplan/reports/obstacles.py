"""What the rules for a load denied a job: a place in an earlier batch, or in another oven."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterator
from functools import cached_property

from ovenplan.model import Job
from ovenplan.model.numbers import Number
from ovenplan.model.words import counted
from ovenplan.reports.layout import Layout
from ovenplan.reports.loads import Load
from ovenplan.reports.words import figure, joined, oven_title

_BATCHES_TRIED = 12
_OVENS_NAMED = 3


class Obstacles:
    """Each answer is a sentence, or empty. A job here passes a single oven."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.problem, self.rules = layout, layout.problem, layout.problem.load_rules
        self._bars_ovens = bool(self.problem.limits) or any(row.ovens for row in self.problem.recipes)
        self._barred: dict[Hashable, str] = {}

    @cached_property
    def _by_recipe(self) -> dict[str | None, list[Load]]:
        found: dict[str | None, list[Load]] = {}
        for load in sorted(self.layout.loads, key=lambda load: load.batch.end):
            found.setdefault(load.placed.recipe, []).append(load)
        return found

    def missed_batch(self, job: Job, load: Load, ready: Number, wanted: Number) -> str:
        """What kept the job out of the last batch of its recipe that was out by `wanted`, or else sooner."""
        if not self.problem.limits:
            return ""
        loads = self._by_recipe.get(job.recipe, [])
        sooner = bisect_left(loads, load.batch.end, key=lambda other: other.batch.end)
        for stop in bisect_right(loads, wanted, hi=sooner, key=lambda other: other.batch.end), sooner:
            for other in reversed(loads[max(0, stop - _BATCHES_TRIED) : stop]):
                if (
                    other.batch.start >= ready
                    and not other.fixed
                    and self.rules.allows(job, other.batch.oven)
                ):
                    return self._misfit(job, load.batch.pieces_of(job), other)
        return ""

    def _misfit(self, job: Job, pieces: int, other: Load) -> str:
        oven, size = other.placed.oven, other.size + job.size * pieces
        fills = self.rules.fills(oven.name, [*other.placed.held, (job, pieces)])
        over = [("the load", size, oven.capacity)] * (size > oven.capacity) + [
            (f"the {kind} of {column}", amount, most)
            for column, kind, amount, most in fills
            if amount > most and kind != "each"
        ]
        whom = "it" if pieces == job.quantity else f"{pieces:,} more of its pieces"
        facts = [f"{what} would be {figure(used)} (limit {figure(most)})" for what, used, most in over]
        return f"Batch {other.number} could not take {whom}: {joined(facts)}." if over else ""

    def barred_ovens(self, job: Job) -> str:
        """The ovens that its recipe or a limit keeps the job out of."""
        if not self._bars_ovens:
            return ""
        pieces = 1 if self.problem.may_split(job) else job.quantity
        amounts = (self.rules.amount(job, column) for column in self.rules.columns)
        key = job.recipe, job.ovens, pieces, *amounts
        if key not in self._barred:
            self._barred[key] = " ".join(self._bars(job, pieces))
        return self._barred[key]

    def _bars(self, job: Job, pieces: int) -> Iterator[str]:
        ovens = [oven.name for oven in self.problem.ovens if job.allows(oven.name)]
        running = [oven for oven in ovens if self.rules.runs(job.recipe, oven)]
        if running and any(self._are_alike(oven, running) for oven in ovens if oven not in running):
            only = "Only" if job.ovens is None else "Of its ovens, only"
            yield f"{only} {_named(running)} can run recipe {job.recipe}."
        refusing: dict[str, list[str]] = {}
        for oven in running:
            over = (fill for fill in self.rules.fills(oven, [(job, pieces)]) if fill.amount > fill.most)
            if fill := next(over, None):
                refusing.setdefault(f"its {fill.column} of {figure(fill.amount)}", []).append(oven)
        yield from (f"{_named(names)} cannot take {what}." for what, names in refusing.items())

    def _are_alike(self, oven: str, others: list[str]) -> bool:
        """Along a route, ovens with no recipe in common are for other work: nobody tempers in the washer."""
        runs = self.rules.runs
        return not self.problem.has_routes or any(
            runs(recipe, oven) and any(runs(recipe, other) for other in others) for recipe in self._by_recipe
        )

    def quickest(self, job: Job) -> Number:
        """The least that the job needs in an oven that takes it."""
        if job.duration is not None:
            return job.duration
        rules, pieces = self.rules, 1 if self.problem.may_split(job) else job.quantity
        ovens = (oven.name for oven in self.problem.ovens if rules.most_pieces(job, oven) >= pieces)
        return min((rules.durations(job, oven)[0] for oven in ovens), default=rules.shortest(job))


def _named(ovens: list[str]) -> str:
    return joined([*map(oven_title, ovens)]) if len(ovens) <= _OVENS_NAMED else counted(len(ovens), "oven")

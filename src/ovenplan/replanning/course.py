"""What has become of the saved plan's batches: what was only planned gives way to what happened.

The batches that were to begin by now are gone through in order of time. One that a fact or the plant's
fixed batches speak of is taken as said. Any other is taken to have gone in as planned, unless it cannot have.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from heapq import heapify, heappop, heappush

from ovenplan.model import Batch, InputError, Job, Plan, Problem
from ovenplan.model.calendar import Window
from ovenplan.model.names import listing
from ovenplan.model.numbers import Number
from ovenplan.replanning.batches import Member, at_step, holding, match, members, slot, spoilt_name
from ovenplan.replanning.changes import indented
from ovenplan.replanning.facts import Fact
from ovenplan.replanning.outages import closure_in, outage_in
from ovenplan.replanning.supply import Supply
from ovenplan.replanning.told import Told, needed, told_of

_MOST_NAMED = 5


class UndecidedError(InputError):
    """Only the planner can say what became of the `batches` with these numbers. More facts settle it."""

    def __init__(self, message: str, batches: Iterable[int] = ()) -> None:
        super().__init__(message)
        self.batches = tuple(batches)


class Course:
    """`plan` is the `saved` one as things went, but for the `unstarted` batches, whose times are void.

    `since` is the saved plan's start: what began before it was on record then. Of the outages, those that are
    `news` were not known then. `confirmed` are the batches that were said to go on while their oven is down.
    `unfixed` are the plant's fixed batches that went otherwise. `frees_steps` drops pins on later steps.
    """

    def __init__(
        self,
        problem: Problem,
        saved: Plan,
        facts: Sequence[Fact],
        *,
        pinned: Iterable[int],
        known: Mapping[str, Job],
        since: Number | None,
        down: Sequence[Fact],
        news: Sequence[Fact],
        confirmed: Iterable[int],
        frees_steps: bool,
    ) -> None:
        self._problem, self._since, self._down, self._news = problem, since, down, news
        self._were_confirmed, self._show = set(confirmed), problem.clock.show
        self.known, self._pinned = dict(known), set(pinned)
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.confirmed: list[int] = []
        self._questions: dict[int, str] = {}
        self._unstarted: set[int] = set()
        self._gave_way: list[str] = []
        self._upset: set[str] = (
            set()
        )  # Orders for which something went otherwise. `frees_steps` drops pins on later steps.
        self._void = {"never": Counter[Member](), "rerun": Counter[Member]()}
        self._last: dict[str, Batch] = {}
        self._certain: dict[str, list[Batch]] = {}
        self._fixed_anew = Counter[Member]()
        rows = _rows_by_number(problem, saved)
        self._batches = {batch.number or 0: batch for batch in saved.batches}
        # A fixed batch that the saved plan had still to come is only a plan, like any pin.
        self._rows = {
            number
            for number, row in rows.items()
            if number not in self._pinned
            or slot(row) != slot(self._batches[number])
            or self._is_on_record(row)
        }
        self._batches |= {number: replace(row, number=number) for number, row in rows.items()}
        self._told = told_of(problem, self._batches, facts, known)
        self._supply = Supply(problem, saved, known)
        self._rows -= self._told.keys()

        saved_rows = set(map(id, rows.values()))
        self._go_through_the_past([row for row in problem.fixed if id(row) not in saved_rows])
        if self._questions:
            lines = indented(list(self._questions.values()), 2 * _MOST_NAMED, "")
            raise UndecidedError("\n".join(lines), self._questions)
        self._free_pins(frees_steps and bool(self._upset or down))
        if self._gave_way:
            self.warnings += indented(self._gave_way, _MOST_NAMED, "")
        self.unfixed = [row for n, row in rows.items() if n in self._unstarted or self._batches[n] != row]
        self.plan = replace(saved, batches=tuple(batch for batch in self._batches.values() if batch.jobs))
        self.pinned = [self._batches[number] for number in self._pinned]
        self.unstarted = {self._batches[number] for number in self._unstarted}

    def _go_through_the_past(self, unsaved: Sequence[Batch]) -> None:
        """The fixed batches that the saved plan lacks go by numbers below 0."""
        now = self._problem.start
        for row in unsaved:
            self._fixed_anew.update(members(self._problem, row))
        batches = self._batches | {-at: replace(row, number=None) for at, row in enumerate(unsaved, 1)}
        for number, told in self._told.items():
            self._upset.update(told.batch.jobs)
            self._pinned.discard(number)
            batches[number] = told.batch
            if told.never:
                self._unstarted.add(number)
                self._void["never"].update(members(self._problem, batches.pop(number)))
                self.notes.append(f"Batch {number} never went in.")
            else:
                self._supply.expected.update(members(self._problem, told.batch))
        queue = [(b.start, b.end, n, b) for n, b in batches.items() if b.start < now or n in self._told]
        for _, _, number, batch in sorted(queue):
            if self._told[number].has_start if number in self._told else self._is_row(number):
                self._certain.setdefault(batch.oven, []).append(batch)
        heapify(queue)
        while queue:
            _, _, number, batch = heappop(queue)
            if number not in self._told:
                (self._take_row if self._is_row(number) else self._take_planned)(number, batch)
            elif later := self._put_off(self._told[number], batch):
                heappush(queue, (later.start, later.end, number, later))
            else:
                self._take_told(number, batch)

    def _is_on_record(self, batch: Batch) -> bool:
        return self._since is not None and batch.start < self._since

    def _is_row(self, number: int) -> bool:
        return number < 0 or number in self._rows

    def _take(self, number: int, batch: Batch) -> None:
        if number > 0:
            self._batches[number] = batch
        if batch.oven not in self._last or batch.end >= self._last[batch.oven].end:
            self._last[batch.oven] = batch
        self._supply.add(batch)

    def _take_row(self, number: int, batch: Batch) -> None:
        if (last := self._in_the_way(batch)) and last.number in self._told:
            self._refuse_overlap(last, batch)
        if number > 0 and self._upset:
            batch = self._less_void_pieces(number, batch)
            if why := self._missing(batch, waits=False, only=self._upset):
                self._give_way(number, batch, why)
                return
        if (closed := self._closure(number, batch)) and batch.end > self._problem.start:
            words = f"is taken to be running, but {self._closed(batch, closed)}"
            self.warnings.append(f"The fixed batch from {self._show(batch.start)} {words}.")
        self._take(number, batch)

    def _take_planned(self, number: int, batch: Batch) -> None:
        is_on_record = self._is_on_record(batch)
        if is_on_record and self._upset:
            batch = self._less_void_pieces(number, batch)
        closed, following = self._closure(number, batch), self._following(batch)
        if last := self._in_the_way(batch):
            why = f'oven "{batch.oven}" was busy with {_name(last)} until {self._show(last.end)}'
        elif following and following.start < self._done(batch):
            why = f"{_name(following)} went into that oven at {self._show(following.start)}"
        elif closed and closed[0] <= batch.start and not is_on_record:
            why = self._closed(batch, closed)
        else:
            why = self._missing(batch, waits=not is_on_record, only=self._upset if is_on_record else None)
        if why:
            self._give_way(number, batch, why)
            return
        if closed:
            self._ask_about(number, batch, closed)
        self._take(number, replace(batch, end=following.start) if following else batch)

    def _put_off(self, told: Told, batch: Batch) -> Batch | None:
        """A batch of which only the end is told went in when it could, if that was later than planned."""
        if told.has_start:
            return None
        ready = [last.end] if (last := self._in_the_way(batch)) else []
        for member, pieces in members(self._problem, batch).items():
            if self._supply.lacking(member, pieces, batch.start):
                job, step = self._supply.before[member]
                ends = [
                    o.batch.end for o in self._told.values() if o.batch.steps.get(job) == step and not o.never
                ]
                ends.append(self._supply.next_out(member, batch.start) or batch.start)
                ready += sorted(end for end in ends if end > batch.start)[:1]
        later = told.from_time(max(ready), self._problem) if ready else None
        return later if later and later.start < min(later.end, self._problem.start) else None

    def _take_told(self, number: int, batch: Batch) -> None:
        told, now = self._told[number], self._problem.start
        self._supply.expected.subtract(members(self._problem, batch))
        if last := self._in_the_way(batch):
            self._refuse_overlap(last, batch)
        if not told.has_end and (following := self._following(batch)):
            batch = replace(batch, end=following.start)
        batch = self._less_void_pieces(number, batch)
        if why := self._missing(batch, waits=False):
            self._questions[number] = (
                f"Batch {number} is said to have gone in at {self._show(batch.start)}, but {why}. "
                "Say when the batch with that step started and finished."
            )
        verb = "ran" if batch.end <= now else "runs"
        times = f"from {self._show(batch.start)} to {self._show(batch.end)}"
        words = f'Batch {number} {verb} in oven "{batch.oven}" {times}'
        self.notes.append(words + (", and must be run again." if told.rerun else "."))
        if told.rerun:
            batch = self._spoilt(number, batch, members(self._problem, batch))
        elif closed := self._closure(number, batch):
            if told.is_settled or closed[0] <= batch.start:
                self.confirmed.append(number)
            else:
                self._ask_about(number, batch, closed)
        if batch.start >= now:
            self._pinned.add(number)
        self._take(number, batch)

    def _in_the_way(self, batch: Batch) -> Batch | None:
        last = self._last.get(batch.oven)
        return last if last and batch.start < last.end else None

    def _following(self, batch: Batch) -> Batch | None:
        """The next batch that certainly went into the oven, if that was before this one's end."""
        lane = self._certain.get(batch.oven, [])
        at = bisect_right(lane, batch.start, key=lambda other: other.start)
        at -= bool(at and batch.number not in self._told and batch.start < lane[at - 1].end)
        return lane[at] if at < len(lane) and lane[at].start < batch.end else None

    def _done(self, batch: Batch) -> Number:
        return min(batch.end, batch.start + needed(self._problem, batch, self.known))

    def _closure(self, number: int, batch: Batch) -> Window | None:
        """When the oven was closed before the batch was done, unless that was settled on an earlier day."""
        if self._problem.oven_named.keys().isdisjoint([batch.oven]) or not self._has_listed_jobs(batch):
            return None
        times = batch.oven, batch.start, self._done(batch)
        if self._since is not None and batch.end <= self._since:
            return outage_in(self._news, *times)
        closed = outage_in(self._down, *times), closure_in(self._problem, *times)
        if any(closed) and number in self._were_confirmed and number not in self._told:
            self.confirmed.append(number)
            return outage_in(self._news, *times)
        return min(filter(None, closed), key=lambda window: window[0], default=None)

    def _has_listed_jobs(self, batch: Batch) -> bool:
        return any(name in self._problem.job_named for name in batch.jobs)

    def _closed(self, batch: Batch, closed: Window) -> str:
        until = "" if closed[1] is None else f" until {self._show(closed[1])}"
        return f'oven "{batch.oven}" is down from {self._show(closed[0])}{until}'

    def _missing(self, batch: Batch, *, waits: bool, only: set[str] | None = None) -> str:
        """Which pieces were not there for the batch, if any."""
        supply = self._supply
        for member, pieces in members(self._problem, batch).items() if batch.steps else ():
            latest = batch.start - supply.least_wait(member) * waits
            if (only is None or member[0] in only) and supply.lacking(member, pieces, latest):
                return f'"{member[0]}" had not come from step "{supply.before[member][1]}" by then'
        return ""

    def _less_void_pieces(self, number: int, batch: Batch) -> Batch:
        """A batch that did go in lacked what missed the step before, and spoilt what must have it again."""
        for kind, void in self._void.items():
            held, lost = members(self._problem, batch), {}
            for member, pieces in held.items():
                gone = void[self._supply.before[member]] if member in self._supply.before else 0
                if short := min(gone, self._supply.lacking(member, pieces, batch.start)):
                    lost[member] = short
            names = listing(name for name, _ in lost)
            if lost and kind == "rerun":
                self.notes.append(f"In batch {number}, {names} must be run again too.")
                batch = self._spoilt(number, batch, lost)
            elif lost and lost != held:
                self.notes.append(f"Batch {number} went in without {names}.")
                void.update(lost)
                batch = holding(self._problem, batch, Counter(held) - Counter(lost))
        return batch

    def _spoilt(self, number: int, batch: Batch, lost: Mapping[Member, int]) -> Batch:
        """The batch stays, as it took the oven's time and set its recipe. What it held no longer counts."""
        held = Counter(members(self._problem, batch))
        for member, pieces in lost.items():
            if job := at_step(self._problem, member):
                name = spoilt_name(job.name, number)
                self.known[name] = job.changed(name=name)
                held.update({member: -pieces, (name, None): pieces})
                self._void["rerun"][member] += pieces
            elif member[0] != spoilt_name(member[0].rpartition(" (")[0], number):
                what = f'"{member[0]}"' if member[1] is None else f'step "{member[1]}" of "{member[0]}"'
                self.warnings.append(f"The list lacks {what} of batch {number}, so that is not run again.")
        return holding(self._problem, batch, +held)

    def _give_way(self, number: int, batch: Batch, why: str) -> None:
        self._unstarted.add(number)
        self._pinned.discard(number)
        self._upset.update(batch.jobs)
        if any(self._fixed_anew[member] < pieces for member, pieces in members(self._problem, batch).items()):
            self._gave_way.append(
                f"Batch {number} ({listing(batch.jobs, 3)}) is planned again: it cannot have run from "
                f"{self._show(batch.start)}, as {why}."
                + f' If it did go in, add --fact "batch {number} started TIME".'
                * (not self._gave_way)
            )

    def _ask_about(self, number: int, batch: Batch, closed: Window) -> None:
        keep = "finished" if batch.end <= self._problem.start else "running until"
        self._questions[number] = (
            f"Batch {number} ({listing(batch.jobs, 3)}) went in at {self._show(batch.start)} and needs until "
            f"{self._show(self._done(batch))}, but {self._closed(batch, closed)}. Say what became of it: "
            f'--fact "batch {number} rerun" if it must be run again, "batch {number} {keep} TIME" if it is '
            f'good, or "batch {number} never went in".'
            + " Or else delete it from the saved plan to run it again, or list it under Fixed to keep it."
            * (not self._questions)
        )

    def _refuse_overlap(self, first: Batch, second: Batch) -> None:
        raise InputError(
            f'Oven "{first.oven}" cannot have held both {_name(first)}, until {self._show(first.end)}, and '
            f"{_name(second)}, from {self._show(second.start)}. Say when each started and finished, or which "
            "never went in."
        )

    def _free_pins(self, all_steps: bool) -> None:
        """A pin is only a plan too. Whether one on a step can be kept may take a solve to tell."""
        problem, now = self._problem, self._problem.start
        for number in sorted(self._pinned - self._rows - self._told.keys()):
            batch = self._batches[number]
            if batch.start < now or batch.oven not in problem.oven_named:
                continue
            last, oven = self._last.get(batch.oven), problem.oven_named[batch.oven]
            recipe = problem.recipe_of(last) if last else oven.start_recipe
            begin = batch.start - problem.lead_time(oven, recipe, problem.recipe_of(batch))
            begin = batch.start if batch.start == self._since else begin  # It was said to start just then.
            closed = closure_in(problem, batch.oven, begin, batch.end)
            closed = outage_in(self._down, batch.oven, begin, batch.end) or (
                closed if closed and closed[0] <= now else None
            )
            held = members(problem, batch).items()
            late = [
                m[0] for m, n in held if m[0] in self._upset and not self._supply.can_reach(m, n, batch.start)
            ]
            if last and begin < last.end:
                why = f"{_name(last)} is in that oven until {self._show(last.end)}"
            elif closed:
                why = self._closed(batch, closed)
            elif late:
                why = f"{listing(late, 3)} cannot be there in time"
            elif all_steps and any(member in self._supply.before for member, _ in held):
                why = "no plan keeps all pins on later steps"
            else:
                continue
            self._pinned.discard(number)
            self._unstarted.add(number)
            self._gave_way.append(
                f"Batch {number} is no longer pinned at {self._show(batch.start)}, as {why}."
            )


def _rows_by_number(problem: Problem, saved: Plan) -> dict[int, Batch]:
    """The plant's fixed batches that stand for a saved one: in its place, or with just its jobs."""
    by_slot = {slot(row): row for row in problem.fixed}
    rows = {b.number or 0: by_slot.pop(slot(b)) for b in saved.batches if slot(b) in by_slot}
    moved, rest = list(by_slot.values()), [batch for batch in saved.batches if batch.number not in rows]
    for at, home in match(rest, moved).items() if moved else ():
        if members(problem, moved[at]) == members(problem, rest[home]):
            rows[rest[home].number or 0] = moved[at]
    return rows


def _name(batch: Batch) -> str:
    return f"batch {batch.number}" if batch.number else f"the fixed batch with {listing(batch.jobs, 3)}"

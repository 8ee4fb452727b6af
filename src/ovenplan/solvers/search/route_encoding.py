"""From an instance with routes and a schedule to the arrays of `kernels/routes/`, and back."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ovenplan.solvers.dispatch import batches_alone
from ovenplan.solvers.instance import Batch, Instance, Schedule
from ovenplan.solvers.search.cooling import Cooling
from ovenplan.solvers.search.kernels.routes import state as records
from ovenplan.solvers.search.kernels.routes.anneal import anneal
from ovenplan.solvers.search.kernels.routes.state import MOVES, SPACING, State
from ovenplan.solvers.search.kernels.state import NEVER, NONE, Records
from ovenplan.solvers.search.tables import Tables
from ovenplan.solvers.strands import Chain, Stay, Strand, chains, stays_of, strands_of

MOVE_WEIGHTS = {
    "join": 25,
    "set apart": 10,
    "shift batch": 25,
    "exchange batches": 15,
    "exchange orders": 7,
    "merge": 3,
    "reroute": 4,
}
_REROUTE_IF_TIED = 30  # Under longest waits, or where orders may wait, a step can seldom move alone.
# Shares of the moves that start on a critical path, and that later steps follow.
SHARES, SHARES_FOR_MAXIMA = (0.3, 0.35), (0.7, 0.05)
_SPARE_LOTS, _SPARE_BATCHES = 6, 64
_CUTS = 2  # What a step's lots may grow by, as a factor.


@dataclass(slots=True, eq=False)
class _Lot:
    job: int
    low: int
    pieces: int
    batch: int | None
    unseated_before: int = 0
    followers: list[_Lot] = field(default_factory=list)
    seat: tuple[int, int, int, int] | None = None  # Start, end, oven and place.
    is_passed_over: bool = False


class RouteEncoding:
    """The arrays for one instance whose numbers fit; `schedule` sets how finely orders can be split."""

    kernel = staticmethod(anneal)
    cooling = Cooling(hot=0.7, depth=90, breadth=0.15)

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.instance, self._tables = instance, Tables(instance, has_waiting_lane=False)
        self._steps = np.zeros(2 * len(instance), records.STEP)
        self._chains, self._ties = list(chains(instance)), list[tuple[int, ...]]()
        self._fixed = [(m, fixed) for m, oven in enumerate(instance.ovens) for fixed in oven.fixed_batches]
        schedule = list(schedule)
        lots = self._cut_into_lots(schedule)
        most = np.minimum(instance.quantity, _CUTS * np.array([len(own) for own in lots]) + _SPARE_LOTS)
        for job, own in enumerate(lots) if any(instance.may_wait) else ():
            waiting = sum(lot.pieces for lot in own if lot.batch is None)
            most[job] += _CUTS * len(batches_alone(instance, job, waiting, 0))
        self._lot_count = np.where(instance.splittable, most, [len(own) for own in lots])
        self._first_lot = np.cumsum(self._lot_count) - self._lot_count
        self.job_of = np.repeat(np.arange(len(instance)), self._lot_count)
        self.movable = len(self.job_of)
        self._describe_steps()
        self._lots = self._describe_lots()
        self._start = self._seats(schedule, lots)

    def new_state(self, seed: int) -> State:
        """A state of its own for one annealer; a plan must still be loaded."""
        data, tables, ovens = self.instance, self._tables, len(self.instance.ovens)
        head, trial = tables.new_head(seed, self.movable), np.zeros(1, records.TRIAL)
        if self._ties:
            head["has_own_times"] = head["has_load_rules"] = 1
        count = ovens + len(self._fixed) + self.movable + _SPARE_BATCHES
        trial["slots"] = slots = SPACING * (len(self._start) + 2)
        weights, has_maxima = dict(MOVE_WEIGHTS), data.makespan_rate or data.lateness_rate
        if any(data.may_wait) or any(link.max_wait is not None for link in data.links):
            weights["reroute"] = _REROUTE_IF_TIED
        trial["mix"] = np.cumsum([weights[move] for move in MOVES])
        trial["critical_share"], trial["follow_share"] = SHARES_FOR_MAXIMA if has_maxima else SHARES
        return State(
            head=head,
            trial=trial,
            lots=self._lots.copy(),
            steps=self._steps.copy(),
            batches=self._new_batches(count),
            ovens=tables.ovens,
            ties=np.array(self._ties, records.TIE),
            spans=tables.spans,
            changeovers=tables.changeovers,
            figures=tables.figures,
            allowed=tables.allowed,
            choices=tables.choices,
            ranked=np.argsort(self._lots["recipe"][: self.movable], kind="stable").astype(np.int32),
            row=np.full(slots, NONE, np.int32),
            bits=np.zeros((1 + ovens, 1 + slots // 64), np.int64),
            lists=np.zeros((records.LISTS, count), np.int32),
            sorting=np.zeros((records.SORTING_ROWS, count), np.int64),
            best=self.start(),
        )

    def start(self) -> Records:
        """The seat of each lot in the schedule that this encoding was made for."""
        return self._start.copy()

    def schedule(self, seats: Records) -> list[Batch]:
        """The batches that the seats make up."""
        lots = np.flatnonzero(seats["place"][: self.movable] != NONE)
        lots = lots[np.argsort(seats["place"][lots], kind="stable")]
        taken, batches = seats[lots], list[Batch]()
        columns = (taken[name].tolist() for name in ("place", "oven", "start", "end", "pieces"))
        jobs, counts, last = list[int](), list[int](), NONE
        for job, place, oven, start, end, pieces in zip(self.job_of[lots].tolist(), *columns, strict=True):
            if place != last:
                jobs, counts, last = [], [], place
                batches.append(Batch(oven, start, end, jobs, counts))
            if jobs and jobs[-1] == job:
                counts[-1] += pieces
            else:
                jobs.append(job)
                counts.append(pieces)
        return batches

    def _cut_into_lots(self, schedule: list[Batch]) -> list[list[_Lot]]:
        """Each job's lots, in the order of their pieces. Adds batches for what must not wait but does."""
        data, steps = self.instance, self._steps
        stays = stays_of(data, schedule)
        lots: list[list[_Lot]] = [[] for _ in range(len(data))]
        ties: dict[int, list[tuple[int, ...]]] = {}
        for chain in self._chains:
            strands, low = strands_of(chain, stays), 0
            if data.may_wait[chain.jobs[0]] and not any(link and link.departures for link in chain.links):
                is_rigid = chain.has_fixed_ends or not all(data.splittable[job] for job in chain.jobs)
                steps["may_wait"][chain.jobs], steps["is_rigid"][chain.jobs] = 1, is_rigid
                _let_wait_throughout(strands, is_rigid=is_rigid)
            elif any(None in strand.batches for strand in strands):
                _plan_the_rest(data, chain, stays, schedule)
                strands = strands_of(chain, stays)
            for strand in strands:
                self._add_lots(lots, strand, low)
                for job, tie in _ties(chain, strand, low) if chain.has_fixed_ends else ():
                    ties.setdefault(job, []).append(tie)
                low += strand.pieces
        for job, own in ties.items():
            steps["ties_from"][job], steps["ties_to"][job] = len(self._ties), len(self._ties) + len(own)
            self._ties += own
        return lots

    def _add_lots(self, lots: list[list[_Lot]], strand: Strand, low: int) -> None:
        before = None
        for job, batch in enumerate(strand.batches, strand.first):
            own = lots[job]
            if own and own[-1].batch == batch and own[-1].low + own[-1].pieces == low:
                own[-1].pieces += strand.pieces
            else:
                own.append(_Lot(job, low, strand.pieces, batch))
            if before is not None and own[-1] not in before.followers[-1:]:
                before.followers.append(own[-1])
                own[-1].unseated_before += 1
            before = own[-1]

    def _seats(self, schedule: Schedule, lots: list[list[_Lot]]) -> Records:
        """Batches take their places in order of time. A lot that comes too soon follows later, by itself."""
        members: list[list[_Lot]] = [[] for _ in schedule]
        for lot in (lot for own in lots for lot in own):
            if lot.batch is not None:
                members[lot.batch].append(lot)
        rows = [(0, 0, 0, 0, NONE, NONE)] * (self.movable + len(self._fixed))
        turns = [(fixed.start, fixed.end, NONE, number) for number, (_, fixed) in enumerate(self._fixed)]
        turns += [(batch.start, batch.end, min(batch.jobs), number) for number, batch in enumerate(schedule)]
        place = 0
        for start, end, job, number in sorted(turns):
            if job == NONE:
                rows[self.movable + number] = (start, end, 0, 0, self._fixed[number][0], place := place + 1)
                continue
            for lot in members[number]:
                lot.is_passed_over = lot.unseated_before > 0
            groups = [[lot for lot in members[number] if not lot.is_passed_over]]
            for group in groups:
                place += bool(group)
                for lot in group:
                    lot.seat = start, end, schedule[lot.batch or 0].oven, place
                    for follower in lot.followers:
                        follower.unseated_before -= 1
                        if follower.is_passed_over and not follower.unseated_before:
                            groups.append([follower])
        for first, own in zip(self._first_lot.tolist(), lots, strict=True):
            for index, lot in enumerate(own, first):
                start, end, oven, place = lot.seat or (0, 0, NONE, NONE)
                rows[index] = (start, end, lot.low, lot.pieces, oven, place)
        return np.array(rows, records.SEAT)

    def _describe_steps(self) -> None:
        data, steps = self.instance, self._steps[: len(self.instance)]
        steps["first_lot"], steps["lot_count"], steps["release"] = (
            self._first_lot,
            self._lot_count,
            data.release,
        )
        for name, absent in ("latest_start", NEVER), ("deadline", NEVER), ("fixed_end", -NEVER):
            steps[name] = [absent if time is None else time for time in getattr(data, name)]
        joined = np.array([link.before for link in data.links if None not in link[:2]], int)
        steps["before"] = steps["after"] = NONE
        steps["after"][joined], steps["before"][joined + 1] = joined + 1, joined

    def _describe_lots(self) -> Records:
        data, job_of = self.instance, self.job_of
        every = np.zeros(2 * self.movable, records.LOT)
        lots, firsts = every[: self.movable], dict[str, int]()
        self._tables.describe(lots, job_of)
        waits = np.array([(0, NEVER, 0)] * len(data))
        for link in data.links:
            if link.before is not None and link.after is not None:
                waits[link.after, :2] = link.min_wait, NEVER if link.max_wait is None else link.max_wait
            if link.before is not None:
                waits[link.before, 2] = link.max_wait is not None
        lots["min_wait"], lots["max_wait"], lots["is_held"] = waits[job_of].T
        lots["step"], lots["is_last"] = job_of, np.array(data.is_last)[job_of]
        lots["order"] = np.where(np.array(data.splittable)[job_of], job_of, NONE)
        lots["first_lot"] = self._first_lot[
            [firsts.setdefault(name, job) for job, name in enumerate(data.names)]
        ][job_of]
        counts = np.bincount(lots["recipe"])
        lots["recipe_count"], lots["recipe_from"] = (
            counts[lots["recipe"]],
            (np.cumsum(counts) - counts)[lots["recipe"]],
        )
        return every

    def _new_batches(self, count: int) -> Records:
        tables, batches = self._tables, np.zeros(2 * count, records.BATCH)
        batches["slot"] = batches["recipe"] = NONE
        markers = batches[: len(tables.ovens)]
        markers["start"] = markers["end"] = tables.ovens["ready"]
        markers["kind"], markers["window"] = tables.ovens["kind"], tables.ovens["window"]
        markers["oven"] = np.arange(len(markers))
        for batch, (oven, fixed) in zip(batches[len(markers) :], self._fixed, strict=False):
            window = tables.ovens["window"][oven]
            while tables.spans["closes"][window] < fixed.end:
                window += 1
            batch["is_fixed"], batch["kind"], batch["window"] = 1, tables.kind_of[fixed.recipe], window
            batch["start"], batch["hold"], batch["release"] = (
                fixed.start,
                fixed.end,
                tables.spans["opens"][window],
            )
        return batches


def _plan_the_rest(data: Instance, chain: Chain, stays: list[list[Stay]], schedule: list[Batch]) -> None:
    """Give the chain's pieces that are in no batch some of their own, after the step before."""
    time = data.release[chain.jobs[0]]
    for job in chain.jobs:
        left = stays[job].pop().pieces if stays[job][-1].batch is None else 0
        time = max([time, *(int(stay.end) for stay in stays[job])])
        for batch in batches_alone(data, job, left, time):
            stays[job].append(Stay(time, time, len(schedule), sum(batch.pieces or ())))
            schedule.append(batch)


def _let_wait_throughout(strands: list[Strand], *, is_rigid: bool) -> None:
    """Pieces that wait at one step wait at all, and so does the rest of a rigid order."""
    all_wait = is_rigid and any(None in strand.batches for strand in strands)
    for strand in strands:
        if all_wait or None in strand.batches:
            strand.batches = [None] * len(strand.batches)


def _ties(chain: Chain, strand: Strand, low: int) -> Iterator[tuple[int, tuple[int, ...]]]:
    """The TIEs of the strand's first job and its last."""
    pieces, last = (low, low + strand.pieces), strand.first + len(strand.batches) - 1
    if (time := strand.arrival) is not None and (link := chain.links[strand.first - chain.jobs.start]):
        latest = NEVER if link.max_wait is None else time + link.max_wait
        yield strand.first, (*pieces, time + link.min_wait, latest, -NEVER, NEVER)
    if (time := strand.departure) is not None and (link := chain.links[last + 1 - chain.jobs.start]):
        earliest = -NEVER if link.max_wait is None else time - link.max_wait
        yield last, (*pieces, -NEVER, NEVER, earliest, time - link.min_wait)

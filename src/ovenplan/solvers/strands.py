"""The way of each piece through a schedule: which batches it passes, first in, first out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import NamedTuple

from ovenplan.solvers.instance import Instance, Link, Schedule


class Stay(NamedTuple):
    """Pieces of one step in a `batch` of the schedule; with None, in a fixed batch or in none."""

    start: float
    end: float
    batch: int | None
    pieces: int

    @property
    def is_fixed(self) -> bool:
        """Whether the pieces are in a fixed batch."""
        return self.batch is None and self.start < inf


@dataclass(slots=True)
class Strand:
    """Pieces that take the same way: the batch of each job from `first` on, or None where they wait.

    They may have arrived from a fixed batch at the step before, and may depart into one at the step after.
    """

    pieces: int
    first: int
    end: float
    arrival: int | None = None
    departure: int | None = None
    batches: list[int | None] = field(default_factory=list)


class Chain(NamedTuple):
    """Jobs that are steps of one order in a row, with the link into each and, last, the link out."""

    jobs: range
    links: list[Link | None]

    @property
    def has_fixed_ends(self) -> bool:
        """Whether pieces come from fixed batches or go into them."""
        return any(link and (link.arrivals or link.departures) for link in self.links)


def chains(instance: Instance) -> Iterator[Chain]:
    """All jobs, in chains. A step that is wholly fixed breaks an order's chain in two."""
    into = {link.after: link for link in instance.links}
    out_of = {link.before: link for link in instance.links}
    first = 0
    for job in range(len(instance)):
        if job not in out_of or out_of[job].after is None:
            jobs = range(first, job + 1)
            yield Chain(jobs, [*map(into.get, jobs), out_of.get(job)])
            first = job + 1


def stays_of(instance: Instance, schedule: Schedule) -> list[list[Stay]]:
    """For each job, where its pieces are. Those in no batch come last."""
    stays: list[list[Stay]] = [[] for _ in range(len(instance))]
    for number, batch in enumerate(schedule):
        for job, pieces in instance.pieces_in(batch):
            stays[job].append(Stay(batch.start, batch.end, number, pieces))
    for own, quantity in zip(stays, instance.quantity, strict=True):
        if left := quantity - sum(stay.pieces for stay in own):
            own.append(Stay(inf, inf, None, left))
    return stays


def strands_of(chain: Chain, stays: Sequence[list[Stay]]) -> list[Strand]:
    """The chain's pieces, in strands."""
    if all(len(stays[job]) == 1 for job in chain.jobs) and not chain.has_fixed_ends:
        batches = [stays[job][0].batch for job in chain.jobs]
        return [Strand(stays[chain.jobs[0]][0].pieces, chain.jobs[0], 0, batches=batches)]
    done: list[Strand] = []
    moving: list[Strand] = []
    for job, link in enumerate(chain.links, chain.jobs.start):
        targets = list(stays[job]) if job in chain.jobs else []
        if link is not None:
            moving += [Strand(pieces, job, end, arrival=end) for end, pieces in link.arrivals]
            targets += [Stay(start, start, None, pieces) for start, pieces in link.departures]
        elif job in chain.jobs:
            moving = [Strand(sum(stay.pieces for stay in targets), job, 0)]
        sources, moving = sorted(moving, key=lambda strand: strand.end)[::-1], []
        targets.sort(key=lambda stay: stay[:2])
        pairs = _paired(sources, targets, link, fixed_first=False)
        if not all(_can_make(strand, stay, link) for strand, stay in pairs if stay):
            pairs = _paired(
                sources, sorted(targets, key=lambda stay: not stay.is_fixed), link, fixed_first=True
            )
        for strand, stay in pairs:
            if stay is None or stay.is_fixed:
                strand.departure = None if stay is None else int(stay.start)
                done.append(strand)
            else:
                strand.end = stay.end
                strand.batches.append(stay.batch)
                moving.append(strand)
    # Strands that share batches should be neighbours, and so make one lot.
    return sorted((strand for strand in done if strand.batches), key=_way)


def _paired(
    sources: list[Strand], targets: list[Stay], link: Link | None, *, fixed_first: bool
) -> list[tuple[Strand, Stay | None]]:
    """Give each target pieces off the end of `sources`, but none that cannot make it while there are others.

    No search can mend a pair of fixed batches. With `fixed_first`, as many pairs as can keep their wait.
    """
    left, pairs = list(map(replace, sources)), list[tuple[Strand, Stay | None]]()
    for stay in targets:
        wanted = stay.pieces
        while wanted and left:
            suited = (at for at in reversed(range(len(left))) if _can_make(left[at], stay, link))
            if fixed_first and stay.is_fixed:
                distances = {at: abs(left[at].end - stay.start) if left[at].batches else -1 for at in suited}
                at = min(distances, key=distances.__getitem__, default=-1)
            else:
                at = next(suited, -1)
            pieces = min(wanted, left[at].pieces)
            pairs.append((replace(left[at], pieces=pieces, batches=list(left[at].batches)), stay))
            wanted, left[at].pieces = wanted - pieces, left[at].pieces - pieces
            if not left[at].pieces:
                del left[at]
    return pairs + [(strand, None) for strand in left]


def _can_make(strand: Strand, stay: Stay, link: Link | None) -> bool:
    """False only if both batches are fixed, and the wait between them is broken."""
    if link is None or strand.batches or not stay.is_fixed:
        return True
    return link.min_wait <= stay.start - strand.end <= (inf if link.max_wait is None else link.max_wait)


def _way(strand: Strand) -> tuple[int, int, list[float]]:
    return strand.first, len(strand.batches), [inf if batch is None else batch for batch in strand.batches]

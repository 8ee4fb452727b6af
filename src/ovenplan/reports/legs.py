"""Where the pieces of a routed order come from and go to, load by load."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ovenplan.model import Problem, Step
from ovenplan.model.calendar import next_open
from ovenplan.model.numbers import Number
from ovenplan.model.routes import transfers
from ovenplan.reports.loads import Load


class Leg(NamedTuple):
    """Pieces of a job that come out of `source`, and go into `target` for `step`."""

    job: str
    step: Step
    source: Load
    target: Load
    pieces: int

    @property
    def earliest(self) -> Number:
        """When the least wait ends."""
        return self.source.batch.end + self.step.min_wait

    @property
    def latest(self) -> Number | None:
        """When the longest wait ends."""
        return None if self.step.max_wait is None else self.source.batch.end + self.step.max_wait


class Legs:
    """All legs of a plan. Pieces that a broken plan gives no batch at one end have none."""

    def __init__(self, problem: Problem, loads: Sequence[Load]) -> None:
        self._into: dict[tuple[int, str], list[Leg]] = {}
        self._out_of: dict[tuple[int, str], list[Leg]] = {}
        self._tightest: dict[int, tuple[Number, Leg]] = {}
        load_of = {id(load.batch): load for load in loads if load.batch.steps}
        for move in transfers(problem, [load.batch for load in load_of.values()]):
            if move.source is None or move.target is None:
                continue
            leg = Leg(
                move.job.name, move.step, load_of[id(move.source)], load_of[id(move.target)], move.pieces
            )
            self._into.setdefault((leg.target.number, leg.job), []).append(leg)
            self._out_of.setdefault((leg.source.number, leg.job), []).append(leg)
            if move.step.max_wait is not None:
                out, known = move.target.start - move.step.max_wait, self._tightest.get(leg.source.number)
                if known is None or out > known[0]:
                    self._tightest[leg.source.number] = out, leg

    def into(self, load: Load, job: str) -> Sequence[Leg]:
        return self._into.get((load.number, job), ())

    def out_of(self, load: Load, job: str) -> Sequence[Leg]:
        return self._out_of.get((load.number, job), ())

    def forbidding(self, load: Load, end: Number) -> Leg | None:
        """A leg whose longest wait would be broken if the load came out sooner than it does, at `end`."""
        out, leg = self._tightest.get(load.number, (end, None))
        return leg if end < min(out, load.batch.end) else None

    def keeping_in(self, load: Load) -> Leg | None:
        """The leg for whose sake the load stays in after it could be unloaded."""
        if load.number not in self._tightest:
            return None
        done = next_open(load.placed.oven.staffed, load.done)
        return None if done is None else self.forbidding(load, done)


def last_in(legs: Iterable[Leg]) -> Leg | None:
    """The leg whose pieces are ready last."""
    return max(legs, key=lambda leg: leg.source.batch.end, default=None)

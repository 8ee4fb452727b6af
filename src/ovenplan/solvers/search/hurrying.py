"""Other jobs late than those that cooling chose: make one far dearer for a while, then settle at true costs.

Where shifts end, or an order needs several loads, no small step brings a late job forward, and cooling
seldom takes back its choice of which are late. Temperatures here are shares of the dearest everyday step.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable

import numpy as np

from ovenplan.solvers.instance import Instance
from ovenplan.solvers.search.annealer import Annealer, Steps, adapted_penalty
from ovenplan.solvers.search.encoding import Encoding
from ovenplan.solvers.search.kernels.state import Records

_RUSH = 20  # A hurried job's costs are multiplied by this.
_HURRYING, _SETTLING = (0.25,), (0.25, 0.09, 0.03, 0.01)
_MOVES_PER_JOB = 450  # At each temperature.
_TOLERANCE = 1.5  # The temperature at which a worse plan is gone on from.
_RATES = "tardy_rate", "late_cost"


def suits(instance: Instance) -> bool:
    """Whether lateness costs something, and comes in lumps."""
    is_lumpy = any(instance.splittable) or any(oven.staffed is not None for oven in instance.ovens)
    return is_lumpy and not instance.links and (any(instance.tardy_rate) or any(instance.late_cost))


def moves_taken(instance: Instance) -> int:
    """What one call of `Hurrier.hurry` takes."""
    return _MOVES_PER_JOB * len(instance) * len(_HURRYING + _SETTLING)


class Hurrier:
    """Walks from plan to plan on one thread. Its `annealer` keeps the best that it passes."""

    def __init__(self, encoding: Encoding, leader: Annealer, seed: int, steps: Steps | None) -> None:
        self._encoding, self._draws = encoding, random.Random(seed)
        self.annealer, self._biased = (Annealer(encoding, seed + k, steps) for k in (0, 1))
        self.annealer.follow(leader)
        self._penalty = self._first = float(self.annealer.head["penalty"])
        self._plan: Records = leader.state.best.copy()

    def hurry(self, over: Callable[[], bool]) -> None:
        """Hurry one late job, the likelier the more it costs."""
        annealer, scale, plan = self.annealer, self.annealer.scale, self._plan.copy()
        annealer.head["penalty"] = self._biased.head["penalty"] = self._penalty
        if (job := self._late_job()) is not None:
            factors = np.where(self._encoding.job_of == job, _RUSH, 1)
            true, biased = (own.state.lots[: len(factors)] for own in (annealer, self._biased))
            for rate in _RATES:
                biased[rate] = true[rate] * factors
        moves = _MOVES_PER_JOB * len(self._encoding.instance)
        phases = [(self._biased, heat) for heat in _HURRYING if job is not None]
        for worker, heat in phases + [(annealer, heat) for heat in _SETTLING]:
            if not worker.advance_in_slices(plan, moves, heat * scale, over):
                return
        before, after = (annealer.advance(seats, 0, 0.0) for seats in (self._plan, plan))
        if not annealer.broken and after - before <= -_TOLERANCE * scale * math.log(1 - self._draws.random()):
            self._plan = plan
        self._penalty = adapted_penalty(self._penalty, annealer.broken, max(_SETTLING) * scale, self._first)

    def _late_job(self) -> int | None:
        data = self._encoding.instance
        costs = {
            job: float(data.job_cost(job, end) - data.job_cost(job, due))
            for job, end in data.ends(self._encoding.schedule(self._plan)).items()
            if (due := data.due[job]) is not None and end > due
        }
        return self._draws.choices(list(costs), list(costs.values()))[0] if any(costs.values()) else None

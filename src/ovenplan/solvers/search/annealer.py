"""One annealer: the compiled state, and the temperature scale, penalty and targets that steer it."""

from __future__ import annotations

import math
from statistics import fmean

import numpy as np

from ovenplan.solvers.search.kernels.anneal import anneal
from ovenplan.solvers.search.kernels.state import MOVES, Records
from ovenplan.solvers.search.layout import Layout

MOVE_WEIGHTS = {"join": 48, "exchange runs": 22, "trade": 12, "repack": 9, "set apart": 9}
SLIDE_SHARE, SLIDE_SHARE_BY_DUE = 0.3, 0.9  # For maximum lateness, a batch's right place is all but known.
_JOBS_HELD_UP = 9  # Reshaping a batch delays several jobs at once.
_TARGET_MARGIN = 4  # How far below the best plan a target lies, in temperatures.


class Annealer:
    """Advances plans, given as seats, at a temperature, and keeps the best valid one it passes."""

    def __init__(self, layout: Layout, seed: int) -> None:
        self.state = layout.new_state(seed)
        self.head = head = self.state.head[0]
        data, typical = layout.instance, int(head["typical_duration"])
        head["mix"] = np.cumsum([MOVE_WEIGHTS[move] for move in MOVES])
        head["slide_share"] = SLIDE_SHARE_BY_DUE if data.lateness_rate else SLIDE_SHARE
        self._target_rate = float(data.lateness_rate + data.makespan_rate)
        switches, late = self.state.switches["cost"], fmean(data.late_cost)
        waiting = fmean(data.tardy_rate) + fmean(data.finish_rate)
        per_tick = [waiting, data.run_rate, self._target_rate]
        self.scale = float(max(1, late, switches.max(), typical * max(_JOBS_HELD_UP * waiting, *per_tick)))
        """The cost of the dearest everyday step, such as a job turning late or one batch more."""
        finest = [*per_tick, late, switches[switches > 0].min(initial=math.inf), self.scale]
        self.grain = float(min(cost for cost in finest if cost))
        """The cost of the cheapest one."""
        head["penalty"] = 10 * self.scale

    @property
    def best(self) -> float:
        """The least cost so far, without the instance's constant; infinite before the first valid plan."""
        return float(self.head["best"])

    def advance(self, seats: Records, moves: int, temperature: float) -> float:
        """Try so many moves on the plan in `seats`, and return its energy afterwards."""
        head = self.head
        head["temperature"] = temperature
        self._aim(temperature)
        anneal(self.state, seats, moves)
        return float(head["cost"] + head["pressure"])

    @property
    def broken(self) -> bool:
        """Whether the plan last advanced breaks a hard rule."""
        return bool(self.head["broken"])

    def follow(self, other: Annealer) -> None:
        """Take over the other's best plan if it is better."""
        if other.best < self.best:
            self.state.best[:] = other.state.best
            for field in ("best", "best_lateness", "best_makespan"):
                self.head[field] = other.head[field]

    def tidy(self, seats: Records, moves: int) -> Records:
        """The plan with as little run time as can be had for nothing. The annealer is spent afterwards."""
        head, typical = self.head, float(self.head["typical_duration"])
        # All run time together is worth less than one unit of real cost.
        head["run_rate"] = rate = 0.25 / max(1.0, self.state.lots["duration"].sum(dtype=float))
        head["best"], head["penalty"] = math.inf, 1e3 * self.scale
        if head["lateness_rate"]:
            head["lateness_target"] = head["best_lateness"]
        if head["makespan_rate"]:
            head["makespan_target"] = head["best_makespan"]
        for share in (0.2, 0.1, 0.05, 0.01):
            head["temperature"] = share * rate * typical
            anneal(self.state, seats, moves // 4)
        return self.state.best

    def _aim(self, temperature: float) -> None:
        if self._target_rate and self.best < math.inf:
            head = self.head
            margin = max(1, int(_TARGET_MARGIN * temperature / self._target_rate))
            if head["lateness_rate"]:
                head["lateness_target"] = max(head["best_lateness"] - margin, head["fixed_lateness"])
            if head["makespan_rate"]:
                head["makespan_target"] = max(head["best_makespan"] - margin, head["fixed_makespan"])

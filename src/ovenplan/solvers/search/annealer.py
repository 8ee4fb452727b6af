"""One annealer: the compiled state, and the temperature scale, penalty and targets that steer it."""

from __future__ import annotations

import math
from collections.abc import Callable
from operator import mul
from statistics import fmean

import numpy as np

from ovenplan.solvers.instance import Instance
from ovenplan.solvers.limits import MAX_TICKS
from ovenplan.solvers.search.encoding import Encoding
from ovenplan.solvers.search.kernels.state import MOVES, Records

MOVE_WEIGHTS = {
    "join": 40,
    "exchange runs": 40,
    "chain": 30,
    "repack": 8,
    "set apart": 7,
    "shift pieces": 25,
    "reinsert": 30,
}
"""The last two are only for lots that can be split."""
SLIDE_SHARE, SLIDE_SHARE_BY_DUE = 0.3, 0.97  # For maximum lateness, a batch's right place is all but known.
LATE_SHARE = 0.4
LOT_CHARGE, TIME_CHARGE = 2.0, 3.0  # In temperatures: for a lot, and for a typical batch in an average oven.
_FEWEST_HELD_UP = 1.3
_JOBS_HELD_UP = 9  # Reshaping a batch delays several jobs at once.
_SLACK_THRESHOLD = 8
_LEFT_OUT_SHARE, _ORDER_SHARE, _STAY_SHARE = 0.5, 0.1, 0.5
_WORST_FILL = 0.4
_SLICE_MOVES = 20_000


def adapted_penalty(penalty: float, is_broken: bool, temperature: float, first: float) -> float:
    """The next penalty for a broken rule, which keeps the search near the edge of what is valid."""
    return min(max(penalty * (2.0 if is_broken else 0.8), 2 * temperature), 1e8 * first)


class Steps:
    """How much the everyday steps of a search change the cost of an instance.

    The search may minimise more than this instance: `held` is what the goals of higher rank add to it.
    """

    def __init__(self, data: Instance, held: int = 0) -> None:
        typical, self._orders = max(1, sum(data.duration) // len(data)), max(1, sum(data.is_last))
        self.held = float(held)
        changeovers = [entry.cost for table in data.changeover_tables().values() for entry in table.values()]
        delay, maxima = (
            (sum(data.tardy_rate) + sum(data.finish_rate)) / self._orders,
            data.lateness_rate + data.makespan_rate,
        )
        left_out = sum(map(mul, data.wait_rate, data.quantity)) / self._orders
        lumps = [
            sum(data.late_cost) / self._orders,
            data.batch_rate,
            data.split_rate,
            _LEFT_OUT_SHARE * left_out,
            *changeovers,
        ]
        self._holding_up = _JOBS_HELD_UP * delay * typical
        self._least_holding_up = math.inf if data.links else _FEWEST_HELD_UP * delay * typical
        self._others = float(max(1, *lumps, typical * max(data.run_rate, 0.6 * maxima)))
        costs = [self.dearest(math.inf), delay, data.run_rate, maxima, *lumps, *data.wait_rate]
        self.cheapest = float(min(cost for cost in costs if cost))
        # Pieces shift between batches at no cost until one is empty, so there the search needs a slope.
        only_batches = not (delay or maxima or any(data.late_cost)) and (data.run_rate or data.batch_rate)
        self.packing = (data.run_rate, data.batch_rate) if only_batches else None

    def dearest(self, best: float) -> float:
        """The cost of the dearest, such as a job turning late or one batch more, given the best cost."""
        # Holding a batch up costs less where little tardiness is left, and more where there is a backlog.
        left = _SLACK_THRESHOLD * max(0.0, best - self.held) / self._orders
        holding_up = math.sqrt(self._holding_up * min(2 * self._holding_up, left))
        return max(self._others, min(holding_up, max(left, self._least_holding_up)))


class Annealer:
    """Advances plans, given as seats, at a temperature, and keeps the best valid one it passes."""

    def __init__(self, encoding: Encoding, seed: int, steps: Steps | None = None) -> None:
        self.state, data = encoding.new_state(seed), encoding.instance
        self._anneal = encoding.kernel
        self.head = head = self.state.head[0]
        head["mix"] = np.cumsum([MOVE_WEIGHTS[move] for move in MOVES])
        head["slide_share"] = SLIDE_SHARE_BY_DUE if data.lateness_rate else SLIDE_SHARE
        head["late_share"] = LATE_SHARE
        head["worst_fill"] = _WORST_FILL
        self._target_rate, self._margin = float(data.lateness_rate + data.makespan_rate), 1
        all_steps = Steps(data)
        self._steps = steps or all_steps
        if any(data.splittable) and (steps or self._steps.packing):
            head["packing_per_tick"], head["packing_per_batch"] = self._steps.packing or (0, 0)
            head["packing_per_order"] = _ORDER_SHARE * self._steps.dearest(math.inf)
            head["per_room"] = 1 / max(oven.capacity for oven in data.ovens)
        # There are far more ways to cut orders up and waste room than to pack them, so a warm plan
        # falls apart unless that costs something. The charges fade with the temperature.
        self._charges = any(data.splittable) and any(data.tardy_rate) and not head["packing_per_order"]
        self._typical_use = float(head["typical_duration"]) * fmean(oven.capacity for oven in data.ovens)
        self.grain = self._steps.cheapest
        """The cost of the cheapest step."""
        head["stay_charge"] = _STAY_SHARE * self._steps.dearest(math.inf)
        head["penalty"] = 10 * all_steps.dearest(math.inf)

    @property
    def best(self) -> float:
        """The least cost so far, without the instance's constant; infinite before the first valid plan."""
        return float(self.head["best"])

    @property
    def has_plan(self) -> bool:
        """Whether it has passed a valid plan."""
        return self.best < math.inf

    def advance(self, seats: Records, moves: int, temperature: float) -> float:
        """Try so many moves on the plan in `seats`, and return its energy afterwards."""
        head = self.head
        head["temperature"] = temperature
        if self._charges:
            head["lot_charge"] = LOT_CHARGE * temperature
            head["tick_charge"] = TIME_CHARGE * temperature / self._typical_use
        before = self.best
        if before < math.inf:
            self._aim()
        self._anneal(self.state, seats, moves)
        if moves and self._target_rate:
            # A target just below the best plan misleads least, but a far one gets there sooner.
            met = before - self.best >= self._margin * self._target_rate
            self._margin = min(4 * self._margin, MAX_TICKS) if met else max(1, self._margin // 2)
        return float(head["cost"] + head["pressure"])

    def advance_in_slices(
        self, seats: Records, moves: int, temperature: float, over: Callable[[], bool]
    ) -> bool:
        """Like `advance`, but stop once it is `over`. Returns whether all the moves were tried."""
        for left in range(moves, 0, -_SLICE_MOVES):
            if over():
                return False
            self.advance(seats, min(left, _SLICE_MOVES), temperature)
        return True

    @property
    def scale(self) -> float:
        """The cost of the dearest everyday step."""
        return self._steps.dearest(self.best)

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

    def merge_batches(self, seats: Records, moves: int) -> Records:
        """The plan with as little run time as can be had for nothing. The annealer is spent afterwards."""
        head, typical = self.head, float(self.head["typical_duration"])
        # All run time together is worth less than one unit of real cost.
        head["run_rate"] = rate = 0.25 / max(1.0, self.state.lots["duration"].sum(dtype=float))
        head["best"], head["penalty"] = math.inf, 1e3 * self.scale
        head["lot_charge"] = head["tick_charge"] = 0
        if head["lateness_rate"]:
            head["lateness_target"] = head["best_lateness"]
        if head["makespan_rate"]:
            head["makespan_target"] = head["best_makespan"]
        for share in (0.2, 0.1, 0.05, 0.01):
            head["temperature"] = share * rate * typical
            self._anneal(self.state, seats, moves // 4)
        best: Records = self.state.best
        return best

    def _aim(self) -> None:
        head = self.head
        if head["lateness_rate"]:
            head["lateness_target"] = max(head["best_lateness"] - self._margin, head["fixed_lateness"])
        if head["makespan_rate"]:
            head["makespan_target"] = max(head["best_makespan"] - self._margin, head["fixed_makespan"])

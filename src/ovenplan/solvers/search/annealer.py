"""One annealer: the compiled state, and the temperature scale, penalty and targets that steer it."""

from __future__ import annotations

import math
from statistics import fmean

from ovenplan.solvers.search.kernels.anneal import anneal
from ovenplan.solvers.search.kernels.state import Records
from ovenplan.solvers.search.layout import Layout

KNOBS = [0.5, 0.3, 0.7, 0.3, 0.1, 0.25, 0.1, 0.3, 3, 0.5, 0.3, 0.3]
ODDS = [55, 80, 90]
P = {"margin": 4.0}


class Annealer:
    """Advances plans, given as seats, at a temperature, and keeps the best valid one it passes."""

    def __init__(self, layout: Layout, seed: int) -> None:
        self.state = layout.new_state(seed)
        self.head = head = self.state.head[0]
        head["odds"][: len(ODDS)], head["knobs"][: len(KNOBS)] = ODDS, KNOBS
        data, typical = layout.instance, int(head["typical_duration"])
        switches = self.state.switches["cost"]
        per_tick = fmean(data.tardy_rate) + fmean(data.finish_rate)
        self._target_rate = float(data.lateness_rate + data.makespan_rate)
        scales = [
            P.get("wt", 5) * per_tick * typical,
            fmean(data.late_cost),
            float(data.run_rate) * typical,
            P.get("mx", 0.6) * self._target_rate * typical,
            float(switches.max()),
        ]
        self.scale = max(1.0, *scales)
        """The cost of the dearest everyday step, such as one job waiting a batch longer."""
        finest = [scale / typical for scale in (scales[0], scales[2], scales[3])]
        finest += [scales[1], switches[switches > 0].min(initial=math.inf)]
        self.grain = min([self.scale, *(cost for cost in finest if cost)])
        """The cost of the cheapest one."""
        head["penalty"] = 10 * self.scale
        if data.lateness_rate:
            head["knobs"][11] = 0.9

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

    def _aim(self, temperature: float) -> None:
        if self._target_rate and self.best < math.inf:
            head = self.head
            margin = max(1, int(P["margin"] * temperature / self._target_rate))
            if head["lateness_rate"]:
                head["lateness_target"] = max(head["best_lateness"] - margin, head["fixed_lateness"])
            if head["makespan_rate"]:
                head["makespan_target"] = max(head["best_makespan"] - margin, head["fixed_makespan"])

"""The best plan for a tiny problem with routes, in which any step may be held back or stay in for longer.

It tries every batching, in every order on every oven, with every pairing of pieces from step to step.
Given those, each rule says "if this time is so late, that one is at least so late", or caps a time. So the
earlier of two valid timings, time by time, is valid too, and raising times only as forced ends at the least.

The least timing is best for every term but run-time, which counts a batch's stay beyond its need. A cap on
that stay is a rule of the same form, so the caps are lowered in turn, on the grid of the problem's own times.
Where a stay spans more than `_MOST_GRAINS` of that grid, only "none" is tried: see `is_exact`.
"""

from fractions import Fraction
from functools import cache
from itertools import pairwise, permutations, product
from math import gcd, lcm
from typing import NamedTuple

from tests.restated import Costs, Load, inside, job_terms, weight_left_out

_MOST_GRAINS = 1000


class _Run(NamedTuple):
    """A batch in a lane. A fixed one has its `times`; one whose lead time has begun has no `lead`."""

    oven: object
    load: Load
    lead: object
    times: tuple | None


def best_routed(rules, objective, longer_stays):
    """(each goal's cost beyond what is fixed, [(oven, start, end, counts)]) of the best plan, or None."""
    search = _Search(rules, objective, longer_stays)
    search.fill(0, rules.left_by(rules.problem.fixed), (), search.costs())
    return search.best and (search.best[0][1], search.best[1])


def is_exact(problem, objective):
    """Whether no plan on the grid beats the best one found. If not, it is still a valid plan."""
    times = _times(problem)
    weighs_stays = any(goal.weight("run-time") for goal in objective.goals)
    return not (problem.has_routes and weighs_stays) or max(map(abs, times)) <= _MOST_GRAINS * _grain(times)


def _times(problem):
    steps = [step for job in problem.jobs for step in job.steps]
    names = ["duration", "max_duration", "due", "release", "deadline", "min_wait", "max_wait"]
    names += ["handling", "time", "start", "end"]
    owners = problem, *problem.jobs, *steps, *problem.recipes, *problem.ovens, *problem.changeovers
    times = [getattr(owner, name, None) for owner in (*owners, *problem.fixed) for name in names]
    for oven in problem.ovens:
        times += [time for window in (*(oven.windows or ()), *(oven.staffed or ())) for time in window]
    return [time for time in times if time is not None]


def _grain(times):
    whole = lcm(*(Fraction(time).denominator for time in times))
    grain = Fraction(gcd(*(int(time * whole) for time in times)) or 1, whole)
    return grain if whole > 1 else int(grain)


def _staffed_from(oven, time):
    if oven.staffed is None:
        return time
    return next(
        (max(opens, time) for opens, closes in oven.staffed if closes is None or closes >= time), None
    )


class _Search:
    def __init__(self, rules, objective, longer_stays):
        self.rules, self.problem, self.longer_stays, self.best = rules, rules.problem, longer_stays, None
        self.goals = [dict(goal.terms) for goal in objective.goals]
        self.grain = _grain(_times(self.problem))
        self.unplanned = rules.left_by(self.problem.fixed)
        places = range(len(rules.visits))
        self.moves = [(a, b) for a, b in pairwise(places) if rules.visits[a].job is rules.visits[b].job]
        self.lasts = [k for k in places if rules.visits[k].is_last]
        self.lanes, self.costs, self.is_whole = cache(self.lanes), cache(self.costs), cache(self.is_whole)
        self.loads = cache(lambda oven, left: list(rules.loads(oven, left)))

    def costs(self, *amounts):
        return Costs(sum(goal.get(term, 0) * amount for term, amount in amounts) for goal in self.goals)

    def fill(self, place, left, runs, cost):
        """Give each oven from `place` on every lane that it can run."""
        ovens = self.problem.ovens
        if place == len(ovens):
            for links in self.pairings(runs):
                self.judge(runs, links, left, cost)
            return
        for rest, lane, lane_cost in self.lanes(ovens[place], left):
            if place + 1 < len(ovens) or self.is_whole(rest):
                self.fill(place + 1, rest, runs + lane, cost + lane_cost)

    def is_whole(self, left):
        """Whether only what may wait is left out, and only pieces in fixed batches stop midway."""
        if any(n and not visit.job.may_wait for n, visit in zip(left, self.rules.visits, strict=True)):
            return False
        return all(left[a] == min(left[b], self.unplanned[a]) for a, b in self.moves)

    def lanes(self, oven, left):
        begun, pins = self.rules.fixed_on(oven)
        lane = tuple(self.fixed_run(oven, batch, None) for batch in begun)
        free = max([self.problem.start, *(batch.end for batch in begun)])
        return list(self.extend(oven, left, lane, self.costs(), free, pins))

    def fixed_run(self, oven, batch, lead):
        load = Load(self.rules.counts(batch), self.rules.recipe(batch), 0, None, batch.start, None, None)
        return _Run(oven, load, lead, (batch.start, batch.end))

    def extend(self, oven, left, lane, cost, free, pins):
        """`free` is the soonest that the lane can end, whatever happens in other ovens."""
        if not pins:
            yield left, lane, cost
        before = lane[-1].load.recipe if lane else oven.start_recipe
        following = [self.fixed_run(oven, pin, 0) for pin in pins[:1]]
        following += [_Run(oven, load, 0, None) for load in self.loads(oven, left)]
        for run in following:
            time, price = self.rules.changeover(oven, before, run.load.recipe)
            run, counts = run._replace(lead=time + oven.handling), run.load.counts
            times = self.settle(run, free + run.lead, free, None)
            if times is None or self.is_too_late_in(lane, counts):
                continue
            more = cost + self.costs(("changeover-time", time), ("changeover-cost", price))
            if run.times:
                yield from self.extend(oven, left, (*lane, run), more, times[1], pins[1:])
            else:
                held = sum(map(bool, counts))
                more += self.costs(("run-time", run.load.duration), ("batches", 1), ("splits", held))
                rest = tuple(have - n for have, n in zip(left, counts, strict=True))
                yield from self.extend(oven, rest, (*lane, run), more, times[1], pins)

    def is_too_late_in(self, lane, counts):
        """Whether some of these pieces would have had their next step already. This only saves time."""
        return any(
            counts[a] + sum(run.load.counts[b] for run in lane) > self.rules.visits[a].job.quantity
            for a, b in self.moves
            if counts[a]
        )

    def pairings(self, runs):
        """Every set of links (source, target, least wait, longest wait) that gives each piece its way."""
        choices = []
        for a, b in self.moves:
            step = self.rules.visits[b].own
            sources, targets = (
                [i for i, r in enumerate(runs) for _ in range(r.load.counts[k])] for k in (a, b)
            )
            facts = {i for i, run in enumerate(runs) if run.times and run.times[0] < self.problem.start}
            # What is done took the first pieces out, and so does what goes on while others stop.
            sources.sort(key=lambda i: runs[i].times[1] if runs[i].times else 0)
            for _ in (i for i in targets if i in facts):
                sources.remove(next(i for i in sources if i in facts))
            targets = [i for i in targets if i not in facts]
            choices.append(
                {
                    frozenset(
                        (i, j, step.min_wait, step.max_wait) for i, j in zip(order, targets, strict=True)
                    )
                    for order in permutations(sources[: len(targets)])
                }
            )
        return ([link for links in choice for link in links] for choice in product(*choices))

    def judge(self, runs, links, left, cost):
        """Time the batches, and keep the plan if it is the best so far."""
        uncapped = (None,) * len(runs)
        soonest = [run.times or (self.problem.start,) * 2 for run in runs]
        least = self.least_times(runs, links, uncapped, soonest)
        if least is None:
            return
        todo, seen = [(uncapped, least)], set()
        left_out = weight_left_out(self.problem, [left[k] for k in self.lasts])
        while todo:
            caps, times = todo.pop()
            floor = cost + self.job_costs(runs, times, left)
            if self.best and (left_out, floor) >= self.best[0]:
                continue
            stays = [self.stay(run, *time) for run, time in zip(runs, times, strict=True)]
            standing = left_out, floor + self.costs(("run-time", sum(stays)))
            if (self.longer_stays or not any(stays)) and (not self.best or standing < self.best[0]):
                placed = zip(runs, times, strict=True)
                self.best = standing, [(r.oven, *time, r.load.counts) for r, time in placed if not r.times]
            for k, stay in enumerate(stays):
                is_few = self.longer_stays and stay <= _MOST_GRAINS * self.grain
                lower = (*caps[:k], stay - self.grain if is_few else 0, *caps[k + 1 :])
                if stay and lower not in seen:
                    seen.add(lower)
                    if later := self.least_times(runs, links, lower, times):
                        todo.append((lower, later))

    def stay(self, run, start, end):
        """How long a batch stays in after it is done and staff are there."""
        return 0 if run.times else end - _staffed_from(run.oven, start + run.load.duration)

    def job_costs(self, runs, times, left):
        finishes = [
            (
                self.rules.visits[k].job,
                max(end for r, (_, end) in zip(runs, times, strict=True) if r.load.counts[k]),
            )
            for k in self.lasts
            if not left[k]
        ]
        started = sum(n < visit.job.quantity for n, visit in zip(left, self.rules.visits, strict=True))
        return Costs(job_terms(goal, finishes) - goal.get("splits", 0) * started for goal in self.goals)

    def least_times(self, runs, links, caps, times):
        """The least valid (start, end) of each run from `times` on, or None.

        Apart from calendars, the rules are differences between 2n times, which settle within 2n rounds unless
        they form a circle that gains. A calendar only lifts a time to one of its few openings, each once.
        So 2n quiet rounds that still move show that there is no timing. That fails for a cap on a stay, which
        loosens when staff go home; a gaining circle then creeps, and is followed for `_MOST_GRAINS` rounds.
        """
        times, quiet = list(times), 0
        creeps = any(cap is not None and run.oven.staffed for run, cap in zip(runs, caps, strict=True))
        while quiet <= (_MOST_GRAINS if creeps else 2 * len(runs) + 1):
            before, quiet = list(times), quiet + 1
            for k, run in enumerate(runs):
                start, end = times[k]
                if run.lead is not None:
                    free = times[k - 1][1] if k and runs[k - 1].oven is run.oven else self.problem.start
                    start = max(start, max(free, self.problem.start) + run.lead)
                for source, target, least, most in links:
                    if target == k:
                        start = max(start, times[source][1] + least)
                    if source == k and most is not None:
                        end = max(end, times[target][0] - most)
                times[k] = self.settle(run, start, end, caps[k])
                if times[k] is None:
                    return None
                if self.is_lifted(run, before[k], times[k]):
                    quiet = 0
            if times == before:
                return times
        return None

    def is_lifted(self, run, before, after):
        """Whether a time has reached another opening of the oven's calendars."""
        if before == after:
            return False
        openings = [opens for opens, _ in run.oven.staffed or ()]
        openings += [opens + (run.lead or 0) for opens, _ in run.oven.windows or ()]
        return any(old < opens <= new for opens in openings for old, new in zip(before, after, strict=True))

    def settle(self, run, start, end, cap):
        """The least (start, end) from these on that one batch's own rules allow, or None."""
        oven, load = run.oven, run.load
        if run.times:
            is_open = run.lead is None or inside(oven.windows, run.times[0] - run.lead, run.times[1])
            return run.times if is_open and start <= run.times[0] and end <= run.times[1] else None
        start = max(start, load.release)
        while True:
            start = _staffed_from(oven, start)
            end = None if start is None else _staffed_from(oven, max(end, start + load.duration))
            if end is None or (load.deadline is not None and end > load.deadline):
                return None
            if load.latest is not None and start > load.latest:
                return None
            later = start if load.most is None else max(start, end - load.most)
            if oven.windows is not None:
                opens = next((a for a, closes in oven.windows if closes is None or end <= closes), None)
                if opens is None:
                    return None
                later = max(later, opens + run.lead)
            if cap is not None and self.stay(run, start, end) > cap:
                # It must be done after the last moment at which staff could take it out too soon.
                soon = end - cap - self.grain
                shifts = oven.staffed or [(soon, None)]
                last = max(soon if closes is None else min(soon, closes) for a, closes in shifts if a <= soon)
                later = max(later, last + self.grain - load.duration)
            if later == start:
                return start, end
            start = later

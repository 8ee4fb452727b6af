"""The optimum of a tiny problem, by trying every batching in every order on every oven.

It shares no code with the solvers. It assumes only that, given the order, no batch gains by ending later.
The plan behind each answer goes through the checker. Problems with routes go to `brute_force_routes`.
"""

from functools import cache

from ovenplan.model import Batch, Objective, Plan, check
from ovenplan.model.checker import check_fixed
from tests.brute_force_routes import best_routed
from tests.restated import Costs, Rules, inside, job_terms, weight_left_out


def optimum(problem, objective, *, longer_stays=True):
    """The least value of any valid plan, or None if there is none. Quick for up to about five pieces."""
    plan = best_plan(problem, objective, longer_stays=longer_stays)
    return None if plan is None else check(problem, plan, objective).value


def best_plan(problem, objective, *, longer_stays=True):
    """A valid plan that leaves out the least weight and is then best in each goal in turn, or None.

    Without `longer_stays`, each batch comes out as soon as it is done and staff are there.
    """
    if check_fixed(problem):
        return None
    objective, rules = Objective(objective), Rules(problem)
    best = (
        best_routed(rules, objective, longer_stays) if problem.has_routes else _best_plain(rules, objective)
    )
    if best is None:
        return None
    values, batches = best
    plan = Plan([*problem.fixed, *(_named(rules, *batch) for batch in batches)])
    verdict = check(problem, plan, objective)
    assert verdict.valid, verdict.violations
    assert tuple(verdict.values) == values + Costs(_sunk(problem, goal) for goal in objective.goals)
    return plan


def _best_plain(rules, objective):
    problem = rules.problem
    fixed_ends = Plan(problem.fixed).finishes()
    left = tuple(pieces_left_out(problem, Plan(problem.fixed)))
    # (pieces left, each job's finish) -> (what the ovens so far cost in each goal, their batches)
    nothing = Costs([0] * len(objective.goals))
    states = {(left, tuple(fixed_ends.get(job.name) for job in problem.jobs)): (nothing, ())}
    for oven in problem.ovens:
        lanes, following = _Lanes(rules, objective, oven), {}
        for (left, ends), (cost, batches) in states.items():
            for rest, lane_ends, lane_cost, lane in lanes.of(left):
                if oven is problem.ovens[-1] and any(
                    n and not j.may_wait for n, j in zip(rest, problem.jobs, strict=True)
                ):
                    continue
                key = rest, tuple(map(_later, ends, lane_ends))
                if key not in following or cost + lane_cost < following[key][0]:
                    following[key] = cost + lane_cost, batches + lane
        states = following
    if not states:
        return None
    (_, values), batches = min(
        (
            ((weight_left_out(problem, rest), cost + _job_costs(problem, objective, rest, ends)), batches)
            for (rest, ends), (cost, batches) in states.items()
        ),
        key=lambda outcome: outcome[0],
    )
    return values, batches


def pieces_left_out(problem, plan):
    rules = Rules(problem)
    return [n for n, visit in zip(rules.left_by(plan.batches), rules.visits, strict=True) if visit.is_last]


def _job_costs(problem, objective, rest, ends):
    finishes = [(job, end) for job, n, end in zip(problem.jobs, rest, ends, strict=True) if not n]
    started = sum(end is not None for end in ends)  # A job's first batch is no split.
    return Costs(
        job_terms(dict(goal.terms), finishes) - goal.weight("splits") * started for goal in objective.goals
    )


def _later(one, other):
    return other if one is None else one if other is None else max(one, other)


def _named(rules, oven, start, end, counts):
    held = rules.held(counts)
    parts = {visit.job.name: count for visit, count in held if count < visit.job.quantity}
    steps = {visit.job.name: visit.step for visit, _ in held if visit.step}
    return Batch(oven.name, start, end, [visit.job.name for visit, _ in held], parts, steps)


def _sunk(problem, objective):
    """What no choice changes: the fixed batches, and the changeovers already begun."""
    begun = Plan(batch for oven in problem.ovens for batch in Rules(problem).fixed_on(oven)[0])
    plans = {"run-time": Plan(problem.fixed), "changeover-time": begun, "changeover-cost": begun}
    counts = {"batches": len(problem.fixed), "splits": sum(len(batch.jobs) for batch in problem.fixed)}
    counts |= {term: check(problem, plan, term).value for term, plan in plans.items()}
    return sum(objective.weight(term) * count for term, count in counts.items())


class _Lanes:
    """Every sequence of batches that one oven can run, among its fixed ones."""

    def __init__(self, rules, objective, oven):
        self.rules, self.oven = rules, oven
        self.goals = [dict(goal.terms) for goal in objective.goals]
        self.costs = cache(self.costs)
        begun, self.pins = rules.fixed_on(oven)
        self.ready = max([rules.problem.start, *(batch.end for batch in begun)])
        self.recipe = rules.recipe(begun[-1]) if begun else oven.start_recipe
        self.of, self.loads, self.place = cache(self.of), cache(self.loads), cache(self.place)

    def of(self, left):
        """(pieces left, finishes, cost, batches) for each sequence that draws on the pieces in `left`."""
        return list(
            self.extend(left, (None,) * len(left), self.costs(), (), self.ready, self.recipe, self.pins)
        )

    def extend(self, left, ends, cost, lane, free, before, pins):
        if not pins:
            yield left, ends, cost, lane
        else:
            pin, recipe = pins[0], self.rules.recipe(pins[0])
            time, charge = self.changeover(before, recipe)
            if free <= pin.start - time and inside(self.oven.windows, pin.start - time, pin.end):
                yield from self.extend(left, ends, cost + charge, lane, pin.end, recipe, pins[1:])
        for counts, recipe, duration, most, release, latest, deadline in self.loads(left):
            time, charge = self.changeover(before, recipe)
            run = self.place(free, time, release, duration, most)
            if run and (deadline is None or run[0] <= deadline) and (latest is None or run[1] <= latest):
                (end, start), held = run, sum(map(bool, counts))
                yield from self.extend(
                    tuple(have - count for have, count in zip(left, counts, strict=True)),
                    tuple(end if count else old for count, old in zip(counts, ends, strict=True)),
                    cost + charge + self.costs(("run-time", duration), ("batches", 1), ("splits", held)),
                    (*lane, (self.oven, start, end, counts)),
                    end,
                    recipe,
                    pins,
                )

    def changeover(self, before, after):
        """The time before the batch, with the handling, and what it costs."""
        time, cost = self.rules.changeover(self.oven, before, after)
        return time + self.oven.handling, self.costs(("changeover-time", time), ("changeover-cost", cost))

    def costs(self, *amounts):
        return Costs(sum(goal.get(term, 0) * amount for term, amount in amounts) for goal in self.goals)

    def loads(self, left):
        return list(self.rules.loads(self.oven, left))

    def place(self, free, changeover, release, duration, most):
        """The least (end, start), tried at every moment at which some rule stops holding a batch back."""
        windows, staffed = self.oven.windows, self.oven.staffed
        shifts = [opens for opens, _ in staffed or ()]
        earliest = max(free + changeover, release)
        starts = {earliest, *(opens + changeover for opens, _ in windows or ()), *shifts}
        starts |= {opens - length for opens in shifts for length in (duration, most) if length is not None}
        runs = (
            (end, start)
            for start in starts
            if start >= earliest and inside(staffed, start, start)
            for end in (start + duration, *shifts)
            if duration <= end - start and (most is None or end - start <= most)
            if inside(staffed, end, end) and inside(windows, start - changeover, end)
        )
        return min(runs, default=None)

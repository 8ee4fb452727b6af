"""The optimum of a tiny problem, by trying every batching in every order on every oven.

It shares no code with the solvers. It assumes only that, given the order, no batch gains by ending later.
The plan behind each answer goes through the checker.
"""

from fractions import Fraction
from functools import cache

from ovenplan.model import Batch, Objective, Plan, check
from ovenplan.model.checker import check_fixed
from tests.restated import Rules, inside


def optimum(problem, objective):
    """The least value of any valid plan, or None if there is none. Quick for up to about five pieces."""
    plan = best_plan(problem, objective)
    return None if plan is None else check(problem, plan, objective).value


def best_plan(problem, objective):
    """A valid plan that leaves out the least weight and is then best in each goal in turn, or None."""
    if check_fixed(problem):
        return None
    objective, rules = Objective(objective), Rules(problem)
    fixed_ends = Plan(problem.fixed).finishes()
    left = tuple(pieces_left_out(problem, Plan(problem.fixed)))
    # (pieces left, each job's finish) -> (what the ovens so far cost in each goal, their batches)
    nothing = _Costs([0] * len(objective.goals))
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
    plan = Plan([*problem.fixed, *(_named(problem, *batch) for batch in batches)])
    verdict = check(problem, plan, objective)
    assert verdict.valid, verdict.violations
    assert tuple(verdict.values) == values + _Costs(_sunk(problem, goal) for goal in objective.goals)
    return plan


def weight_left_out(problem, pieces):
    """The weight of so many pieces of each job, and then the share of the jobs without weight."""
    shares = [(job.weight, Fraction(n, job.quantity)) for job, n in zip(problem.jobs, pieces, strict=True)]
    return sum(weight * share for weight, share in shares), sum(
        share for weight, share in shares if not weight
    )


def pieces_left_out(problem, plan):
    return [
        job.quantity - sum(batch.pieces_of(job) for batch in plan.batches if job.name in batch.jobs)
        for job in problem.jobs
    ]


class _Costs(tuple):
    """One cost for each goal."""

    def __add__(self, other):
        return _Costs(a + b for a, b in zip(self, other, strict=True))


def _job_costs(problem, objective, rest, ends):
    finishes = [(job, end) for job, n, end in zip(problem.jobs, rest, ends, strict=True) if not n]
    started = sum(end is not None for end in ends)  # A job's first batch is no split.
    return _Costs(
        _job_terms(dict(goal.terms), finishes) - goal.weight("splits") * started for goal in objective.goals
    )


def _later(one, other):
    return other if one is None else one if other is None else max(one, other)


def _named(problem, oven, start, end, counts):
    held = {job: count for job, count in zip(problem.jobs, counts, strict=True) if count}
    parts = {job.name: count for job, count in held.items() if count < job.quantity}
    return Batch(oven.name, start, end, [job.name for job in held], parts)


def _job_terms(weights, finishes):
    lateness = [(job, end - job.due) for job, end in finishes if job.due is not None]
    terms = {
        "tardiness": lambda: sum(by for _, by in lateness if by > 0),
        "weighted-tardiness": lambda: sum(job.weight * by for job, by in lateness if by > 0),
        "late-jobs": lambda: sum(by > 0 for _, by in lateness),
        "weighted-late-jobs": lambda: sum(job.weight for job, by in lateness if by > 0),
        "max-lateness": lambda: max((by for _, by in lateness), default=0),
        "makespan": lambda: max((end for _, end in finishes), default=0),
        "weighted-completion": lambda: sum(job.weight * end for job, end in finishes),
    }
    return sum(weight * terms[term]() for term, weight in weights.items() if term in terms)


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
        return _Costs(sum(goal.get(term, 0) * amount for term, amount in amounts) for goal in self.goals)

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

"""Made-up weeks that are built around a valid plan, so that one is known to exist. Times are in minutes."""

import random
from dataclasses import replace

from ovenplan import Batch, Changeover, Job, Oven, Plan, Problem, Recipe, check
from tests.planted_limits import with_limits

QUARTER, DAY, WEEK = 15, 1440, 7 * 1440
_RULES = (
    *("min-loads", "deadlines", "releases", "max-durations", "allowed"),
    *("splits", "changeovers", "fixed", "ending"),
)
_LOAD_RULES = ("recipe-ovens", "handling", "max-waits")


def planted_week(seed, jobs=None, *, slack=None, minute=1, load_rules=False):
    """A problem of about so many jobs with a random mix of rules, and a valid plan for it.

    Deadlines fall up to `slack` minutes after the plan's finishes. Each minute is `minute` time units.
    With `load_rules`, the mix has limits, and may have recipes by oven, handling and longest waits.
    """
    rng = random.Random(seed)
    week = _Week(rng, jobs or rng.choice([15, 30, 45, 45, 60, 60, 100, 150, 300]), slack, load_rules)
    problem, plan = week.problem()
    if load_rules:
        problem = with_limits(problem, plan, rng)
    if minute != 1:
        problem, plan = _stretched(problem, plan, minute)
    verdict = check(problem, plan)
    assert verdict.valid, verdict.violations
    return problem, plan


class _Week:
    def __init__(self, rng, job_count, slack, load_rules):
        self.rng, self.job_count = rng, job_count
        self.slack = rng.choice([120, 600, 1200, 1200, 2400]) if slack is None else slack
        self.uses = {rule: rng.random() < 0.6 for rule in _RULES}
        self.uses |= {rule: load_rules and rng.random() < 0.6 for rule in _LOAD_RULES}
        self.recipes = "ABCDE"[: rng.randint(1, 5)]
        count = max(rng.randint(1, 3), job_count // 50)
        self.ovens = [self.oven(f"O{number}") for number in range(count)]
        # At random, so a detour is often shorter than the direct way.
        self.changeovers = {
            (before, after): QUARTER * rng.choice([0, 1, 2, 4, 10, 15])
            for before in self.recipes
            for after in self.recipes
            if before != after and self.uses["changeovers"] and rng.random() < 0.8
        }
        self.orders, self.batches = {}, []
        self.lengths = {
            (oven.name, recipe): QUARTER * rng.randint(4, 30)
            for oven in (self.ovens if self.uses["recipe-ovens"] else ())
            for recipe in rng.sample(
                self.recipes, rng.randint((len(self.recipes) + 1) // 2, len(self.recipes))
            )
        }

    def oven(self, name):
        rng, capacity = self.rng, self.rng.choice([4, 6, 10, 20, 100])
        shifts = [(day * DAY + 360, day * DAY + 1320) for day in range(70) if day % 7 < 5]
        windows = [(week * WEEK - 5280, week * WEEK + 4320) for week in range(11)]
        least = int(capacity * rng.choice([0, 0.3, 0.5, 0.7])) * self.uses["min-loads"]
        staffed, windows = rng.choice([None, shifts]), rng.choice([None, windows])
        handling = QUARTER * rng.randint(0, 4) if self.uses["handling"] else 0
        return Oven(name, capacity, min_load=least, staffed=staffed, windows=windows, handling=handling)

    def problem(self):
        rng, lanes = self.rng, dict.fromkeys(self.ovens, (0, None))
        while len(self.orders) < self.job_count:
            oven = min(lanes, key=lambda oven: lanes[oven][0])
            able = [recipe for name, recipe in self.lengths if name == oven.name] or self.recipes
            (free, before), recipe = lanes[oven], rng.choice(able)
            length = self.lengths.get((oven.name, recipe)) or QUARTER * rng.randint(4, 40)
            start, end = _place(oven, free, self.changeovers.get((before, recipe), 0) + oven.handling, length)
            self.batches.append((oven, start, end, self.load(oven, recipe, length)))
            lanes[oven] = end, recipe
        jobs = [self.job(name, order) for name, order in self.orders.items()]
        batches = [
            Batch(
                oven.name, start, end, held, {n: k for n, k in held.items() if k < self.orders[n]["quantity"]}
            )
            for oven, start, end, held in self.batches
        ]
        ovens = [self.ending(oven, max(lanes[oven][0], DAY)) for oven in self.ovens]
        fixed = [batch for batch in batches if self.uses["fixed"] and rng.random() < 0.12]
        changeovers = [Changeover(*pair, time, rng.randint(0, 9)) for pair, time in self.changeovers.items()]
        recipes = [Recipe(recipe, length, ovens=[name]) for (name, recipe), length in self.lengths.items()]
        return Problem(jobs, ovens, recipes=recipes, changeovers=changeovers, fixed=fixed), Plan(batches)

    def load(self, oven, recipe, length):
        """New orders and more pieces of earlier ones, between the oven's minimum load and its capacity."""
        rng, held = self.rng, {}
        room = rng.randint(max(oven.min_load, oven.capacity // 2), oven.capacity)
        while room:
            load = room if len(held) >= 4 else rng.randint(1, room)
            size = rng.choice([1, 1, 2, load]) if self.uses["splits"] else load
            size = size if load % size == 0 else 1
            name = f"J{len(self.orders)}"
            order = {"recipe": recipe, "size": size, "quantity": 0}
            order["duration"] = QUARTER * rng.randint(1, length // QUARTER) if held else length
            for other, earlier in list(self.orders.items())[-12:]:
                alike = (earlier["recipe"], earlier["size"]) == (recipe, size) and earlier[
                    "duration"
                ] <= length
                if self.uses["splits"] and held and alike and other not in held and rng.random() < 0.5:
                    name, order = other, earlier
            self.orders[name], held[name] = order, load // size
            order["quantity"] += load // size
            room -= load
        return held

    def job(self, name, order):
        rng = self.rng
        homes = [batch for batch in self.batches if name in batch[3]]
        start, end = min(home[1] for home in homes), max(home[2] for home in homes)

        def maybe(rule, value):
            return value if self.uses[rule] and rng.random() < 0.6 else None

        def up_to(minutes):
            return QUARTER * rng.randint(0, minutes // QUARTER)

        job = Job(
            name,
            due=end + up_to(600) - up_to(300) * (rng.random() < 0.3),
            weight=rng.choice([0, 1, 1, 2, 5]),
            release=maybe("releases", max(0, start - up_to(self.slack))),
            deadline=maybe("deadlines", end + up_to(self.slack)),
            max_duration=maybe("max-durations", max(home[2] - home[1] for home in homes) + up_to(120)),
            ovens=maybe("allowed", sorted({rng.choice(self.ovens).name, *(home[0].name for home in homes)})),
            split=self.uses["splits"],
            **order,
        )
        if self.uses["max-waits"] and rng.random() < 0.4:
            waited = max(home[1] for home in homes) - (job.release or 0)
            job = replace(job, max_wait=waited + up_to(self.slack))
        return replace(job, duration=None) if self.lengths and rng.random() < 0.8 else job

    def ending(self, oven, last_end):
        """The oven, perhaps with a calendar that ends soon after the plan does."""
        if not self.uses["ending"] or self.rng.random() < 0.5:
            return oven
        closes = last_end + DAY + self.slack
        windows = [(a, min(b, closes)) for a, b in oven.windows or [(0, closes)] if a < closes]
        return replace(oven, windows=windows)


def _place(oven, free, changeover, length):
    def inside(windows, first, last):
        return windows is None or any(opens <= first and last <= closes for opens, closes in windows)

    start = free + changeover
    while True:
        end = start + length
        while not inside(oven.staffed, end, end):
            end += QUARTER
        if inside(oven.staffed, start, start) and inside(oven.windows, start - changeover, end):
            return start, end
        start += QUARTER


def _stretched(problem, plan, minute):
    """All times multiplied, and due dates moved by one unit so that no common step remains."""

    def times(item, *names):
        return replace(item, **{n: getattr(item, n) * minute for n in names if getattr(item, n) is not None})

    def spans(windows):
        return None if windows is None else [(opens * minute, closes * minute) for opens, closes in windows]

    names = "duration", "max_duration", "due", "release", "deadline", "max_wait"
    jobs = [times(job, *names) for job in problem.jobs]
    return Problem(
        [replace(job, due=job.due + 1) for job in jobs],
        [
            replace(times(oven, "handling"), windows=spans(oven.windows), staffed=spans(oven.staffed))
            for oven in problem.ovens
        ],
        recipes=[times(recipe, "duration") for recipe in problem.recipes],
        limits=problem.limits,
        changeovers=[times(entry, "time") for entry in problem.changeovers],
        fixed=[times(batch, "start", "end") for batch in problem.fixed],
    ), Plan(times(batch, "start", "end") for batch in plan.batches)

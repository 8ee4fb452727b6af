"""Hypothesis strategies for problems that mix every rule of the model, and for objectives."""

from dataclasses import replace
from fractions import Fraction

from hypothesis import strategies as st

from ovenplan.model import Batch, Changeover, InputError, Job, Limit, Objective, Oven, Problem, Recipe, Step
from ovenplan.model.checker import check_fixed
from ovenplan.model.objective import TERMS

RULES = (
    "sizes",
    "quantities",
    "releases",
    "deadlines",
    "recipes",
    "max-durations",
    "allowed-ovens",
    "unequal-ovens",
    "min-loads",
    "windows",
    "staffed",
    "changeovers",
    "fixed",
    "start",
    "decimals",
    "zeros",
    "no-due",
)
"""Also there, to be asked for by `always`: "may-wait", "large-ticks" and "routes"."""
LOAD_RULES = ("limits", "recipe-ovens", "handling", "max-waits")
"""Not among the default rules: ask for them by `rules=RULES + LOAD_RULES`, or by `always`."""
_RECIPES = ("A", "B", "C")


def objectives(terms=tuple(TERMS)):
    """One term, or a weighted sum of up to four."""
    weights = st.sampled_from([1, 2, 5, Fraction(1, 2), 30])
    sums = st.dictionaries(st.sampled_from(terms), weights, min_size=1, max_size=4)
    return st.one_of(st.sampled_from(terms), sums).map(Objective)


def ranked_objectives():
    """Two or three goals in order of rank."""
    return st.lists(objectives(), min_size=2, max_size=3).map(
        lambda goals: Objective(" then ".join(map(str, goals)))
    )


@st.composite
def problems(draw, max_jobs=4, *, min_jobs=1, max_ovens=2, max_pieces=None, rules=RULES, always=()):
    """A problem with the rules in `always` and a random choice of `rules`. Most have a plan.

    The pieces of all orders that may be split, and the other jobs, number at most `max_pieces` together
    (default: `max_jobs` + 1). Some job has a due date, and the fixed batches pass `check_fixed`.
    With "routes", the first job has one, a piece counts once for each step, and the default is one more.
    There may then be fewer than `min_jobs` jobs.
    """
    chosen = {rule for rule in rules if draw(st.booleans())} | set(always)
    if "routes" in chosen:  # These seldom leave a route any plan, or any batch to share.
        rare = [
            rule for rule in ("min-loads", "recipes", "recipe-ovens", "changeovers") if rule not in always
        ]
        chosen -= {rule for rule in rare if rule in chosen and draw(st.booleans())}
    maker = _Maker(draw, chosen, draw(st.integers(min_jobs, max_jobs)))
    return maker.problem(max_ovens, max_jobs + 1 + ("routes" in chosen) if max_pieces is None else max_pieces)


class _Maker:
    def __init__(self, draw, rules, job_count):
        self.draw, self.rules, self.job_count = draw, rules, job_count
        self.time_unit = self.pick([Fraction(1, 4), Fraction(3, 10), 1]) if "decimals" in rules else 1
        self.ragged = "large-ticks" in rules
        if self.ragged:  # Around each limit on the numbers that a method takes, and past them all.
            self.time_unit = self.pick([10**5, 10**6, 10**8, 10**10, 10**13, 10**15])
        self.size_unit = self.pick([Fraction(1, 2), 1]) if "decimals" in rules else 1
        self.origin = self.pick([3, -7, 100]) if "start" in rules else 0
        self.span = 4 + 4 * job_count
        with_recipes = rules & {"recipes", "changeovers", "recipe-ovens"}
        self.recipes = [*_RECIPES[: self.number(1, 3)]] if with_recipes else [None]
        if with_recipes and self.number(0, 4) == 4:
            self.recipes.append(None)
        self.rows, self.limits = [], []

    def number(self, least, most):
        return self.draw(st.integers(least, most))

    def pick(self, options):
        return self.draw(st.sampled_from(options))

    def now_and_then(self, rule, one_in=2):
        return rule in self.rules and self.number(1, one_in) == one_in

    def length(self, least, most):
        rough = self.number(0, 2) if self.ragged else 0  # So that the times have no common step.
        return self.number(least, most) * self.time_unit + rough

    def moment(self, least, most):
        return self.origin + self.length(least, most)

    def problem(self, max_ovens, max_pieces):
        capacity = self.number(1, 6 if "sizes" in self.rules else 3)
        capacity += 3 * self.now_and_then("limits")  # So that it is often a limit that binds.
        ovens = [self.oven(f"O{index + 1}", capacity) for index in range(self.number(1, max_ovens))]
        if "recipe-ovens" in self.rules:
            self.rows = [row for name in self.recipes if name for row in self.recipe_rows(name, ovens)]
        if "limits" in self.rules:
            self.limits = self.limit_rows(ovens)
        jobs = (self.routed_jobs if "routes" in self.rules else self.plain_jobs)(ovens, max_pieces)
        plant = {"recipes": self.rows, "limits": self.limits, "changeovers": self.changeovers(ovens)}
        problem = Problem(jobs, ovens, start=self.origin, **plant)
        for _ in range(self.number(1, 1 + self.job_count // 2) if "fixed" in self.rules else 0):
            for batch in self.fixed_steps(problem) if problem.has_routes else [self.fixed_batch(problem)]:
                pinned = replace(problem, fixed=[*problem.fixed, batch])
                problem = problem if check_fixed(pinned) else pinned
        return problem

    def plain_jobs(self, ovens, max_pieces):
        jobs, spare = [], max_pieces - self.job_count
        for index in range(self.job_count):
            extra = self.number(1, min(spare, 3)) if spare > 0 and self.now_and_then("quantities") else 0
            jobs.append(self.job(index, ovens, 1 + extra))
            spare -= extra
        return jobs

    def routed_jobs(self, ovens, spare):
        jobs = []
        while spare > 0 and len(jobs) < self.job_count:
            steps = max(min(self.pick([2, 2, 3, 1, 1] if jobs else [2, 2, 3]), spare), 1 if jobs else 2)
            most = min(spare // steps, 3)
            quantity = self.number(2, most) if most > 1 and self.now_and_then("quantities") else 1
            is_plain = steps == 1 and self.number(0, 5) < 5
            jobs.append(
                self.job(len(jobs), ovens, quantity)
                if is_plain
                else self.order(len(jobs), ovens, quantity, steps)
            )
            spare -= steps * quantity
        return jobs

    def order(self, index, ovens, quantity, step_count):
        """A job with a route. Each step is made like a plain job; the first also gives the order's fields."""
        works = [self.job(index, ovens, quantity) for _ in range(step_count)]
        if (
            len(ovens) > 1 and self.number(0, 2) < 2 and not self.rows
        ):  # A line, so that ovens wait for each other.
            line = [ovens[place % len(ovens)] for place in range(step_count)]
            works = [
                replace(w, ovens=[o.name], size=min(w.size, o.capacity))
                for w, o in zip(works, line, strict=True)
            ]
        first, names, steps = works[0], self.pick([[None] * 3, ["10", "9", "x"]]), []
        for work, name in zip(works, names, strict=False):
            least = self.length(0, 3) if self.number(0, 2) == 2 else 0
            slack = (
                self.pick([0, 0, 1, 2, 5, None, None]) if steps else self.pick([None] * 5 + [self.span // 2])
            )
            # Of two steps without length at one moment, the order is not defined.
            is_instant = steps and not work.duration and not steps[-1].duration
            steps.append(
                Step(
                    work.recipe,
                    work.duration,
                    name=name,
                    max_duration=work.max_duration,
                    size=None if work.size == first.size else work.size,
                    ovens=work.ovens,
                    min_wait=least or (self.time_unit if is_instant and "zeros" in self.rules else 0),
                    extra={
                        column: cell for column, cell in work.extra.items() if cell != first.extra[column]
                    },
                )
            )
            if slack is not None:
                steps[-1] = replace(steps[-1], max_wait=steps[-1].min_wait + self.length(slack, slack))
        later = sum(step.min_wait + (step.duration or 3 * self.time_unit) for step in steps[1:])
        return replace(
            first,
            **dict.fromkeys(("duration", "max_duration", "recipe", "ovens")),
            due=None if first.due is None else first.due + later,
            deadline=None if first.deadline is None else first.deadline + later,
            max_wait=None if first.max_wait is None else first.max_wait + steps[0].min_wait,
            steps=steps,
        )

    def fixed_steps(self, problem):
        """Batches to try in turn: an order's first steps, done or running or to come, or a later one."""
        job = self.pick(problem.jobs)
        steps = list(problem.at_steps(job).items())
        first = self.pick([0, 0, self.number(0, len(steps) - 1)])
        time = (
            self.moment(self.span // 2, self.span + 8)
            if first
            else self.moment(*self.pick([(-9, 0), (-4, self.span)]))
        )
        for name, work in steps[first : self.number(first + 1, len(steps))]:
            oven = self.pick(work.ovens or [oven.name for oven in problem.ovens])
            length = max(self.time_unit, problem.load_rules.durations(work, oven)[0]) + self.pick(
                [0, 0, self.time_unit]
            )
            held = [(name, work)]
            mates = [
                at for other in problem.jobs if other is not job for at in problem.at_steps(other).items()
            ]
            if (mates := [at for at in mates if at[1].recipe == work.recipe]) and self.number(0, 3) == 3:
                held.append(self.pick(mates))
            pieces = {one.name: self.number(1, one.quantity) for _, one in held if problem.may_split(one)}
            places = {one.name: step for step, one in held if step}
            yield Batch(oven, time, time + length, [one.name for _, one in held], pieces, places)
            time += length + self.length(0, 3)

    def oven(self, name, capacity):
        if self.now_and_then("unequal-ovens"):
            capacity = self.number(1, 6)
        return Oven(
            name,
            capacity * self.size_unit,
            min_load=self.number(1, (capacity + 1) // 2) * self.size_unit * self.now_and_then("min-loads"),
            windows=self.calendar(14) if "windows" in self.rules and self.number(0, 3) < 3 else None,
            staffed=self.calendar(5) if "staffed" in self.rules and self.number(0, 3) < 3 else None,
            start_recipe=self.pick([*self.recipes, "C"]) if "changeovers" in self.rules else None,
            handling=self.length(0, 3) if "handling" in self.rules else 0,
        )

    def recipe_rows(self, name, ovens):
        """No row, or rows for some ovens and perhaps one for all, which fills in what they leave empty."""
        names = [oven.name for oven in ovens]
        places = self.pick([[[n] for n in names], [names[-1:]], [names[:1], None], [names[:2]], [None], []])
        rows, longest = [], 0
        for place in places:
            is_filled_in = place and None in places and self.number(0, 3) == 3
            duration = None if is_filled_in else self.length(0 if "zeros" in self.rules else 1, 6)
            longest = max(longest, duration or 0)
            most = longest + self.length(0, 3) if duration and self.number(0, 2) == 2 else None
            rows.append(Recipe(name, duration, max_duration=most, ovens=place))
        return rows

    def limit_rows(self, ovens):
        """Limits on up to three columns, each for all ovens, for one, or for all and otherwise for one."""
        kinds = [("kg", "total"), ("temp", "spread"), ("ports", "total"), ("height", "each")] * 2
        kinds += [("kg", "each"), ("kg", "spread"), ("temp", "each"), ("pieces", "total"), ("size", "each")]
        kinds += [("size", "spread"), ("weight", "total"), ("duration", "spread")]
        return [
            Limit(column, oven=place, **{kind: self.figure(column, kind)})
            for column, kind in self.draw(
                st.lists(st.sampled_from(kinds), min_size=1, max_size=3, unique=True)
            )
            for one in [self.pick(ovens).name]
            for place in self.pick([[None], [None], [one], [one, None]])
        ]

    def figure(self, column, kind):
        """Mostly one that every piece keeps by itself."""
        if column == "duration":
            return self.length(0, 3)
        if column in ("pieces", "weight"):
            return self.number(1, 3) if column == "pieces" else self.number(6, 10)
        unit = self.size_unit if column == "size" else self.unit_of(column)
        least, most = {"total": (4, 6), "each": (3, 4), "spread": (0, 2)}[kind]
        figure = 0 if self.number(0, 40) == 40 else self.number(least, most)
        return (figure - 3 * ((column, kind) == ("temp", "each"))) * unit

    def unit_of(self, column):
        if column == "kg" and self.ragged:
            return 10**9 + 7
        return (
            {"kg": Fraction(1, 10), "temp": Fraction(1, 3)}.get(column, 1) if "decimals" in self.rules else 1
        )

    def amounts(self):
        """A cell for each limited column of the user's own. Only a temperature may be negative."""
        columns = {limit.column for limit in self.limits} & {"kg", "temp", "ports", "height"}
        return {
            column: str((self.pick([3, 1, 2, 4, 0]) - 3 * (column == "temp")) * self.unit_of(column))
            for column in sorted(columns)
        }

    def with_recipe_durations(self, work, ovens):
        """The job, mostly with its durations left to its recipe, if that has rows."""
        rows = [row for row in self.rows if row.name == work.recipe]
        if not rows:
            return work
        changed = work if self.number(0, 2) == 2 else replace(work, duration=None)
        try:
            Problem(
                [Job("J", changed.duration, max_duration=work.max_duration, recipe=work.recipe)],
                ovens,
                recipes=rows,
            )
        except InputError:  # Its own figure clashes with the recipe's in every oven.
            return replace(work, duration=None, max_duration=None)
        return changed

    def calendar(self, longest):
        """Windows that may touch or be a single moment; the last one seldom closes early."""
        windows, opens = [], self.moment(-3, 3)
        for _ in range(self.number(1, 2 + self.job_count // 2)):
            closes = opens + self.length(0, longest)
            windows.append((opens, closes))
            opens = closes + self.length(0, 5)
        last = self.pick([None, None, None, 3 * self.span, 3 * self.span, self.span // 2])
        return [*windows, (opens, None if last is None else opens + last * self.time_unit)]

    def job(self, index, ovens, quantity):
        least = 0 if "zeros" in self.rules else 1
        duration = self.length(least, 6)
        allowed = None
        if self.now_and_then("allowed-ovens"):
            allowed = self.draw(st.lists(st.sampled_from(ovens), min_size=1, unique=True))
        room = int(max(oven.capacity for oven in allowed or ovens) / self.size_unit)
        too_large = self.now_and_then("sizes", 40)
        size = room + 1 if too_large else self.number(1, room) if "sizes" in self.rules else 1
        release = self.moment(-2, self.span // 2) if self.now_and_then("releases") else None
        weights = [1, 2, 3, 7, least, *([Fraction(3, 2)] if "decimals" in self.rules else [])]
        job = Job(
            f"J{index + 1}",
            duration,
            None if index and self.now_and_then("no-due", 3) else self.moment(-3, self.span * 2 // 3),
            self.pick(weights),
            size=size * self.size_unit,
            quantity=quantity,
            release=release,
            deadline=self.deadline(release, duration) if self.now_and_then("deadlines") else None,
            max_duration=duration + self.length(0, 3) if self.now_and_then("max-durations") else None,
            recipe=self.pick(self.recipes),
            ovens=None if allowed is None else [oven.name for oven in allowed],
            split=quantity > 1 and self.draw(st.booleans()),
            may_wait=self.now_and_then("may-wait") or self.now_and_then("may-wait"),
            max_wait=self.max_wait(self.span) if self.now_and_then("max-waits") else None,
            extra=self.amounts(),
        )
        return self.with_recipe_durations(job, ovens)

    def max_wait(self, most):
        return most * self.time_unit - self.length(0, most) + 2 * self.ragged

    def deadline(self, release, duration):
        earliest = self.origin if release is None else max(release, self.origin)
        return earliest + duration + (2 * self.span * self.time_unit - self.length(0, 2 * self.span))

    def changeovers(self, ovens):
        """Any pair may be listed, a recipe with itself too, so a detour is often the shorter way."""
        if "changeovers" not in self.rules:
            return []
        named = sorted({*filter(None, self.recipes), "C"})
        places = [None, self.pick(ovens).name] if self.number(0, 2) == 2 else [None]
        return [
            Changeover(before, after, self.pick([1, 0, 2, 5]) * self.time_unit, self.number(0, 6), oven=oven)
            for oven in places
            for before in named
            for after in named
            if self.number(0, 2) < (1 if oven or before == after else 2)
        ]

    def fixed_batch(self, problem):
        """It may be done, under way or still to come, and may hold only a part of an order."""
        first = self.pick(problem.jobs)
        mate = self.pick(problem.jobs)
        jobs = [first, mate] if mate != first and mate.recipe == first.recipe else [first]
        pieces = {job.name: self.number(1, job.quantity) for job in jobs if problem.may_split(job)}
        start = self.moment(-4, self.span)
        # Never without length: the order of two batches at one and the same moment is not defined.
        spare, oven = self.pick([0, 0, self.time_unit]), self.pick(problem.ovens).name
        length = max(self.time_unit, *(problem.load_rules.durations(job, oven)[0] for job in jobs)) + spare
        return Batch(oven, start, start + length, [job.name for job in jobs], pieces)

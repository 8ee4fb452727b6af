"""Made-up weeks of a harden, wash and temper shop, each built around a valid plan. Times are in minutes.

Orders go through in groups, each held back until its waits are short. The longest waits are then read off the
plan, so they leave little room or none. No batch stays in for longer than it needs, except to wait for staff.
"""

import random
from dataclasses import dataclass, replace

from ovenplan.model import Batch, Changeover, Job, Oven, Plan, Problem, Recipe, Step, check
from ovenplan.model.calendar import earliest_run
from ovenplan.model.measures import Measures
from ovenplan.model.routes import transfers
from tests.planted import DAY, QUARTER, WEEK
from tests.planted_limits import with_limits

_CHANCES = {
    0.8: ["staffed"],
    0.6: ["changeovers", "splits", "releases"],
    0.45: ["windows", "ending", "deadlines", "max-durations", "least-waits", "plain", "handling", "speeds"],
    0.25: ["min-loads", "begun", "pins", "limits", "first-waits"],
}
_QUARTERS = {"harden": (10, 32), "wash": (1, 4), "temper": (6, 18)}
_WEEKS = 30


def planted_routed_week(seed, orders=None, *, slack=None, without=()):
    """A problem of so many orders with routes and a random mix of rules, and a valid plan for it.

    Longest waits are up to `slack` minutes above the plan's waits. `without` names rules to leave out.
    """
    rng = random.Random(seed)
    count, usual = rng.choice([10, 15, 20, 30, 45, 60, 100, 150]), rng.choice([0, 15, 30, 60, 120])
    uses = {rule for chance, rules in _CHANCES.items() for rule in rules if rng.random() < chance} - set(
        without
    )
    problem, plan = _Shop(rng, orders or count, usual if slack is None else slack, uses).week()
    verdict = check(problem, plan)
    assert verdict.valid, verdict.violations
    return problem, plan


@dataclass
class _Lot:
    """Pieces of an order that are ready for a step."""

    ready: int
    job: Job
    step: Step
    pieces: int


class _Shop:
    def __init__(self, rng, order_count, slack, uses):
        self.rng, self.order_count, self.slack, self.uses = rng, order_count, slack, uses
        self.calendars = self.shifts(), self.weeks()
        lines = 1 + order_count // 60
        counts = {"harden": lines + rng.randint(0, 1), "wash": 1, "temper": lines + rng.randint(0, 2)}
        self.ovens = {kind: [self.oven(kind, k + 1) for k in range(count)] for kind, count in counts.items()}
        self.recipes = {
            kind: [f"{kind} {k + 1}" for k in range(1 if kind == "wash" else rng.randint(1, 3))]
            for kind in counts
        }
        self.lengths = {recipe: self.lengths_of(kind) for kind in counts for recipe in self.recipes[kind]}
        self.changeovers = {
            (before, after): QUARTER * rng.choice([0, 1, 2, 4, 8])
            for recipes in self.recipes.values()
            for before in recipes
            for after in recipes
            if before != after and "changeovers" in uses
        }
        self.jobs = []

    def shifts(self):
        hours = self.rng.choice([[(6, 22)], [(6, 22)], [(6, 14), (14.5, 22)], [(7, 17)], [(0, 24)]])
        days = [day for day in range(7 * _WEEKS) if day % 7 < 5]
        return [(day * DAY + int(60 * a), day * DAY + 60 * b) for day in days for a, b in hours]

    def weeks(self):
        closes = self.rng.choice([4 * DAY + 1320, 5 * DAY + 720, 6 * DAY])
        return [(week * WEEK, week * WEEK + closes) for week in range(_WEEKS)]

    def sometimes(self, rule, chance=0.6):
        return rule in self.uses and self.rng.random() < chance

    def up_to(self, minutes):
        return QUARTER * self.rng.randint(0, minutes // QUARTER)

    def oven(self, kind, number):
        staffed, windows = self.calendars
        return Oven(
            f"{kind[0].upper()}{number}",
            self.rng.choice([1, 8, 12, 20] if kind == "wash" else [8, 10, 12, 20]),
            staffed=staffed if self.sometimes("staffed", 0.85) else None,
            windows=windows if self.sometimes("windows", 0.8) else None,
            handling=self.up_to(30) if "handling" in self.uses else 0,
        )

    def lengths_of(self, kind):
        """The ovens that run a new recipe, each with its duration."""
        usual, ovens = QUARTER * self.rng.randint(*_QUARTERS[kind]), self.ovens[kind]
        if "speeds" not in self.uses:
            return dict.fromkeys(ovens, usual)
        able = self.rng.sample(ovens, self.rng.randint(max(1, len(ovens) - 1), len(ovens)))
        return {oven: usual + self.up_to(usual // 3) for oven in able}

    def week(self):
        rng, lanes, batches = self.rng, {}, []
        patience = rng.choice([0, 60, 120, 240, 480])
        while len(self.jobs) < self.order_count:
            group = self.group()
            soonest = min(lanes.get(oven.name, (0,))[0] for oven in self.ovens["harden"])
            best = None
            for release in range(soonest, soonest + 4 * DAY, 60):
                trial = self.run(group, release, dict(lanes), best[0] if best else None)
                # Two hours of holding back are worth one of waiting.
                loss = max(trial[0], patience) + (release - soonest) // 2
                best = (loss, trial) if best is None or loss < best[0] else best
                if best[0] <= patience + (release - soonest) // 2:
                    break
            _, placed, lanes = best[1]
            batches += placed
        return self.around(Plan(batches))

    def group(self):
        """New orders for about one to three hardening loads."""
        rng, first = self.rng, len(self.jobs)
        tempers = [rng.choice(self.recipes["temper"]) for _ in range(2)]
        twice = rng.choice([0, 0, 0.4, 1])
        for _ in range(rng.randint(1, 3)):
            harden = rng.choice(self.recipes["harden"])
            room = rng.choice(list(self.lengths[harden])).capacity - rng.randint(0, 2)
            while room > 0 and len(self.jobs) < self.order_count:
                temper = rng.choice(tempers)
                route = [
                    harden,
                    *["wash 1"] * (rng.random() < 0.85),
                    *[temper] * (1 + (rng.random() < twice)),
                ]
                size, quantity = rng.randint(1, min(room, 6)), 1
                if self.sometimes("splits", 0.3):
                    size, quantity = rng.randint(1, 2), rng.randint(2, 12)
                is_plain = bool(self.jobs) and self.sometimes("plain", 0.15)
                steps = [self.step(name, k, size) for k, name in enumerate([temper] if is_plain else route)]
                split = quantity > 1 and rng.random() < 0.6
                self.jobs.append(
                    Job(f"J{len(self.jobs)}", size=size, quantity=quantity, split=split, steps=steps)
                )
                room -= 0 if is_plain else size * quantity
        return self.jobs[first:]

    def step(self, recipe, place, size):
        rng, lengths = self.rng, self.lengths[recipe]
        least = min(oven.capacity for oven in lengths)
        own = max(QUARTER, min(lengths.values()) + self.up_to(90) - 45) if rng.random() < 0.2 else None
        return Step(
            recipe,
            own,
            name=str(10 * place + 10),
            size=min(least, size + (rng.random() < 0.2)),
            min_wait=self.up_to(60) if place and self.sometimes("least-waits", 0.4) else 0,
        )

    def run(self, group, release, lanes, to_beat):
        """(the longest wait, the batches, the lanes after them) if the group starts from `release` on."""
        lots, batches, longest = [_Lot(release, job, job.steps[0], job.quantity) for job in group], [], 0
        while lots and (to_beat is None or longest <= to_beat):
            # Stage by stage, so that loads from different ovens meet again.
            lots.sort(key=lambda lot: (self.stage(lot), lot.ready))
            first = lots[0]
            ovens = [oven for oven in self.lengths[first.step.recipe] if self.fit(first, oven.capacity)]
            oven = min(ovens, key=lambda oven: lanes.get(oven.name, (0,))[0])
            room, taken = oven.capacity, []
            for lot in lots:
                is_alike = (self.stage(lot), lot.step.recipe) == (self.stage(first), first.step.recipe)
                if is_alike and (pieces := self.fit(lot, room)):
                    taken.append(replace(lot, pieces=pieces))
                    lot.pieces, room = lot.pieces - pieces, room - pieces * lot.step.size
            batch = self.place(oven, taken, lanes)
            batches.append(batch)
            lots = [lot for lot in lots if lot.pieces]
            for lot in taken:
                place = lot.job.steps.index(lot.step)
                longest = max(longest, batch.start - lot.ready if place else 0)
                for step in lot.job.steps[place + 1 : place + 2]:
                    self.pass_on(_Lot(batch.end + step.min_wait, lot.job, step, lot.pieces), lots)
        return longest, batches, lanes

    def stage(self, lot):
        done = lot.job.steps[: lot.job.steps.index(lot.step)]
        return list(_QUARTERS).index(lot.step.recipe.split()[0]) + sum(
            s.recipe == lot.step.recipe for s in done
        )

    def is_splittable(self, lot):
        whole = lot.job.quantity * lot.step.size
        return lot.job.split or all(whole > oven.capacity for oven in self.lengths[lot.step.recipe])

    def fit(self, lot, room):
        pieces = min(lot.pieces, room // lot.step.size)
        return pieces if pieces == lot.pieces or self.is_splittable(lot) else 0

    def pass_on(self, lot, lots):
        """Pieces that must stay together wait for each other."""
        for other in lots:
            if other.job is lot.job and other.step is lot.step and not self.is_splittable(lot):
                other.ready, other.pieces = max(other.ready, lot.ready), other.pieces + lot.pieces
                return
        lots.append(lot)

    def place(self, oven, lots, lanes):
        (free, before), recipe = lanes.get(oven.name, (0, None)), lots[0].step.recipe
        start, end = earliest_run(
            oven.windows,
            oven.staffed,
            free=free,
            changeover=self.changeovers.get((before, recipe), 0) + oven.handling,
            release=max(lot.ready for lot in lots),
            duration=max(lot.step.duration or self.lengths[recipe][oven] for lot in lots),
            max_duration=None,
        )
        lanes[oven.name] = end, recipe
        steps = {lot.job.name: lot.step.name for lot in lots}
        pieces = {name: sum(lot.pieces for lot in lots if lot.job.name == name) for name in steps}
        parts = {lot.job.name: n for lot in lots if (n := pieces[lot.job.name]) < lot.job.quantity}
        return Batch(oven.name, start, end, steps, parts, steps)

    def around(self, plan):
        """The problem, with its remaining rules drawn close around the plan."""
        rng = self.rng
        problem = Problem(
            self.jobs,
            [oven for ovens in self.ovens.values() for oven in ovens],
            recipes=[
                Recipe(recipe, length, ovens=[oven.name])
                for recipe, lengths in self.lengths.items()
                for oven, length in lengths.items()
            ],
            changeovers=[
                Changeover(*pair, time, rng.randint(0, 9)) for pair, time in self.changeovers.items()
            ],
        )
        waits = {}
        for move in transfers(problem, plan.batches):
            waits.setdefault((move.job.name, move.step.name), []).append(move.wait)
        room = rng.choice([120, 600, 1200, 2400])
        jobs = [
            self.order(job, [b for b in plan.batches if job.name in b.jobs], waits, room) for job in self.jobs
        ]
        placed, routed = Measures(problem, plan).placed, {job.name for job in jobs if job.steps}
        now = self.up_to(plan.batches[-1].start // 3) if "begun" in self.uses else 0
        batches, fixed = [], []
        for one in placed:
            batches.append(
                replace(one.batch, steps={n: s for n, s in one.batch.steps.items() if n in routed})
            )
            if one.batch.start - one.lead_time < now or self.sometimes("pins", 0.06):
                fixed.append(batches[-1])
        last = max(batch.end for batch in batches)
        ovens = [
            self.closed(oven, [one.load for one in placed if one.oven is oven], last + room)
            for oven in problem.ovens
        ]
        problem, plan = replace(problem, jobs=jobs, ovens=ovens, fixed=fixed, start=now), Plan(batches)
        return with_limits(problem, plan, rng) if "limits" in self.uses else problem, plan

    def order(self, job, homes, waits, room):
        rng, steps = self.rng, []
        for step in job.steps:
            stay = max(batch.end - batch.start for batch in homes if batch.steps[job.name] == step.name)
            most = stay + self.up_to(60) if self.sometimes("max-durations") else None
            waited = waits.get((job.name, step.name))
            wait = max(waited) + self.up_to(self.slack) if waited and rng.random() < 0.85 else None
            steps.append(replace(step, max_duration=most, max_wait=wait))
        starts = [batch.start for batch in homes if batch.steps[job.name] == steps[0].name]
        end = max(batch.end for batch in homes)
        release = max(0, min(starts) - self.up_to(room)) if self.sometimes("releases") else None
        is_urgent = release is not None and self.sometimes("first-waits", 0.4)
        job = replace(
            job,
            due=end + self.up_to(600) - self.up_to(900) * (rng.random() < 0.3),
            weight=rng.choice([0, 1, 1, 2, 5]),
            release=release,
            deadline=end + self.up_to(room) if self.sometimes("deadlines", 0.3) else None,
            max_wait=max(starts) - release + self.up_to(room) if is_urgent else None,
            steps=steps,
        )
        if len(steps) > 1:
            return job
        own = {name: getattr(steps[0], name) for name in ("recipe", "duration", "max_duration", "size")}
        return replace(job, steps=(), **own)

    def closed(self, oven, loads, soon):
        """The oven with calendars that end, some soon after the plan does, and perhaps a minimum load."""
        closes = soon + (DAY if "ending" in self.uses else 4 * WEEK)

        def cut(windows):
            return windows and [(a, min(b, closes)) for a, b in windows if a < closes]

        least = min(loads, default=0) if self.sometimes("min-loads") else 0
        return replace(oven, windows=cut(oven.windows), staffed=cut(oven.staffed), min_load=least)

"""Limits that a given plan only just keeps, with made-up amounts for its jobs."""

from dataclasses import replace

from ovenplan.model import Limit


def with_limits(problem, plan, rng):
    """The problem with one to four limits. Most batches come close to each total."""
    loads = [
        (
            batch.oven,
            {(job.name, batch.steps.get(job.name)): batch.pieces_of(job) for job in problem.jobs_in(batch)},
        )
        for batch in plan.batches
    ]
    kinds = [("kg", "total"), ("ports", "total"), ("temp", "spread"), ("height", "each")]
    cells, limits = {}, []
    for column, kind in rng.sample(kinds, rng.randint(1, 4)):
        aims = {
            oven.name: rng.choice([8, 12] if column == "ports" else [800, 1500]) for oven in problem.ovens
        }
        amounts, used = {}, {}
        for oven, held in loads:
            _AMOUNTS[kind](amounts, held, aims[oven], rng)
        for oven, held in loads:
            each = [amounts[key] for key, pieces in held.items() for _ in range(pieces)]
            fill = {"total": sum(each), "each": max(each), "spread": max(each) - min(each)}[kind]
            used[oven] = max(used.get(oven, 0), fill)
        limits.append(Limit(column, **{kind: max(used.values())}))
        limits += [
            Limit(column, oven=oven, **{kind: most}) for oven, most in used.items() if rng.random() < 0.8
        ]
        for key, amount in amounts.items():
            cells.setdefault(key, {})[column] = str(amount)
    jobs = [
        replace(
            job,
            extra=cells.get((job.name, None)),
            steps=[replace(step, extra=cells[job.name, step.name]) for step in job.steps],
        )
        for job in problem.jobs
    ]
    return replace(problem, jobs=jobs, limits=limits)


def _share_out(amounts, held, aim, rng):
    shares = {key: rng.random() ** 2 + 0.01 for key in held}
    scale = aim * rng.uniform(0.75, 1) / sum(shares.values())
    for key, pieces in held.items():
        amounts[key] = min(amounts.get(key, aim), int(shares[key] * scale / pieces))


def _keep_close(amounts, held, aim, rng):
    middle = next((amounts[key] for key in held if key in amounts), rng.choice([-10, 0, 5, 15]))
    for key in held:
        amounts.setdefault(key, middle + rng.randint(-5, 5))


def _keep_under(amounts, held, aim, rng):
    for key in held:
        amounts[key] = min(amounts.get(key, aim), rng.randint(1, aim))


_AMOUNTS = {"total": _share_out, "spread": _keep_close, "each": _keep_under}

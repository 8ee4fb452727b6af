"""Reading a job list together with a plan that was saved for it, or for an earlier version of it."""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime
from fractions import Fraction

from ovenplan.files.grids.sources import Upload, fetch
from ovenplan.files.plans.load import load_plan, options_from_plan
from ovenplan.files.plans.saved_plan import SavedPlan
from ovenplan.files.problems.load import load
from ovenplan.files.reading import Reading
from ovenplan.files.tables.options import ReadOptions
from ovenplan.files.tables.vocabulary import is_step
from ovenplan.model import Problem


def load_with_plan(
    jobs: str | Upload, plan: str | Upload, options: ReadOptions, *, carry_on: bool
) -> tuple[Reading, SavedPlan]:
    """Read both. The plan gives the start, the unit and the time zone where no option does.

    To `carry_on` from the plan, the start is the list's own or else now, but not before the plan's.
    """
    source, upload = fetch(jobs) if jobs == "-" else jobs, fetch(plan)
    settled = options_from_plan(upload, options)
    inherited = options.start is None and settled.start is not None
    reading = None
    if carry_on and inherited:
        reading = load(source, replace(settled, start=None))
        inherited = _is_later(str(settled.start), reading.problem)
    if reading is None or inherited:
        reading = load(source, settled)
    saved = load_plan(upload, reading.problem, settled)
    steps = [header for header in reading.ignored if is_step(header) and header not in settled.columns]
    if steps and _has_lost_steps(reading.problem, saved):
        columns = {**settled.columns, steps[0]: "step"}
        reading = load(
            source, replace(settled, columns=columns, start=settled.start if inherited else options.start)
        )
        saved = load_plan(upload, reading.problem, settled)
    problem = reading.problem
    if inherited:
        note = f"The start, {problem.clock.show(problem.start)}, is the saved plan's."
        saved = replace(saved, notes=(*saved.notes, note))
    return reading, saved


def _has_lost_steps(problem: Problem, saved: SavedPlan) -> bool:
    """A list in which every order has only one step left looks like a list without routes."""
    stepped = (name for batch in saved.plan.batches for name in batch.steps)
    return not problem.has_routes and any(name in problem.job_named for name in stepped)


def _is_later(start: str, problem: Problem) -> bool:
    try:
        if problem.clock.origin is None:
            return Fraction(start) > problem.start
        return problem.clock.from_datetime(datetime.fromisoformat(start)) > problem.start
    except ValueError:  # It does not suit this list, which reading the plan will explain.
        return False

"""A job or a batch that is moved on the page: what that would cost, and the plan that it leads to."""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from ovenplan import replanning
from ovenplan.model import Batch, Clock, InputError, Objective, Plan, Problem, Violation
from ovenplan.model.measures import Measures
from ovenplan.model.numbers import Number, exact
from ovenplan.replanning.batches import filled
from ovenplan.replanning.edits import has_begun
from ovenplan.reports.timeline import round_time
from ovenplan.reports.words import amount, goal_name, oven_title, when
from ovenplan.web.plan_state import PlanState
from ovenplan.web.schema.edits import Landing, Move, Preview

# What no other time or mix would mend comes first, as the page shows only a few.
_PLAINEST_RULES = ("oven", "recipe", "limit-each", "capacity")


class _Outcome(NamedTuple):
    edit: replanning.Edit
    problem: Problem
    """With the pins as they are after the move."""
    landed: Batch


def ovens_for(state: PlanState, move: Move) -> list[str]:
    """The ovens that the recipe, the jobs' own choice and the limits on a piece let the jobs into."""
    problem = state.result.problem
    if move.job is None:
        jobs = problem.jobs_in(_whole_batch(state, move))
    elif (order := problem.job_named.get(move.job)) is None:
        raise InputError(f'There is no job "{move.job}".')
    else:
        is_waiting = move.source is None
        usual = state.next_step(move.job) if is_waiting else _whole_batch(state, move).steps.get(move.job)
        if (job := problem.at_steps(order).get(move.step or usual)) is None:
            return []
        jobs = [job]
    return [oven.name for oven in problem.ovens if all(problem.load_rules.allows(j, oven.name) for j in jobs)]


def preview(state: PlanState, move: Move) -> Preview:
    """What the move would do."""
    edit, problem, landed = _outcome(state, move)
    clock, measures, objective = problem.clock, state.layout.measures, state.result.objective
    values = list(zip(objective.goals, measures.values(objective), edit.verdict.values, strict=True))
    after = Measures(problem, edit.plan)
    was_late, is_late = ({job.name: by for job, by in plan.late} for plan in (measures, after))
    where = f"{oven_title(landed.oven)}, {when(clock, landed.start)} to {when(clock, landed.end)}"
    return Preview(
        cost=_price(edit),
        broken=_broken(edit),
        landing=Landing(
            oven=landed.oven,
            start=float(landed.start),
            end=float(landed.end),
            words=f"{where}.{_about_pins(state, move, problem)}",
        ),
        goals=[_goal_line(clock, *row) for at, row in enumerate(values) if not at or row[1] != row[2]],
        now_late=sorted(is_late.keys() - was_late, key=lambda name: (-is_late[name], name)),
        no_longer_late=sorted(was_late.keys() - is_late),
        is_worse=[new for _, _, new in values] > [old for _, old, _ in values],
        is_change=edit.plan != state.plan or problem.fixed != state.result.problem.fixed,
    )


def moved(state: PlanState, move: Move) -> PlanState:
    """The state after the move."""
    edit, problem, _ = _outcome(state, move)
    if move.keep_rules and edit.broken:
        raise InputError("\n".join(["Nothing was moved, as that would break a rule.", *_broken(edit)]))
    advice = _about_pins(state, move, problem) or " Pin its batch to keep it there." * edit.verdict.valid
    if move.job is None:
        done = f"Moved batch {move.source}."
        advice = advice.replace("its batch", "it")
    elif move.source is not None:
        step = state.batch(move.source).steps.get(move.job)
        done = f'Moved "{move.job}".' if step is None else f'Moved step {step} of "{move.job}".'
    elif move.job in edit.verdict.waiting:
        done = f'Put a step of "{move.job}" in. Its other steps still wait.'
    else:
        done = f'"{move.job}" no longer waits.'
    return state.followed_by(edit.plan, f"{done} {_price(edit)}{advice}", problem)


def _outcome(state: PlanState, move: Move) -> _Outcome:
    problem, plan, objective = state.result.problem, state.plan.numbered(), state.result.objective
    to = _destination(state, move)
    _need_free(state, move.source, may_be_pinned=move.job is None)
    _need_free(state, move.target if move.oven is None else None)
    if move.job is None:
        source = _whole_batch(state, move)
        if isinstance(to, Batch):
            raise InputError("A whole batch cannot join another. Say which oven it goes to.")
        problem = replanning.unpin(problem, source)
        edit, number = replanning.move_batch(problem, plan, source, to, objective), move.source
    else:
        if move.source is None:
            edit = _placed(state, plan, move.job, move.step or state.next_step(move.job), to)
        else:
            source = state.batch(move.source)
            edit = replanning.move_job(problem, plan, move.job, to, objective, source=source, step=move.step)
        number = move.target if isinstance(to, Batch) else edit.plan.last_number
    landed = next(batch for batch in edit.plan.batches if batch.number == number)
    if not (move.keep_numbers or move.job is None or state.plan.keeps_numbers):
        bare = tuple(replace(batch, number=None) for batch in edit.plan.batches)
        edit = replace(edit, plan=replace(edit.plan, batches=bare, last_number=0))
    # Without a pin, the next move on that oven would pull the batch forward again.
    return _Outcome(edit, problem if move.at is None else replanning.pin(problem, landed), landed)


def _destination(state: PlanState, move: Move) -> Batch | replanning.NewBatch:
    target = None if move.target is None else state.batch(move.target)
    if move.at is not None:
        if move.oven is None or target is not None:
            raise InputError("A time goes with an oven, and without a target batch.")
        return replanning.NewBatch(move.oven, _time(state.result.problem, move.at, move.within), exactly=True)
    if move.oven is not None:
        return replanning.NewBatch(move.oven, target.start if target else None)
    if target is None:
        raise InputError("Say where the job goes: to a target batch, or to a new batch on an oven.")
    return target


def _time(problem: Problem, text: str, within: float | None) -> Number:
    clock = problem.clock
    try:
        moment = datetime.fromisoformat(text) if ":" in text else None
        time = exact(text, "The time") if moment is None else clock.from_datetime(moment)
    except InputError:
        raise
    except (ValueError, OverflowError):
        raise InputError(f'The time "{text}" is not a date such as 2027-03-22T14:00.') from None
    if within is None or time < problem.start:
        return time
    return max(round_time(clock, time, exact(within, "The rounding")), problem.start)


def _whole_batch(state: PlanState, move: Move) -> Batch:
    if move.source is None:
        raise InputError("Say what moves: a job, or the source batch.")
    return state.batch(move.source)


def _placed(
    state: PlanState, plan: Plan, job: str, step: str | None, to: Batch | replanning.NewBatch
) -> replanning.Edit:
    """The pieces of an order that wait move in from a batch of their own, after all others."""
    problem, measures, objective = state.result.problem, state.layout.measures, state.result.objective
    if job not in measures.waiting:
        raise InputError(f'"{job}" does not wait. Say which batch it is to leave.')
    if not (pieces := state.layout.steps_left(problem.job_named[job]).get(step)):
        raise InputError(f'No piece of "{job}" waits for step "{step}".')
    last = max([problem.start, *(batch.end for batch in plan.batches)])
    empty = Batch(to.oven, last, last, [job], steps={job: step} if step else {})
    source = filled(problem, empty, {job: pieces})
    with_source = replace(plan, batches=(*plan.batches, source)).numbered()
    edit = replanning.move_job(problem, with_source, job, to, objective, source=source)
    known = {(fault.rule, fault.jobs) for fault in state.violations}
    broken = tuple(fault for fault in edit.verdict.violations if (fault.rule, fault.jobs) not in known)
    return replace(edit, broken=broken, cost=edit.verdict.value - measures.value(objective))


def _broken(edit: replanning.Edit) -> list[str]:
    """Each with its batch by number: the checker knows it by a time that it has only after the move."""
    numbers: dict[Batch | None, int] = dict(zip(edit.plan.batches, edit.plan.numbers, strict=True))

    def in_words(fault: Violation) -> str:
        if fault.batch is None or fault.batch not in numbers:
            return str(fault)
        where, oven, words = fault.message.partition(f' on oven "{fault.batch.oven}"')
        return (
            f"Batch {numbers[fault.batch]}{words}" if oven and where.startswith("The batch") else str(fault)
        )

    ranks = {rule: rank for rank, rule in enumerate(_PLAINEST_RULES)}
    return [*map(in_words, sorted(edit.broken, key=lambda fault: ranks.get(fault.rule, len(ranks))))]


def _need_free(state: PlanState, number: int | None, *, may_be_pinned: bool = False) -> None:
    if number is None:
        return
    if has_begun(state.result.problem, batch := state.batch(number)):
        raise InputError(f"Batch {number} has already begun, so it cannot change.")
    if not may_be_pinned and state.layout.past.state(batch):
        raise InputError(f"Batch {number} is pinned. Unpin it first.")


def _about_pins(state: PlanState, move: Move, after: Problem) -> str:
    if move.at is not None:
        return " It is pinned at that time."
    return " It is no longer pinned." * (len(after.fixed) < len(state.result.problem.fixed))


def _goal_line(clock: Clock, goal: Objective, old: Number, new: Number) -> str:
    name, now = goal_name(goal).removeprefix("the ").capitalize(), amount(clock, goal, old)
    if new == old:
        return f"{name} stays at {now}"
    change = f"{'+' if new > old else '−'}{amount(clock, goal, max(new - old, old - new))}"
    return f"{name}: {now} → {amount(clock, goal, new)} ({change})"


def _price(edit: replanning.Edit) -> str:
    return str(edit).partition("\n")[0]

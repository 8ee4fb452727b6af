"""Where things stand now: from the saved plan, the facts that it keeps, and those that are given."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ovenplan.files import SavedPlan
from ovenplan.model import Plan, Problem
from ovenplan.model.checker import check_fixed
from ovenplan.model.numbers import Number
from ovenplan.replanning.batches import slot
from ovenplan.replanning.course import Course
from ovenplan.replanning.facts import Fact, meant, read_facts
from ovenplan.replanning.handover import hand_over
from ovenplan.replanning.outages import outages, span, with_outages
from ovenplan.replanning.oven_names import OvenNames, aliases, with_aliases
from ovenplan.replanning.overdue import waits_under_way


@dataclass(frozen=True, slots=True)
class Present:
    """Today's `problem`, with all that must stay fixed in it, and a `plan` to start from.

    The saved plan is there `as_planned` and `as_it_went`. The latter has the facts that the next plan keeps.
    """

    problem: Problem
    plan: Plan
    as_planned: Plan
    as_it_went: Plan
    notes: tuple[str, ...]


def present(
    problem: Problem, saved: SavedPlan, given: Sequence[Fact], *, frees_steps: bool = False
) -> Present:
    """The state at `problem.start`. What had to be assumed is among the warnings of its problem."""
    now, old = problem.start, saved.plan.numbered()
    kept = read_facts(old.facts, problem)
    pins = {(slot(batch), frozenset(batch.jobs)) for batch in saved.pinned}
    ovens = OvenNames(problem, old, kept, given)
    kept = [replace(fact, oven=ovens.today(fact.oven)) for fact in kept]
    down = outages(ovens.problem, kept, given)
    were_down = {(fact.oven, fact.at) for fact in kept if fact.what == "down"}
    problem, unfixed = _without_fixed(
        with_outages(ovens.problem, down, _first(problem, old)), [*kept, *given]
    )
    course = Course(
        problem,
        ovens.plan,
        given,
        pinned=[b.number or 0 for b in old.batches if (slot(b), frozenset(b.jobs)) in pins],
        known=saved.jobs,
        since=saved.start,
        down=down,
        news=[fact for fact in down if (fact.oven, fact.at) not in were_down],
        confirmed=[fact.batch for fact in kept if fact.what == "running"],
        frees_steps=frees_steps,
    )
    unfixed += [Fact("unfixed", oven=row.oven, at=row.start, until=row.end) for row in course.unfixed]
    problem = _warned(
        _without_fixed(problem, unfixed)[0], {"what happened": course.warnings, "saved ovens": ovens.warnings}
    )
    extended = _extended(problem, kept, given)
    today = hand_over(
        problem, course.plan, course.pinned, course.known, unstarted=course.unstarted, extended=extended
    )
    _refuse_odd_starts(today.problem, given)
    waiting = (
        {name for (name, _), latest in waits_under_way(today.problem).items() if latest == extended.get(name)}
        if extended
        else set()
    )
    lasting = [
        *ovens.facts,
        *unfixed,
        *(fact for fact in down if fact.until is None or fact.until > now),
        *(Fact("running", number) for number in course.confirmed),
        *(Fact("extended", job=name, until=extended[name]) for name in extended if name in waiting),
    ]
    show = problem.clock.show
    notes = [*ovens.notes, *course.notes]
    for fact in (fact for fact in down if fact in lasting or fact not in kept):
        until = "further notice" if fact.until is None else show(fact.until)
        notes.append(f'Oven "{fact.oven}" is down from {show(span(fact)[0])} until {until}.')
    notes += [
        f'The fixed batch at {show(span(f)[0])} in oven "{f.oven}" went otherwise, and is ignored.'
        for f in unfixed
    ]
    notes += [f'Job "{f.job}" may go in by {show(extended[f.job])}.' for f in lasting if f.what == "extended"]
    as_planned, as_it_went = (
        replace(plan, batches=tuple(map(today.restated, plan.batches))) for plan in (ovens.plan, course.plan)
    )
    as_it_went = replace(as_it_went, facts=tuple(fact.sentence(problem.clock) for fact in lasting))
    return Present(today.problem, today.plan, as_planned, as_it_went, (*notes, *today.notes))


def with_lasting_facts(problem: Problem, plan: Plan) -> tuple[Problem, dict[str, Number]]:
    """The problem under the facts that a plan keeps, and by when jobs may go in that may wait longer."""
    kept = read_facts(plan.facts, problem)
    problem = with_aliases(problem, aliases(problem, kept, plan.by_oven()))
    problem = with_outages(problem, outages(problem, kept, ()), _first(problem, plan))
    return _without_fixed(problem, kept)[0], _extended(problem, kept, ())


def _refuse_odd_starts(problem: Problem, given: Sequence[Fact]) -> None:
    """Only what began before now is beyond the rules."""
    started = {fact.batch: fact for fact in given if fact.what == "started"}
    for fault in check_fixed(problem) if started else ():
        if (
            fault.batch
            and fault.batch.start == problem.start
            and (fact := started.get(fault.batch.number or 0))
        ):
            advice = "If it went in all the same, give a start before the present time."
            raise fact.refusal(f"going in just now, it breaks a rule. {fault.message} {advice}")


def _without_fixed(problem: Problem, facts: Sequence[Fact]) -> tuple[Problem, list[Fact]]:
    """The plant's table may go on listing a batch that went otherwise. Also the facts that still apply."""
    stale = {(fact.oven, fact.at, fact.until): fact for fact in facts if fact.what == "unfixed"}
    if not (found := [fact for row in problem.fixed if (fact := stale.get((row.oven, row.start, row.end)))]):
        return problem, []
    return replace(problem, fixed=tuple(row for row in problem.fixed if slot(row) not in stale)), found


def _first(problem: Problem, plan: Plan) -> Number:
    return min([problem.start, *(batch.start for batch in (*plan.batches[:1], *problem.fixed[:1]))])


def _extended(problem: Problem, kept: Sequence[Fact], given: Sequence[Fact]) -> dict[str, Number]:
    until = {fact.job: fact.until or 0 for fact in kept if fact.what == "extended"}
    for fact in (fact for fact in given if fact.what == "extended"):
        names = [meant(fact.job, problem.job_named, "job", fact)] if fact.job else problem.job_named
        until |= dict.fromkeys(names, fact.until or 0)
    return until


def _warned(problem: Problem, topics: dict[str, list[str]]) -> Problem:
    warnings = {topic: " ".join(texts) for topic, texts in topics.items() if texts}
    return replace(problem, warnings={**problem.warnings, **warnings}) if warnings else problem

"""A plan as the page draws it."""

from __future__ import annotations

from ovenplan.model.fullness import limit_title
from ovenplan.model.numbers import show
from ovenplan.replanning.batches import slot
from ovenplan.reports import chart, fragments, templating
from ovenplan.reports.layout import step_count
from ovenplan.reports.loads import Load
from ovenplan.reports.words import figure, oven_title, when
from ovenplan.web.change_list import change_list
from ovenplan.web.limits import RefusalError
from ovenplan.web.plan_state import PlanState
from ovenplan.web.schema.edits import BatchLabel, Drawing, Panels


def drawing(state: PlanState, most_jobs: int, zoom: int = 0) -> Drawing:
    """The report's parts. Of a plan with more than `most_jobs` jobs or steps, only the summary."""
    result, problem = state.result, state.result.problem
    parts, loads = [fragments.summary(result)], []
    if is_whole := step_count(problem) <= most_jobs:
        parts += [fragments.chart(result, zoom), fragments.late_jobs(result), fragments.load_sheets(result)]
        loads = state.layout.ahead
    begun = {slot(batch) for oven in problem.ovens for batch in problem.under_way(oven)}
    return Drawing(
        revision=state.revision,
        html="".join(parts),
        is_whole=is_whole,
        ovens={oven.name: oven_title(oven.name) for oven in result.problem.ovens},
        batches=[
            BatchLabel(
                number=load.number,
                oven=load.batch.oven,
                label=_label(state, load),
                steps=dict(load.batch.steps),
                start=float(load.batch.start),
                end=float(load.batch.end),
                local_start=_local_start(load),
                has_begun=slot(load.batch) in begun,
            )
            for load in loads
        ],
        waiting_steps={job: step for job in state.layout.measures.waiting if (step := state.next_step(job))},
        start=float(problem.start),
        has_dates=problem.clock.origin is not None,
        changes=change_list(state),
    )


def panels(state: PlanState, most_jobs: int, zoom: int) -> Panels:
    """The part of the drawing that changes with the zoom."""
    if step_count(state.result.problem) > most_jobs:
        raise RefusalError(422, f"The page draws plans of up to {most_jobs:,} jobs or steps.")
    html = templating.macro("chart.svg", "in_parts", chart.Drawing(state.layout, zoom))
    return Panels(revision=state.revision, html=html)


def _local_start(load: Load) -> str:
    clock, start = load.problem.clock, load.batch.start
    return f"{clock.to_datetime(start):%Y-%m-%dT%H:%M}" if clock.origin else show(start, 3)


def _label(state: PlanState, load: Load) -> str:
    clock, batch, placed = state.result.problem.clock, load.batch, load.placed
    facts = [
        f"Batch {load.number}",
        f"{when(clock, batch.start)} to {when(clock, batch.end)}",
        f"holds {figure(load.size)} of {figure(placed.oven.capacity)}",
        *(
            f"{limit_title(*fill[:2])} {figure(fill.amount)} of {figure(fill.most)}"
            for fill in load.fills
            if fill.kind == "total"
        ),
    ]
    return " · ".join([*facts, f"recipe {placed.recipe}"] if placed.recipe else facts)

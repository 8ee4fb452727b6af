"""A plan as the page draws it."""

from __future__ import annotations

from ovenplan.model.fullness import limit_title
from ovenplan.reports import fragments
from ovenplan.reports.layout import step_count
from ovenplan.reports.loads import Load
from ovenplan.reports.words import figure, oven_title, when
from ovenplan.web.plan_state import PlanState
from ovenplan.web.schema.edits import BatchLabel, Drawing


def drawing(state: PlanState, most_jobs: int) -> Drawing:
    """The report's parts. Of a plan with more than `most_jobs` jobs or steps, only the summary."""
    result = state.result
    parts, loads = [fragments.summary(result)], []
    if is_whole := step_count(result.problem) <= most_jobs:
        parts += [fragments.chart(result), fragments.late_jobs(result), fragments.load_sheets(result)]
        loads = state.layout.loads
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
            )
            for load in loads
        ],
        waiting_steps={job: step for job in state.layout.measures.waiting if (step := state.next_step(job))},
    )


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

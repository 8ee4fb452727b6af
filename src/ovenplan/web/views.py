"""A workspace and its plan, turned into responses."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal

from ovenplan import replanning, studies
from ovenplan.model import Batch, Result
from ovenplan.model.fullness import limit_title
from ovenplan.model.numbers import Number
from ovenplan.model.warnings import warnings_by_topic
from ovenplan.reports import fragments, headline
from ovenplan.reports.layout import step_count
from ovenplan.reports.loads import Load
from ovenplan.reports.words import figure, oven_title, when
from ovenplan.web import responses, wording
from ovenplan.web.plan_state import NoPlanError, PlanState
from ovenplan.web.wording import on_page
from ovenplan.web.workspace import Workspace

_POINTS = 200
_BROKEN_SHOWN = 20


def workspace_view(workspace: Workspace) -> responses.WorkspaceView:
    # The search is looked at first: once it shows as done, its outcome is in the workspace.
    search = search_view(workspace)
    inputs, comparison = workspace.inputs, None
    if workspace.comparison:
        grid, study = workspace.comparison
        comparison = responses.Comparison(grid=grid, html=studies.html_fragment(_for_the_page(study)))
    return responses.WorkspaceView(
        id=workspace.id,
        name=inputs.job_list.name,
        saved_plan=workspace.saved_plan.name if workspace.saved_plan else None,
        plant=inputs.plant.name if inputs.plant else None,
        part_masters=[master.name for master in inputs.part_masters],
        hints=inputs.hints,
        account=workspace.account,
        settings=workspace.settings,
        search=search,
        plan=_standing(workspace) if workspace.states else None,
        on_time=_on_time(workspace.on_time),
        comparison=comparison,
    )


def _for_the_page(study: studies.Study) -> studies.Study:
    rows = tuple(replace(row, finding=on_page(row.finding)) for row in study.rows)
    return replace(study, rows=rows, warnings=tuple(map(wording.without_accept, study.warnings)))


def search_view(workspace: Workspace) -> responses.Search | None:
    if (task := workspace.task) is None:
        return None
    state: Literal["running", "stopping", "done", "failed"]
    if task.finished.is_set():
        state = "failed" if task.error else "done"
    else:
        state = "stopping" if task.stop.is_set() else "running"
    trail = list(task.trail)
    thinned = [*trail[: -1 : len(trail) // _POINTS + 1], *trail[-1:]]
    return responses.Search(
        kind=task.kind,
        state=state,
        seconds=task.seconds,
        time_limit=task.time_limit,
        trail=[
            responses.Point(seconds=at.seconds, value=_text(at.value), lower_bound=_text(at.lower_bound))
            for at in thinned
        ],
        rows_done=task.rows[0],
        rows=task.rows[1],
        failure=task.failure and on_page(task.failure),
        offers_waiting=isinstance(task.error, NoPlanError) and task.error.waiting_may_help,
    )


def drawing(state: PlanState, most_jobs: int) -> responses.Drawing:
    """The report's parts. Of a plan with more than `most_jobs` jobs or steps, only the summary."""
    result = state.result
    parts, loads = [fragments.summary(result)], []
    if is_whole := step_count(result.problem) <= most_jobs:
        parts += [fragments.chart(result), fragments.late_jobs(result), fragments.load_sheets(result)]
        loads = state.layout.loads
    return responses.Drawing(
        revision=state.revision,
        html="".join(parts),
        is_whole=is_whole,
        ovens={oven.name: oven_title(oven.name) for oven in result.problem.ovens},
        batches=[
            responses.BatchLabel(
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


def _standing(workspace: Workspace) -> responses.Standing:
    state = workspace.state
    result, violations = state.result, state.violations
    loads = state.layout.loads
    numbers: dict[Batch | None, int] = {load.batch: load.number for load in loads}
    first = headline.figures(state.layout)[0]
    return responses.Standing(
        revision=state.revision,
        status=result.status,
        measure=first.label,
        value=first.value,
        values=[*map(figure, result.values)],
        late_jobs=len(state.layout.measures.late),
        waiting=[*state.layout.measures.waiting],
        warnings=_warnings(workspace, result),
        scope=headline.scope(result),
        proof=headline.proof(result),
        story=[*map(on_page, state.story)],
        broken=[
            f"Batch {numbers[fault.batch]}: {fault}" if fault.batch in numbers else str(fault)
            for fault in violations[:_BROKEN_SHOWN]
        ],
        broken_count=len(violations),
        broken_batches=sorted({numbers[fault.batch] for fault in violations if fault.batch in numbers}),
        pinned=[load.number for load in loads if load.fixed],
        can_undo=len(workspace.states) > 1,
        outdated=not state.inputs.gives_the_same_problem(workspace.inputs),
    )


def _warnings(workspace: Workspace, result: Result) -> list[responses.Advice]:
    tables = [table for table in workspace.account.tables if table.role in ("jobs", "lookup", "routes")]
    recipe = [*dict.fromkeys(c.header for table in tables for c in table.columns if c.meaning == "recipe")]
    found = wording.warnings(warnings_by_topic(result.problem, result.plan), workspace.inputs.hints, recipe)
    return [*found, *(responses.Advice(text=mishap) for mishap in result.mishaps)]


def _on_time(answer: replanning.OnTime | None) -> responses.OnTimeAnswer | None:
    if answer is None:
        return None
    return responses.OnTimeAnswer(
        lines=[*map(on_page, answer.lines())], has_plan=answer.after.plan is not None
    )


def _text(number: Number | None) -> str | None:
    return None if number is None else figure(number)

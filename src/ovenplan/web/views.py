"""A workspace and its plan, turned into responses."""

from __future__ import annotations

from typing import Literal

from ovenplan import replanning
from ovenplan.model import Batch, Result
from ovenplan.model.numbers import Number
from ovenplan.model.warnings import warnings_by_topic
from ovenplan.reports import headline
from ovenplan.reports.words import figure
from ovenplan.web import wording
from ovenplan.web.plan_state import NoPlanError
from ovenplan.web.schema.edits import OnTimeAnswer
from ovenplan.web.schema.reading import Advice
from ovenplan.web.schema.workspace import Point, Search, Standing, WorkspaceView
from ovenplan.web.wording import on_page
from ovenplan.web.workspace import Workspace

_POINTS = 200
_BROKEN_SHOWN = 20


def workspace_view(workspace: Workspace) -> WorkspaceView:
    # The search is looked at first: once it shows as done, its outcome is in the workspace.
    search = search_view(workspace)
    inputs = workspace.inputs
    return WorkspaceView(
        id=workspace.id,
        name=inputs.job_list.name,
        saved_plan=workspace.saved_plan.name if workspace.saved_plan else None,
        follows_issued=workspace.follows_issued,
        facts=[*workspace.facts],
        keeping=workspace.home.keeping(workspace) if workspace.home else None,
        plant=inputs.plant.name if inputs.plant else None,
        part_masters=[master.name for master in inputs.part_masters],
        hints=inputs.hints,
        account=workspace.account,
        settings=workspace.settings,
        search=search,
        plan=_standing(workspace) if workspace.states else None,
        on_time=_on_time(workspace.on_time),
        comparison=workspace.comparison.view() if workspace.comparison else None,
    )


def search_view(workspace: Workspace) -> Search | None:
    if (task := workspace.task) is None:
        return None
    state: Literal["running", "stopping", "done", "failed"]
    if task.finished.is_set():
        state = "failed" if task.error else "done"
    else:
        state = "stopping" if task.stop.is_set() else "running"
    trail = list(task.trail)
    thinned = [*trail[: -1 : len(trail) // _POINTS + 1], *trail[-1:]]
    return Search(
        kind=task.kind,
        state=state,
        seconds=task.seconds,
        time_limit=task.time_limit,
        trail=[
            Point(seconds=at.seconds, value=_text(at.value), lower_bound=_text(at.lower_bound))
            for at in thinned
        ],
        rows_done=task.rows[0],
        rows=task.rows[1],
        failure=task.failure and on_page(task.failure),
        offers_waiting=isinstance(task.error, NoPlanError) and task.error.waiting_may_help,
    )


def _standing(workspace: Workspace) -> Standing:
    state = workspace.state
    result, violations = state.result, state.violations
    loads = state.layout.loads
    numbers: dict[Batch | None, int] = {load.batch: load.number for load in loads}
    first = headline.figures(state.layout)[0]
    return Standing(
        revision=state.revision,
        status=result.status,
        measure=first.label,
        value=first.value,
        values=[*map(figure, result.values)],
        late_jobs=len(state.layout.measures.late),
        waiting=[*state.layout.measures.waiting],
        warnings=_warnings(workspace, result),
        scope=headline.scope(result),
        has_dates=result.problem.clock.origin is not None,
        proof=headline.proof(result),
        story=[*map(on_page, state.story)],
        broken=[
            f"Batch {numbers[fault.batch]}: {fault}" if fault.batch in numbers else str(fault)
            for fault in violations[:_BROKEN_SHOWN]
        ],
        broken_count=len(violations),
        broken_batches=sorted({numbers[fault.batch] for fault in violations if fault.batch in numbers}),
        pinned=[load.number for load in loads if load.is_pinned],
        can_undo=len(workspace.states) > 1,
        outdated=workspace.is_outdated,
        issued=state.issued,
    )


def _warnings(workspace: Workspace, result: Result) -> list[Advice]:
    tables = [table for table in workspace.account.tables if table.role in ("jobs", "lookup", "routes")]
    recipe = [*dict.fromkeys(c.header for table in tables for c in table.columns if c.meaning == "recipe")]
    found = wording.warnings(warnings_by_topic(result.problem, result.plan), workspace.inputs.hints, recipe)
    return [*found, *(Advice(text=mishap) for mishap in result.mishaps)]


def _on_time(answer: replanning.OnTime | None) -> OnTimeAnswer | None:
    if answer is None:
        return None
    return OnTimeAnswer(lines=[*map(on_page, answer.lines())], has_plan=answer.after.plan is not None)


def _text(number: Number | None) -> str | None:
    return None if number is None else figure(number)

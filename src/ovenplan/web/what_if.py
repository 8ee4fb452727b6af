"""What-if comparisons for a workspace."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from ovenplan import files, studies
from ovenplan.model import Problem, Result
from ovenplan.replanning.present import with_lasting_facts
from ovenplan.studies.changes import apply, cases
from ovenplan.studies.changes.order import limited_columns, recipes_of
from ovenplan.web import wording
from ovenplan.web.limits import RefusalError
from ovenplan.web.plan_state import PlanState
from ovenplan.web.reading.inputs import Inputs
from ovenplan.web.schema.reading import Account
from ovenplan.web.schema.solve import Settings
from ovenplan.web.schema.what_if import Choices, Comparison, Grid
from ovenplan.web.tasks import Task


@dataclass(frozen=True, slots=True)
class Answer:
    grid: Grid
    study: studies.Study
    revision: str | None = None

    def view(self) -> Comparison:
        rows = tuple(replace(row, finding=wording.on_page(row.finding)) for row in self.study.rows)
        warnings = tuple(map(wording.without_accept, self.study.warnings))
        html = studies.html_fragment(replace(self.study, rows=rows, warnings=warnings))
        return Comparison(grid=self.grid, html=html, revision=self.revision)


def choices(problem: Problem) -> Choices:
    clock = problem.clock
    return Choices(
        today=clock.to_datetime(problem.start).date().isoformat() if clock.origin else None,
        unit=clock.unit,
        # An oven without any window only stands in for one that has left the plant.
        ovens=[oven.name for oven in problem.ovens if oven.windows != ()],
        recipes=recipes_of(problem),
        orders=list(problem.job_named),
        columns=limited_columns(problem),
        has_sizes=any(job.size != 1 for job in problem.jobs),
        has_routes=problem.has_routes,
    )


def _with_closures(state: PlanState) -> Problem:
    """A plan that comes back from the store no longer says why its ovens are closed. Its files still do."""
    problem, settings = state.result.problem, state.settings
    if all(oven.closures is not None or oven.windows is oven.staffed is None for oven in problem.ovens):
        return problem
    options = state.inputs.options(settings.capacity, settings.ovens)
    if problem.clock.origin:
        options = replace(options, start=problem.clock.origin.isoformat())
    read = with_lasting_facts(files.load(state.inputs.job_list, options).problem, state.plan)[0]
    known = {oven.name: oven.closures for oven in read.ovens} if read.clock == problem.clock else {}
    ovens = (replace(oven, closures=oven.closures or known.get(oven.name)) for oven in problem.ovens)
    return replace(problem, ovens=tuple(ovens))


def prepare(
    grid: Grid, inputs: Inputs, account: Account, settings: Settings, state: PlanState | None
) -> Callable[[Task], Answer]:
    """Refuse what cannot be compared, and return the work that compares the rest.

    The `state`, given only if it is up to date, has the running and pinned loads and what has happened. So it
    is what is compared.
    """
    changes = [change.model_dump() for change in grid.changes]
    source: Problem | Result
    if state:
        source, objectives, revision = state.result, grid.objectives, state.revision
        if any(change.what == "shift" for change in grid.changes):
            source = replace(source, problem=_with_closures(state))
        for case in cases(changes):
            apply(source.problem, case)
    elif changes:
        raise RefusalError(409, "A change is tried on a plan for the list as it is now. Press Plan first.")
    else:
        capacity, contents, revision = settings.capacity, account.contents, None
        if capacity is None and grid.capacities and contents and not contents.ovens:
            capacity = grid.capacities[0]
        source = files.load(inputs.job_list, inputs.options(capacity, settings.ovens)).problem
        objectives = grid.objectives or [str(source.objective_for(settings.objective))]

    def work(task: Task) -> Answer:
        study = studies.compare(
            source,
            capacities=grid.capacities,
            ovens=grid.ovens,
            objectives=objectives,
            changes=changes,
            vary=grid.vary,
            time_limit=grid.time_limit,
            progress=task.note_rows,
            stop=task.stop,
        )
        return Answer(grid, study, revision)

    return work

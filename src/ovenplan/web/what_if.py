"""What-if comparisons for a workspace."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from ovenplan import files, studies
from ovenplan.web import wording
from ovenplan.web.plan_state import PlanState
from ovenplan.web.reading.inputs import Inputs
from ovenplan.web.schema.reading import Account
from ovenplan.web.schema.solve import Settings
from ovenplan.web.schema.what_if import Comparison, Grid
from ovenplan.web.tasks import Task


@dataclass(frozen=True, slots=True)
class Answer:
    grid: Grid
    study: studies.Study

    def view(self) -> Comparison:
        rows = tuple(replace(row, finding=wording.on_page(row.finding)) for row in self.study.rows)
        warnings = tuple(map(wording.without_accept, self.study.warnings))
        html = studies.html_fragment(replace(self.study, rows=rows, warnings=warnings))
        return Comparison(grid=self.grid, html=html)


def prepare(
    grid: Grid, inputs: Inputs, account: Account, settings: Settings, state: PlanState | None
) -> Callable[[Task], Answer]:
    """Refuse what cannot be compared, and return the work that compares the rest."""
    capacity, contents = settings.capacity, account.contents
    if capacity is None and grid.capacities and contents and not contents.ovens:
        capacity = grid.capacities[0]
    problem = files.load(inputs.job_list, inputs.options(capacity, settings.ovens)).problem
    objectives = grid.objectives or [str(problem.objective_for(settings.objective))]

    def work(task: Task) -> Answer:
        study = studies.compare(
            problem,
            capacities=grid.capacities,
            ovens=grid.ovens,
            objectives=objectives,
            vary=grid.vary,
            time_limit=grid.time_limit,
            progress=task.note_rows,
            stop=task.stop,
        )
        return Answer(grid, study)

    return work

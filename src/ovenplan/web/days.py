"""From one day to the next: issuing a plan, and starting work on a kept plant."""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime

from ovenplan import files
from ovenplan.model import Result
from ovenplan.reports import headline
from ovenplan.reports.layout import Layout
from ovenplan.web.keeper import Keeper, start_from_here
from ovenplan.web.limits import RefusalError
from ovenplan.web.plan_state import PlanState
from ovenplan.web.reading.account import account_of
from ovenplan.web.reading.inputs import Inputs
from ovenplan.web.reading.next_list import hints_for_next_list
from ovenplan.web.reading.plant_handover import plant_for_next_list
from ovenplan.web.schema.reading import Guidance
from ovenplan.web.schema.saved_work import NEW_PLANT, FinishedLoad, IssuedPlan, KeptPlant
from ovenplan.web.schema.solve import Settings
from ovenplan.web.store.filing import Filing
from ovenplan.web.store.packing import Packer, Unpacker
from ovenplan.web.store.records import IssuedRecord
from ovenplan.web.store.tables import Tables, reading
from ovenplan.web.workspace import Workspace


def issue(keeper: Keeper, workspace: Workspace) -> None:
    """Make the plan the one that the shop works to. What happens next is told against it."""

    def add_plan(tables: Tables, packer: Packer, plant: KeptPlant) -> None:
        number = plant.last_plan.number + 1 if plant.last_plan else 1
        state, layout = replace(numbered, issued=number), numbered.layout
        document = files.Upload(f"issued plan {number}", files.result_json(state.result).encode())
        record = IssuedRecord(
            state=packer.state(state), document=packer.upload(document), finished_orders=_finished(layout)
        )
        figure = headline.figures(layout)[0]
        tables.add_plan(
            plant.id,
            record,
            packer.files,
            summary=f"{headline.scope(state.result)}. {figure.label}: {figure.value}",
            numbers=state.plan.numbers,
            finished=_history(layout, number),
        )
        workspace.stand_on(state, document)

    with workspace.all_or_nothing():
        state = workspace.state
        if workspace.is_outdated:
            raise RefusalError(409, "The list, the plant or what happened has changed. Plan again first.")
        if state.violations:
            raise RefusalError(409, "This plan breaks rules. Undo, or plan the rest again, first.")
        if state.issued is None:
            numbered = _numbered(state)
            keeper.save(workspace, add_plan)


def title(plant: KeptPlant, plan: IssuedPlan) -> str:
    """What tells one issue's paper from another's."""
    issued = datetime.fromisoformat(plan.issued).astimezone()
    return f"{plant.name}, plan {plan.number}, issued {issued.day} {issued:%b %Y %H:%M}"


def issued_result(keeper: Keeper, plant_id: str, number: int) -> tuple[str, Result]:
    """An issued plan with its title."""
    with reading(keeper.database) as tables:
        plant, record = tables.plant(plant_id), tables.plan_record(plant_id, number)
        [plan] = (plan for plan in tables.plans(plant_id) if plan.number == number)
        return title(plant, plan), Unpacker(tables.file).state(record.state).result


def work_on(keeper: Keeper, plant_id: str, fresh: Inputs | None = None) -> Workspace:
    """A workspace for a plant: with a `fresh` list, or else with its last one and its issued plan."""
    if fresh and plant_id == NEW_PLANT:
        workspace = Workspace(fresh, Settings())
        workspace.filing = Filing(may_start_a_plant=True)
        return workspace
    with reading(keeper.database) as tables:
        plant, record, unpacker = tables.plant(plant_id), tables.plant_record(plant_id), Unpacker(tables.file)
        earlier = unpacker.inputs(record.inputs)
        issued = tables.plan_record(plant_id, plant.last_plan.number) if plant.last_plan else None
        if fresh and fresh.job_list.data != earlier.job_list.data:
            workspace = _with_next_list(earlier, record.settings, fresh, issued)
        else:
            workspace = Workspace(earlier.with_hints(start=fresh and fresh.hints.start), record.settings)
        if issued:
            workspace.carry_on_from(unpacker.upload(issued.document), is_issued=True)
            workspace.number_after(unpacker.plan(issued.state.result.plan))
        if issued and workspace.inputs.job_list == earlier.job_list:
            state = unpacker.state(issued.state)
            state = replace(state, inputs=state.inputs.with_hints(start=None))
            workspace.stand_on(state, unpacker.upload(issued.document))
    workspace.filing = replace(
        workspace.filing, plant=plant.id, plant_revision=plant.revision, may_start_a_plant=not plant.is_trial
    )
    start_from_here(workspace)
    return workspace


def bare(inputs: Inputs) -> Inputs:
    """The list as it was dropped."""
    return Inputs(inputs.job_list, Guidance())


def _with_next_list(
    earlier: Inputs, settings: Settings, fresh: Inputs, issued: IssuedRecord | None
) -> Workspace:
    plant, plant_notes = plant_for_next_list(earlier, fresh.job_list)
    inputs = replace(fresh, part_masters=earlier.part_masters).with_plant(plant)
    hints, notes = hints_for_next_list(earlier, inputs, issued.finished_orders if issued else ())
    hints = hints.model_copy(update=fresh.hints.model_dump(exclude_defaults=True))
    workspace = Workspace(replace(inputs, hints=hints), settings)
    if (settings.capacity or settings.ovens) and _has_new_ovens(workspace, earlier):
        workspace.settings = settings.model_copy(update={"capacity": None, "ovens": None})
        notes = [*notes, "This list brings its own ovens. They replace the number and capacity set before."]
    workspace.filing = Filing(notes=(*plant_notes, *notes))
    return workspace


def _has_new_ovens(workspace: Workspace, earlier: Inputs) -> bool:
    if not ((today := workspace.account.contents) and today.ovens):
        return False
    before = account_of(earlier).contents
    return before is None or before.ovens != today.ovens


def _numbered(state: PlanState) -> PlanState:
    """Once on paper, a load's number stays, whatever is moved."""
    plan = state.plan.numbered()
    solved = replace(state.solved, plan=plan) if state.solved.plan == plan else state.solved
    return replace(state, result=replace(state.result, plan=plan), plan=plan, solved=solved)


def _finished(layout: Layout) -> list[str]:
    to_come = {*layout.measures.waiting, *(name for load in layout.ahead for name in load.batch.jobs)}
    return sorted({name for load in layout.history for name in load.batch.jobs} - to_come)


def _history(layout: Layout, plan: int) -> list[FinishedLoad]:
    return [
        FinishedLoad(
            number=load.number,
            plan=plan,
            oven=load.batch.oven,
            recipe=load.placed.recipe or "",
            went_in=layout.clock.show(load.batch.start),
            came_out=layout.clock.show(load.batch.end),
            jobs=[*load.batch.jobs],
        )
        for load in layout.history
    ]

"""Keeps workspaces, their plants and their issued plans in the store, and brings them back.

Every change of a workspace is written at once, in one transaction with its plant. A workspace remembers the
revision of the plant that it last saw, and leaves a plant alone that has moved on: the planner then chooses.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePath

from ovenplan.web.limits import RefusalError
from ovenplan.web.reading.next_list import lasting
from ovenplan.web.schema.reading import Guidance
from ovenplan.web.schema.saved_work import Keeping, KeptPlant, Stage
from ovenplan.web.store.database import Database, StoreError
from ovenplan.web.store.filing import Filing
from ovenplan.web.store.packing import Packer, Unpacker
from ovenplan.web.store.records import DraftRecord, PlantRecord
from ovenplan.web.store.tables import Tables, new_id, reading, writing
from ovenplan.web.workspace import Workspace

_STATES_KEPT = 11  # The plan, and ten steps of undo. Each is checked again when it is brought back.
_FIRST_NAME = "My plant"
_MOVED_ON = "was changed in another tab or window since this work began."


class Keeper:
    def __init__(self, database: Database, most_drafts: int) -> None:
        self.database, self._most_drafts = database, most_drafts

    def autosave(self, workspace: Workspace) -> None:
        """If that fails, the work goes on in memory, and says that it is not saved."""
        try:
            self.save(workspace)
        except StoreError as error:
            workspace.filing = replace(workspace.filing, unsaved=str(error))

    def save(
        self, workspace: Workspace, also: Callable[[Tables, Packer, KeptPlant], None] | None = None
    ) -> None:
        """Write the workspace, and its plant if that has changed.

        With `also`, which writes more in the same transaction, the plant is written or the save refused.
        """
        filing, packer, draft_id = workspace.filing, Packer(workspace.filing.packer), workspace.id
        record = plant_record(workspace, packer)
        with writing(self.database) as tables:
            plant = self._plant_of(tables, filing)
            if (conflict := _conflict(filing, plant)) and also:
                raise RefusalError(409, f"Nothing was issued. {conflict}")
            if not conflict and (also or _is_worth_keeping(workspace, record)):
                if plant:
                    plant = tables.put_plant(plant.id, record, packer.files)
                else:
                    trial = f"Trial with {PurePath(record.inputs.job_list.name).stem}"[:60]
                    plant = tables.add_plant(trial if record.is_trial else _FIRST_NAME, record, packer.files)
                filing = replace(filing, plant=plant.id, plant_revision=plant.revision, baseline=record)
                if also:
                    also(tables, packer, plant)
            if self.database.is_lasting:
                if tables.draft_revision(draft_id) not in (None, filing.draft_revision):
                    draft_id = new_id()  # Another server has the same work open, and keeps the old id.
                filing = replace(filing, draft_revision=filing.draft_revision + 1)
                tables.put_draft(
                    draft_id,
                    _draft_record(workspace, filing, packer),
                    packer.files,
                    plant=plant.id if plant else None,
                    revision=filing.draft_revision,
                    stage=_stage(workspace),
                    most=self._most_drafts,
                )
        workspace.id, workspace.filing = draft_id, replace(filing, packer=packer, unsaved=None)

    def keep_mine(self, workspace: Workspace) -> None:
        """Settle a conflict: this workspace's choices become the plant's. Issued plans all stay."""
        with workspace.changing():
            with reading(self.database) as tables:
                plant = self._plant_of(tables, workspace.filing)
            workspace.filing = replace(
                workspace.filing,
                plant=plant.id if plant else None,
                plant_revision=plant.revision if plant else 0,
                may_start_a_plant=workspace.filing.may_start_a_plant or not plant,
                baseline=None,
            )

    def restore(self, draft_id: str) -> Workspace | None:
        """The workspace as it last was, without any search that was running."""
        with reading(self.database) as tables:
            if (found := tables.draft(draft_id)) is None:
                return None
            (plant, revision, record), unpacker = found, Unpacker(tables.file)
            workspace = Workspace(unpacker.inputs(record.inputs), record.settings)
            workspace.id, workspace.states = draft_id, tuple(map(unpacker.state, record.states))
            workspace.saved_plan = unpacker.upload(record.saved_plan) if record.saved_plan else None
            workspace.follows_issued, workspace.facts = record.follows_issued, tuple(record.facts)
            if plant and (last := tables.plant(plant).last_plan):
                issued = tables.plan_record(plant, last.number).state
                workspace.number_after(unpacker.plan(issued.result.plan))
        filing = Filing(plant, record.plant_revision, record.may_start_a_plant, tuple(record.notes))
        workspace.filing = replace(filing, draft_revision=revision)
        start_from_here(workspace)
        return workspace

    def keeping(self, workspace: Workspace) -> Keeping:
        filing = workspace.filing
        try:
            with reading(self.database) as tables:
                plant = self._plant_of(tables, filing)
        except StoreError as error:
            return Keeping(plant=None, conflict=None, unsaved=str(error), notes=[*filing.notes])
        return Keeping(
            plant=plant, conflict=_conflict(filing, plant), unsaved=filing.unsaved, notes=[*filing.notes]
        )

    def _plant_of(self, tables: Tables, filing: Filing) -> KeptPlant | None:
        return next(iter(tables.plants(filing.plant)), None) if filing.plant else None


def plant_record(workspace: Workspace, packer: Packer) -> PlantRecord:
    """All but the start, which is one day's."""
    inputs, is_trial = workspace.inputs.with_hints(start=None), not workspace.filing.may_start_a_plant
    return PlantRecord(inputs=packer.inputs(inputs), settings=workspace.settings, is_trial=is_trial)


def start_from_here(workspace: Workspace) -> None:
    """Only a further change reaches the plant, so that the wrong list, once dropped, costs it nothing."""
    workspace.filing = replace(workspace.filing, baseline=plant_record(workspace, Packer()))


def _is_worth_keeping(workspace: Workspace, record: PlantRecord) -> bool:
    filing, inputs = workspace.filing, workspace.inputs
    if workspace.account.contents is None:
        return False
    if filing.plant:
        return record != filing.baseline
    has_choices = bool(inputs.plant or inputs.part_masters) or lasting(inputs.hints) != Guidance()
    return filing.may_start_a_plant and (has_choices or bool(workspace.states))


def _conflict(filing: Filing, plant: KeptPlant | None) -> str | None:
    if plant is None:
        return "The plant of this work is no longer kept." if filing.plant else None
    return None if plant.revision == filing.plant_revision else f'"{plant.name}" {_MOVED_ON}'


def _draft_record(workspace: Workspace, filing: Filing, packer: Packer) -> DraftRecord:
    return DraftRecord(
        inputs=packer.inputs(workspace.inputs),
        settings=workspace.settings,
        states=[*map(packer.state, workspace.states[-_STATES_KEPT:])],
        saved_plan=packer.upload(workspace.saved_plan) if workspace.saved_plan else None,
        follows_issued=workspace.follows_issued,
        facts=[*workspace.facts],
        may_start_a_plant=filing.may_start_a_plant,
        plant_revision=filing.plant_revision,
        notes=[*filing.notes],
    )


def _stage(workspace: Workspace) -> Stage:
    if not workspace.states or workspace.is_outdated:
        return "read"
    return "issued" if workspace.state.issued else "planned"

"""From the page's objects to records and files, and back."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache

from ovenplan import files, replanning
from ovenplan.model import Batch, Plan, Problem, Result
from ovenplan.model.numbers import Number, tidy
from ovenplan.web.plan_state import PlanState
from ovenplan.web.reading.inputs import Inputs
from ovenplan.web.store import records


class Packer:
    """Makes records, and gathers their `files`. What an `earlier` packer wrote is not written again."""

    def __init__(self, earlier: Packer | None = None) -> None:
        self.files: dict[str, bytes] = {}
        # By identity: problems are slow to compare. The object is held, so that its id stays its own.
        self._written: dict[int, tuple[object, str, bytes]] = {}
        self._earlier: dict[int, tuple[object, str, bytes]] = earlier._written if earlier else {}

    def upload(self, upload: files.Upload) -> records.FileRecord:
        return records.FileRecord(name=upload.name, digest=self._file(upload.data, lambda: upload.data))

    def inputs(self, inputs: Inputs) -> records.InputsRecord:
        return records.InputsRecord(
            job_list=self.upload(inputs.job_list),
            hints=inputs.hints,
            plant=self.upload(inputs.plant) if inputs.plant else None,
            part_masters=[*map(self.upload, inputs.part_masters)],
        )

    def state(self, state: PlanState) -> records.StateRecord:
        return records.StateRecord(
            result=self._result(state.result),
            solved=self._result(state.solved),
            inputs=self.inputs(state.inputs),
            settings=state.settings,
            story=[*state.story],
            facts=[*state.facts],
            follows_issued=state.follows_issued,
            issued=state.issued,
        )

    def _result(self, result: Result) -> records.ResultRecord:
        problem, plan = result.problem, result.plan or Plan(())
        return records.ResultRecord(
            problem=self._file(problem, lambda: files.problem_json(problem).encode()),
            plan=self._file(plan, lambda: _plan_record(plan).model_dump_json(exclude_defaults=True).encode()),
            status=result.status,
            objective=str(result.objective),
            value=None if result.value is None else str(result.value),
            lower_bound=None if result.lower_bound is None else str(result.lower_bound),
            method=result.method,
            seconds=result.seconds,
            reasons=[*result.reasons],
            proven=[*result.proven],
            mishaps=[*result.mishaps],
        )

    def _file(self, source: object, write: Callable[[], bytes]) -> str:
        if not (known := self._written.get(id(source)) or self._earlier.get(id(source))):
            content = write()
            known = source, hashlib.sha256(content).hexdigest(), content
        _, digest, self.files[digest] = self._written[id(source)] = known
        return digest


class Unpacker:
    """Makes objects of records. `fetch` gives a file's content by its digest."""

    def __init__(self, fetch: Callable[[str], bytes]) -> None:
        self._fetch = cache(fetch)
        self._problem = cache(self._read_problem)

    def upload(self, record: records.FileRecord) -> files.Upload:
        return files.Upload(record.name, self._fetch(record.digest))

    def inputs(self, record: records.InputsRecord) -> Inputs:
        plant = self.upload(record.plant) if record.plant else None
        masters = tuple(map(self.upload, record.part_masters))
        return Inputs(self.upload(record.job_list), record.hints, plant, masters)

    def state(self, record: records.StateRecord) -> PlanState:
        result = self._result(record.result)
        return PlanState(
            result,
            result.plan or Plan(()),
            result if record.solved == record.result else self._result(record.solved),
            self.inputs(record.inputs),
            record.settings,
            tuple(record.story),
            facts=tuple(record.facts),
            follows_issued=record.follows_issued,
            issued=record.issued,
        )

    def plan(self, digest: str) -> Plan:
        record = records.PlanRecord.model_validate_json(self._fetch(digest))
        batches = (
            Batch(b.oven, Fraction(b.start), Fraction(b.end), b.jobs, b.pieces, b.steps, number=b.number)
            for b in record.batches
        )
        return Plan(batches, last_number=record.last_number, facts=record.facts, recipes=record.recipes)

    def _result(self, record: records.ResultRecord) -> Result:
        """The checker sees the plan again, and what was proven stands only if it still agrees."""
        problem, plan = self._problem(record.problem), self.plan(record.plan)
        checked = replanning.assess(problem, plan, record.objective)
        if checked.value != _number(record.value) or "unknown" in (checked.status, record.status):
            return checked
        return replace(
            checked,
            status=record.status,
            lower_bound=_number(record.lower_bound),
            method=record.method,
            seconds=record.seconds,
            reasons=tuple(record.reasons),
            proven=tuple(record.proven),
            mishaps=tuple(record.mishaps),
        )

    def _read_problem(self, digest: str) -> Problem:
        return files.load(files.Upload("problem.json", self._fetch(digest))).problem


def _plan_record(plan: Plan) -> records.PlanRecord:
    batches = [
        records.BatchRecord(
            oven=batch.oven,
            start=str(batch.start),
            end=str(batch.end),
            jobs=[*batch.jobs],
            pieces={**batch.pieces},
            steps={**batch.steps},
            number=batch.number,
        )
        for batch in plan.batches
    ]
    return records.PlanRecord(
        batches=batches, last_number=plan.last_number, facts=[*plan.facts], recipes=[*plan.recipes]
    )


def _number(text: str | None) -> Number | None:
    return None if text is None else tidy(Fraction(text))

"""Every query on the saved work. A `Tables` lives for one transaction."""

from __future__ import annotations

import hashlib
import json
import secrets
import sqlite3
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from ovenplan.web.limits import RefusalError
from ovenplan.web.schema.saved_work import Draft, FinishedLoad, IssuedPlan, KeptPlant, Stage
from ovenplan.web.store.database import Database
from ovenplan.web.store.records import DraftRecord, IssuedRecord, PlantRecord

_Record = TypeVar("_Record", bound=BaseModel)


@contextmanager
def reading(database: Database) -> Iterator[Tables]:
    with database.reading() as connection:
        yield Tables(database, connection)


@contextmanager
def writing(database: Database) -> Iterator[Tables]:
    with database.writing() as connection:
        tables = Tables(database, connection)
        yield tables
        tables.sweep()


def new_id() -> str:
    return secrets.token_hex(12)


class Tables:
    def __init__(self, database: Database, connection: sqlite3.Connection) -> None:
        self._database, self._run = database, connection.execute

    def file(self, digest: str) -> bytes:
        row = self._run("SELECT content FROM files WHERE digest = ?", [digest]).fetchone()
        try:
            if row and hashlib.sha256(content := zlib.decompress(row[0])).hexdigest() == digest:
                return content
        except (zlib.error, TypeError):
            pass
        raise self._database.damage()

    def sweep(self) -> None:
        """Drop the files that no record names."""
        owners = "SELECT id FROM plants UNION SELECT id FROM plans UNION SELECT id FROM drafts"
        self._run(f"DELETE FROM uses WHERE owner NOT IN ({owners})")
        self._run("DELETE FROM files WHERE digest NOT IN (SELECT digest FROM uses)")

    def delete_all(self) -> None:
        self._run("DELETE FROM plants")
        self._run("DELETE FROM drafts")

    # Plants

    def plants(self, only: str | None = None) -> list[KeptPlant]:
        query = "SELECT id, name, revision, changed, record FROM plants WHERE id = coalesce(?, id)"
        return [
            KeptPlant(
                id=plant,
                name=name,
                revision=revision,
                changed=changed,
                is_trial=self._parse(PlantRecord, record).is_trial,
                last_plan=next(iter(self.plans(plant, 1)), None),
            )
            for plant, name, revision, changed, record in self._run(f"{query} ORDER BY changed DESC", [only])
        ]

    def plant(self, plant: str) -> KeptPlant:
        if not (found := self.plants(plant)):
            raise RefusalError(404, "That plant is no longer kept. It may have been deleted in another tab.")
        return found[0]

    def plant_record(self, plant: str) -> PlantRecord:
        [text] = self._run("SELECT record FROM plants WHERE id = ?", [self.plant(plant).id]).fetchone()
        return self._parse(PlantRecord, text)

    def add_plant(self, name: str, record: PlantRecord, files: Mapping[str, bytes]) -> KeptPlant:
        """If the name is taken, it gets a number."""
        taken, plant = {kept.name for kept in self.plants()}, new_id()
        name = next(n for n in (name, *(f"{name} {n + 2}" for n in range(len(taken)))) if n not in taken)
        self._run("INSERT INTO plants VALUES (?, ?, 0, '', '')", [plant, name])
        return self.put_plant(plant, record, files)

    def put_plant(self, plant: str, record: PlantRecord, files: Mapping[str, bytes]) -> KeptPlant:
        update = "UPDATE plants SET revision = revision + 1, changed = ?, record = ? WHERE id = ?"
        self._run(update, [_now(), self._with_files(plant, record, files), plant])
        return self.plant(plant)

    def rename_plant(self, plant: str, name: str) -> None:
        if any(kept.name == name and kept.id != plant for kept in self.plants()):
            raise RefusalError(409, f'Another plant is called "{name}". Choose another name.')
        self._run("UPDATE plants SET name = ? WHERE id = ?", [name, self.plant(plant).id])

    def delete_plant(self, plant: str) -> None:
        self._run("DELETE FROM plants WHERE id = ?", [self.plant(plant).id])

    # Issued plans, and the loads that they had as finished

    def plans(self, plant: str, most: int = -1) -> list[IssuedPlan]:
        query = "SELECT number, issued, list, summary FROM plans WHERE plant = ? ORDER BY number DESC LIMIT ?"
        return _rows(IssuedPlan, self._run(query, [plant, most]))

    def plan_record(self, plant: str, number: int) -> IssuedRecord:
        query = "SELECT record FROM plans WHERE plant = ? AND number = ?"
        if not (row := self._run(query, [plant, number]).fetchone()):
            raise RefusalError(404, f"This plant has no issued plan {number}.")
        return self._parse(IssuedRecord, row[0])

    def add_plan(
        self,
        plant: str,
        record: IssuedRecord,
        files: Mapping[str, bytes],
        *,
        summary: str,
        numbers: Iterable[int],
        finished: Sequence[FinishedLoad],
    ) -> None:
        """What it says of the loads with these `numbers` replaces what the plans that it follows said.

        A plan that follows no issued one starts a new series, as its numbers may mean other loads.
        """
        state, plan = record.state, new_id()
        [last] = self._run("SELECT coalesce(max(series), 0) FROM plans WHERE plant = ?", [plant]).fetchone()
        series, text = last + (not state.follows_issued), self._with_files(plan, record, files)
        row = plan, plant, state.issued, series, _now(), state.inputs.job_list.name, summary, text
        self._run("INSERT INTO plans VALUES (?, ?, ?, ?, ?, ?, ?, ?)", row)
        for number in numbers:
            self._run("DELETE FROM loads WHERE (plant, series, number) = (?, ?, ?)", [plant, series, number])
        for place, load in enumerate(finished):
            key = plant, series, load.number, load.plan, place
            cells = load.oven, load.recipe, load.went_in, load.came_out, json.dumps(load.jobs)
            self._run("INSERT INTO loads VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", [*key, *cells])

    def loads(self, plant: str) -> Iterator[FinishedLoad]:
        """Latest first."""
        query = "SELECT number, plan, oven, recipe, went_in, came_out, jobs FROM loads WHERE plant = ?"
        for *cells, jobs in self._run(f"{query} ORDER BY plan DESC, place DESC", [plant]):
            yield from _rows(FinishedLoad, [(*cells, json.loads(jobs))])

    # Drafts: each workspace as it last was

    def unfinished(self) -> list[Draft]:
        query = """
            SELECT id, plant, changed, list, stage FROM drafts WHERE stage != 'issued'
            AND NOT EXISTS (SELECT 1 FROM plans WHERE plans.plant = drafts.plant AND issued > changed)
            ORDER BY changed DESC"""
        return _rows(Draft, self._run(query))

    def draft(self, draft: str) -> tuple[str | None, int, DraftRecord] | None:
        """Its plant, its revision and its record."""
        row = self._run("SELECT plant, revision, record FROM drafts WHERE id = ?", [draft]).fetchone()
        return (row[0], row[1], self._parse(DraftRecord, row[2])) if row else None

    def draft_revision(self, draft: str) -> int | None:
        row = self._run("SELECT revision FROM drafts WHERE id = ?", [draft]).fetchone()
        return int(row[0]) if row else None

    def put_draft(
        self,
        draft: str,
        record: DraftRecord,
        files: Mapping[str, bytes],
        *,
        plant: str | None,
        revision: int,
        stage: Stage,
        most: int,
    ) -> None:
        """Of all drafts, only the `most` that were changed last stay."""
        text = self._with_files(draft, record, files)
        row = draft, plant, revision, _now(), record.inputs.job_list.name, stage, text
        self._run("INSERT OR REPLACE INTO drafts VALUES (?, ?, ?, ?, ?, ?, ?)", row)
        newest = "SELECT id FROM drafts ORDER BY rowid DESC LIMIT ?"
        self._run(f"DELETE FROM drafts WHERE id NOT IN ({newest})", [most])

    def _with_files(self, owner: str, record: BaseModel, files: Mapping[str, bytes]) -> str:
        """The record's text, once those of the files that it names are stored."""
        text = record.model_dump_json(exclude_defaults=True)
        self._run("DELETE FROM uses WHERE owner = ?", [owner])
        for digest in (digest for digest in files if digest in text):
            self._run("INSERT INTO uses VALUES (?, ?)", [owner, digest])
            if not self._run("SELECT 1 FROM files WHERE digest = ?", [digest]).fetchone():
                self._run("INSERT INTO files VALUES (?, ?)", [digest, zlib.compress(files[digest], 1)])
        return text

    def _parse(self, kind: type[_Record], text: str) -> _Record:
        try:
            return kind.model_validate_json(text)
        except ValidationError:
            raise self._database.damage() from None


def _rows(kind: type[_Record], rows: Iterable[Sequence[object]]) -> list[_Record]:
    return [kind.model_validate(dict(zip(kind.model_fields, row, strict=True))) for row in rows]


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")

"""All saved work as one ZIP: a copy of the database, and each plant's files as other programs read them."""

from __future__ import annotations

import io
import json
import re
from collections.abc import Iterator
from zipfile import ZIP_DEFLATED, ZipFile

from ovenplan.web.store.database import FILE_NAME, Database
from ovenplan.web.store.tables import Tables, reading

_LONGEST_NAME = 80


def export(database: Database) -> bytes:
    stream = io.BytesIO()
    with ZipFile(stream, "w", ZIP_DEFLATED) as archive:
        archive.writestr(FILE_NAME, database.copy())
        with reading(database) as tables:
            for place, plant in enumerate(tables.plants(), 1):
                for name, content in _files_of(tables, plant.id):
                    archive.writestr(f"{place} {_safe(plant.name)}/{name}", content)
    return stream.getvalue()


def _files_of(tables: Tables, plant: str) -> Iterator[tuple[str, bytes]]:
    record = tables.plant_record(plant)
    inputs = record.inputs
    named = {"list": inputs.job_list, "plant": inputs.plant}
    named |= {f"part master {place}": master for place, master in enumerate(inputs.part_masters, 1)}
    for role, file in named.items():
        if file:
            yield f"{role} - {_safe(file.name)}", tables.file(file.digest)
    choices = {
        "reading": inputs.hints.model_dump(exclude_defaults=True),
        "settings": record.settings.model_dump(exclude_defaults=True),
    }
    yield "choices.json", _json(choices)
    yield "finished loads.json", _json([load.model_dump() for load in tables.loads(plant)])
    for plan in tables.plans(plant):
        yield f"plan {plan.number}.json", tables.file(tables.plan_record(plant, plan.number).document.digest)


def _json(value: object) -> bytes:
    return json.dumps(value, indent=1, ensure_ascii=False).encode()


def _safe(name: str) -> str:
    """A name that is one file's on any system."""
    return re.sub(r"[^\w .()-]", "_", name)[-_LONGEST_NAME:].rstrip(". ")

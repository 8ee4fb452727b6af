import io
from pathlib import Path

import openpyxl
import pytest

from ovenplan import Result, check, files

SAMPLES = Path(__file__).parent / "samples"
EXAMPLES = Path(__file__).parents[2] / "examples"
MONDAY = "2027-03-01 06:00"


def upload(content, name="jobs.csv"):
    return files.Upload(name, content.encode() if isinstance(content, str) else content)


def load(content, name="jobs.csv", **options):
    return files.load(upload(content, name), files.ReadOptions(**{"capacity": 3, **options}))


def read(content, name="jobs.csv", **options):
    return load(content, name, **options).problem


def column(content, field, **options):
    return [getattr(job, field) for job in read(content, **options).jobs]


def refusal(content, name="jobs.csv", **options):
    with pytest.raises(files.ReadError) as caught:
        load(content, name, **options)
    return caught.value


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def workbook(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    return saved(book)


def result_of(problem, plan):
    verdict = check(problem, plan)
    assert verdict.valid, verdict.violations
    return Result(
        status="feasible",
        objective=verdict.objective,
        value=verdict.value,
        lower_bound=0,
        method="sample",
        seconds=0.0,
        plan=plan,
        problem=problem,
    )


def folder(tmp_path_factory, tables):
    path = tmp_path_factory.mktemp("plant")
    for name, text in tables.items():
        (path / f"{name}.csv").write_text(text, encoding="utf-8")
    return path


def read_tables(tmp_path_factory, options=None, **tables):
    return files.read(folder(tmp_path_factory, tables), **options or {})


def refusal_of_tables(tmp_path_factory, options=None, **tables):
    with pytest.raises(files.ReadError) as caught:
        read_tables(tmp_path_factory, options, **tables)
    return str(caught.value)

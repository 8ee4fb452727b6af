"""Routes for a plant's own software: post a list, get a plan, and nothing is kept."""

import asyncio
import csv
import io
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from ovenplan import files
from ovenplan.solvers import solve
from ovenplan.web.answers import PlanDocument
from ovenplan.web.asks import FileToSolve, JobRow, ListToSolve
from ovenplan.web.context import FILE_BODY, Content, Site
from ovenplan.web.tasks import Task

router = APIRouter(tags=["Plan in one call"])
_POLL_SECONDS = 0.02


@router.post("/solve", response_model=PlanDocument)
async def solve_a_list(ask: ListToSolve, site: Site, request: Request) -> Response:
    """Plan a job list given as JSON. The answer comes when the search ends; look at its status."""
    ask = ask.model_copy(update={"decimal": ask.decimal or "point", "encoding": "utf-8"})
    return await _solve(files.Upload("jobs.csv", _as_csv(ask.jobs)), ask, site, request)


@router.post("/solve-file", response_model=PlanDocument, openapi_extra=FILE_BODY)
async def solve_a_file(
    ask: Annotated[FileToSolve, Query()], content: Content, site: Site, request: Request
) -> Response:
    """Plan any file that ovenplan reads, also a whole plant with its calendars and changeovers."""
    return await _solve(files.Upload(ask.name, content), ask, site, request)


async def _solve(
    upload: files.Upload, ask: ListToSolve | FileToSolve, site: Site, request: Request
) -> Response:
    documents = []

    def work(task: Task) -> None:
        reading = files.load(upload, ask.options(ask.capacity, ask.ovens))
        result = solve(reading.problem, ask.objective, seed=ask.seed, **task.controls)
        documents.append(files.dumps({**files.result_data(result), "reading": reading.lines()}))

    site.limits.check_seconds(ask.time_limit)
    task = site.tasks.start("plan", ask.time_limit, work)
    while not task.finished.is_set():
        await asyncio.sleep(_POLL_SECONDS)
        if await request.is_disconnected():
            task.stop.set()
    if task.error:
        raise task.error
    return Response(documents[0], media_type="application/json")


def _as_csv(jobs: list[JobRow]) -> bytes:
    """The rows as a table, so that they are read by the same rules as a spreadsheet's."""
    rows = [job.model_dump(exclude_none=True) for job in jobs]
    text = io.StringIO()
    writer = csv.DictWriter(text, dict.fromkeys(key for row in rows for key in row), quoting=csv.QUOTE_ALL)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode(errors="replace")

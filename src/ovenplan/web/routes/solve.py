"""Routes for a plant's own software: post a list, get a plan, and nothing is kept."""

import asyncio
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from ovenplan import files
from ovenplan.solvers import solve
from ovenplan.web.dependencies import FILE_BODY, Content, Site
from ovenplan.web.schema import rows
from ovenplan.web.schema.solve import FileToSolve, ListToSolve, PlanDocument, SolveOptions
from ovenplan.web.tasks import Task

router = APIRouter(tags=["Plan in one call"])
_POLL_SECONDS = 0.02


@router.post("/solve", response_model=PlanDocument)
async def solve_a_list(body: ListToSolve, site: Site, request: Request) -> Response:
    """Plan a job list given as JSON. The answer comes when the search ends; look at its status."""
    body = body.model_copy(update={"decimal": body.decimal or "point", "encoding": "utf-8"})

    def read() -> files.Reading:
        options = body.options(body.capacity, body.ovens if isinstance(body.ovens, int) else None)
        if tables := body.plant_tables():
            options = replace(options, plant=files.Upload("plant.xlsx", rows.as_workbook(tables)))
        return files.load(files.Upload("jobs.csv", rows.as_csv(body.jobs)), options)

    return await _solve(read, body, site, request)


@router.post("/solve-file", response_model=PlanDocument, openapi_extra=FILE_BODY)
async def solve_a_file(
    query: Annotated[FileToSolve, Query()], content: Content, site: Site, request: Request
) -> Response:
    """Plan any file that ovenplan reads, also a whole plant with its calendars and changeovers."""
    upload = files.Upload(query.name, content)
    return await _solve(
        lambda: files.load(upload, query.options(query.capacity, query.ovens)), query, site, request
    )


async def _solve(
    read: Callable[[], files.Reading], body: SolveOptions, site: Site, request: Request
) -> Response:
    documents = []

    def work(task: Task) -> None:
        reading = read()
        result = solve(reading.problem, body.objective, seed=body.seed, tidy=body.tidy, **task.controls)
        documents.append(files.dumps({**files.result_data(result), "reading": reading.lines()}))

    site.limits.check_seconds(body.time_limit)
    task = site.tasks.start("plan", body.time_limit, work)
    while not task.finished.is_set():
        await asyncio.sleep(_POLL_SECONDS)
        if await request.is_disconnected():
            task.stop.set()
    if task.error:
        raise task.error
    return Response(documents[0], media_type="application/json")

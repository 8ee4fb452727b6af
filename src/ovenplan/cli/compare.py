"""`ovenplan compare`: a what-if study."""

import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import Annotated, TextIO, cast

import typer
from platformdirs import user_cache_path
from typer import Argument, Option

from ovenplan import files, replanning, reports, studies
from ovenplan.cli import inputs, terminal
from ovenplan.cli.options import AsJson, Seed, Threads, Work, with_read_options
from ovenplan.cli.progress import compile_ahead, stop_on_interrupt
from ovenplan.cli.terminal import emit, say
from ovenplan.files.tables.roles import lookup_paths
from ovenplan.model import InputError, Problem, Result
from ovenplan.model.numbers import count
from ovenplan.replanning.solve_near import SolveOptions
from ovenplan.studies.changes import cases
from ovenplan.studies.inputs import several
from ovenplan.studies.tasks import digest

_SECONDS_BETWEEN_LOG_LINES = 5


@with_read_options
def compare(
    jobs: Annotated[str, Argument(metavar="JOBS", help="A job list as for solve, or a folder of job lists.")],
    *,
    capacity: Annotated[
        list[str] | None, Option("--capacity", metavar="C,C,...", help="Capacities to try.")
    ] = None,
    ovens: Annotated[
        list[str] | None, Option("--ovens", metavar="N,N,...", help="Numbers of ovens to try.")
    ] = None,
    objective: Annotated[
        list[str] | None, Option("--objective", metavar="O,O,...", help="Objectives to try, as for solve.")
    ] = None,
    changes: Annotated[
        list[str] | None,
        Option(
            "--what-if",
            metavar="CHANGE",
            help='A change to try: "oven F2 down from 14:00 until 22:00", "shift Sat 06:00-14:00", '
            '"order: like=A17, quantity=20, due=2027-03-04". If repeated, each alone and all together.',
        ),
    ] = None,
    saved: Annotated[
        str | None,
        Option("--from", metavar="PLAN", help="Carry on from this saved plan, as solve does, and try that."),
    ] = None,
    facts: Annotated[
        list[str] | None, Option("--fact", metavar="SENTENCE", help="With --from, what went otherwise.")
    ] = None,
    vary: Annotated[
        str | None,
        Option(
            metavar="OVEN", help="The one oven to resize and copy. Default, if sizes differ: the largest."
        ),
    ] = None,
    time_limit: Annotated[
        float | None, Option(metavar="S", help="Seconds for each row. Default: 10.")
    ] = None,
    as_json: AsJson = False,
    output: Annotated[
        list[str] | None,
        Option("--output", "-o", metavar="FILE", help="Save as .html, .csv, .json or .svg. May be repeated."),
    ] = None,
    save: Annotated[
        str | None,
        Option(metavar="FOLDER", help="Keep the rows here. Default: in the cache, until the study ends."),
    ] = None,
    cluster: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler, not on the local cores.")
    ] = None,
    reading: files.ReadOptions,
    seed: Seed = 0,
    threads: Threads = None,
    work: Work = None,
) -> None:
    """Try another oven, an extra shift, an oven down or a rush order, or solve a folder of job lists.

    Rows are saved as they arrive. If a study is stopped or killed, the same command resumes it.
    """
    sources = [jobs, reading.plant, saved, *(several(jobs) or {}).values(), *lookup_paths(reading)]
    for path in output or []:
        reports.check_suffix(path, studies.SUFFIXES)
        files.check_output(path, inputs=sources)
    capacities, objectives = _items(capacity, "--capacity"), _items(objective, "--objective")
    counts = [count(item, "--ovens") for item in _items(ovens, "--ovens")]
    if facts and saved is None:
        raise InputError("--fact is about a saved plan. Add --from with that plan, or use --what-if.")
    cases(changes or [])  # A sentence that is not understood is refused before any plan is made.
    inputs.await_stdin(jobs, reading.plant, saved)
    command = Path.cwd(), jobs, capacities, counts, objectives, vary, time_limit, seed, work, reading, changes
    scratch = None if save else user_cache_path("ovenplan", appauthor=False) / "studies" / digest(*command)
    compile_ahead()
    with stop_on_interrupt() as stop, _progress_line() as progress:
        options = SolveOptions(
            time_limit=time_limit, seed=seed, threads=threads, work=work, stop=stop, tidy=False
        )
        source: str | Result = jobs
        if saved is not None:
            problem, previous = _carried_on(jobs, saved, reading, capacities, counts)
            chosen = inputs.saved_objective(problem, previous)
            source = replanning.replan(problem, previous, chosen, facts=facts or (), **options).result
        study = studies.compare(
            source,
            capacities=capacities,
            ovens=counts,
            objectives=objectives,
            changes=changes or (),
            vary=vary,
            time_limit=time_limit,
            seed=seed,
            threads=threads,
            work=work,
            cluster=cluster,
            save=save or scratch,
            progress=progress,
            on_read=lambda lines: say("\n".join(lines)),
            stop=stop,
            **{
                field.name: getattr(reading, field.name) for field in fields(reading) if field.name != "ovens"
            },
        )
    try:
        _print(study, as_json)
    finally:
        for path in dict.fromkeys(output or []):
            files.write_atomically(path, studies.render(study, Path(path).suffix), inputs=sources)
            say(f"Wrote {path}")
    if not study.complete:
        say("Run the same command again to go on from here.")
    elif scratch:
        shutil.rmtree(scratch, ignore_errors=True)
    if study.complete and all(row.error for row in study.rows):
        raise InputError(f"No row could be solved. {study.rows[0].error}")
    raise typer.Exit(0 if any(row.result and row.result.plan for row in study.rows) else 1)


def _carried_on(
    jobs: str, saved: str, reading: files.ReadOptions, capacities: list[str], counts: list[int]
) -> tuple[Problem, files.SavedPlan]:
    """Today's list and the saved plan. If the list has no ovens, the first of those to try are today's."""
    source, plan = (files.fetch(one) if one == "-" else one for one in (jobs, saved))
    reading = replace(reading, plant=files.fetch("-")) if reading.plant == "-" else reading
    try:
        loaded, previous = inputs.load_with_plan(source, plan, reading, carry_on=True)
    except files.ReadError as error:
        if not capacities or all(question.option != "capacity" for question in error.questions):
            raise
        reading = replace(reading, capacity=capacities[0], ovens=counts[0] if counts else None)
        loaded, previous = inputs.load_with_plan(source, plan, reading, carry_on=True)
    return loaded.problem, previous


def _items(values: list[str] | None, flag: str) -> list[str]:
    items = [item.strip() for value in values or [] for item in value.split(",")]
    if not all(items):
        raise InputError(
            f'{flag} "{",".join(values or [])}": a value is missing. Write a comma between values.'
        )
    return items


@contextmanager
def _progress_line() -> Iterator[Callable[[int, int], None]]:
    live, logged = sys.stderr.isatty(), time.perf_counter()

    def report(done: int, total: int) -> None:
        nonlocal logged
        if live:
            terminal.status(f"{done:,} of {total:,} rows. Ctrl-C stops here.")
        elif time.perf_counter() - logged >= _SECONDS_BETWEEN_LOG_LINES:
            logged = time.perf_counter()
            say(f"{done:,} of {total:,} rows.")

    try:
        yield report
    finally:
        if live:
            terminal.status("")


def _print(study: studies.Study, as_json: bool) -> None:
    if as_json:
        emit(studies.render(study, ".json").decode())
        errors = dict.fromkeys(row.error for row in study.rows if row.error)
        for note in [*errors, *(f"Warning: {warning}" for warning in study.warnings), *study.notes]:
            say(note)
    else:
        from rich.console import Console

        studies.print_study(study, Console(file=cast(TextIO, terminal.Stdout())))

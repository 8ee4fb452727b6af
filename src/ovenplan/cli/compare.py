"""`ovenplan compare`: a what-if study."""

import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Annotated, TextIO, cast

import typer
from platformdirs import user_cache_path
from typer import Argument, Option

from ovenplan import files, reports, studies
from ovenplan.cli import terminal
from ovenplan.cli.inputs import await_stdin
from ovenplan.cli.options import AsJson, Seed, Threads, Work, with_read_options
from ovenplan.cli.progress import stop_on_interrupt
from ovenplan.cli.terminal import emit, say
from ovenplan.files.tables.roles import lookup_paths
from ovenplan.model import InputError
from ovenplan.model.numbers import count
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
    """Ask what another or a bigger oven would gain, or solve a folder of job lists.

    Rows are saved as they arrive. If a study is stopped or killed, the same command resumes it.
    """
    sources = [jobs, reading.plant, *(several(jobs) or {}).values(), *lookup_paths(reading)]
    for path in output or []:
        reports.check_suffix(path, studies.SUFFIXES)
        files.check_output(path, inputs=sources)
    capacities, objectives = _items(capacity, "--capacity"), _items(objective, "--objective")
    counts = [count(item, "--ovens") for item in _items(ovens, "--ovens")]
    await_stdin(jobs, reading.plant)
    command = Path.cwd(), jobs, capacities, counts, objectives, vary, time_limit, seed, work, reading
    scratch = None if save else user_cache_path("ovenplan", appauthor=False) / "studies" / digest(*command)
    with stop_on_interrupt() as stop, _progress_line() as progress:
        study = studies.compare(
            jobs,
            capacities=capacities,
            ovens=counts,
            objectives=objectives,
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

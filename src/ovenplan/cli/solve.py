"""`ovenplan solve`."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Annotated

import typer

from ovenplan import files, replanning
from ovenplan.cli import inputs, outputs
from ovenplan.cli.budget import Budget
from ovenplan.cli.options import (
    AsJson,
    Jobs,
    Method,
    ObjectiveOption,
    Seed,
    Threads,
    TimeLimit,
    Work,
    with_read_options,
)
from ovenplan.cli.progress import compile_ahead, progress_line, stop_on_interrupt
from ovenplan.cli.terminal import say
from ovenplan.model import Batch, InputError, Objective, Plan, Problem
from ovenplan.model.warnings import warnings_for
from ovenplan.replanning.changes import compare_plans
from ovenplan.replanning.on_time import job_with_due_date
from ovenplan.replanning.solve_near import SolveOptions
from ovenplan.solvers import driver


@with_read_options
def solve(
    context: typer.Context,
    jobs: Jobs,
    *,
    objective: ObjectiveOption = None,
    tidy: Annotated[
        bool | None,
        typer.Option(
            "--tidy/--no-tidy",
            help="Go on to the least oven time, changeovers and splits. Default: if no objective is named.",
        ),
    ] = None,
    time_limit: TimeLimit = None,
    output: outputs.Outputs = None,
    as_json: AsJson = False,
    everything: Annotated[bool, typer.Option("--all", help="Print a long plan in full.")] = False,
    saved: Annotated[
        str | None,
        typer.Option(
            "--from",
            metavar="PLAN",
            help="Plan again from this saved plan: what has begun by --now stays, and the rest moves only "
            "where that gains something.",
        ),
    ] = None,
    pins: Annotated[
        list[str] | None,
        typer.Option("--pin", metavar="JOB", help="With --from, keep this job's batch. May be repeated."),
    ] = None,
    facts: Annotated[
        list[str] | None,
        typer.Option(
            "--fact",
            metavar="SENTENCE",
            help='With --from, what went otherwise: "batch 8 started 14:30", "batch 8 finished 19:00", '
            '"batch 8 running until 21:00", "batch 8 never went in", "batch 8 rerun", '
            '"oven F2 down from 05:00 until 12:00", "oven F2 up". May be repeated.',
        ),
    ] = None,
    move_cost: Annotated[
        str | None,
        typer.Option(
            metavar="GAIN",
            help="With --from, move jobs to other batches only where the value falls by more than this "
            "for each.",
        ),
    ] = None,
    on_time: Annotated[
        str | None,
        typer.Option("--on-time", metavar="JOB", help="Get this job out on time, and say what that costs."),
    ] = None,
    reading: files.ReadOptions,
    new_plant: Annotated[
        str | None,
        typer.Option(
            "--save-plant",
            metavar="PATH",
            help="Save the plant with these options, as a new .xlsx file or folder. The next list then needs "
            "only --plant PATH.",
        ),
    ] = None,
    method: Method = "auto",
    seed: Seed = 0,
    threads: Threads = None,
    work: Work = None,
) -> None:
    """Plan a job list, and print the plan.

    Ctrl-C ends the search and prints the best plan so far.
    """
    sources = [jobs, reading.plant, saved]
    outputs.check_paths(output or [], sources)
    chosen = None if objective is None else Objective(objective)
    if (pins or facts or move_cost) and saved is None:
        flag = "--pin" if pins else "--fact" if facts else "--move-cost"
        raise InputError(f"{flag} is for changing a saved plan. Add --from with that plan.")
    start_up = 0.0 if context.obj is None else time.perf_counter() - context.obj
    inputs.await_stdin(*sources)
    source = files.fetch(jobs) if jobs == "-" else jobs
    if new_plant is not None:
        reading = replace(reading, plant=files.fetch("-")) if reading.plant == "-" else reading
        files.save_plant(source, reading, new_plant, chosen)
        say(f'Wrote {new_plant}, without a start. The next list needs only: --plant "{new_plant}"')
        sources.append(new_plant)
    budget = Budget(time_limit, work, start_up)
    if saved is None:
        loaded, previous = inputs.load(source, reading), None
    else:
        loaded, previous = inputs.load_with_plan(source, saved, reading, carry_on=True)
        chosen = chosen or inputs.saved_objective(loaded.problem, previous)
    problem = loaded.problem
    sources += inputs.looked_up(loaded)
    for path in output or []:
        files.check_output(path, inputs=sources)
    if on_time is not None:
        job_with_due_date(problem, on_time)
    budget.begin_search(len(problem.visits) * outputs.seconds_per_job(output or [], as_json))

    changes = answer = None
    compile_ahead()
    with (
        _warnings_on_refusal(problem),
        budget.compiling(),
        stop_on_interrupt() as stop,
        progress_line() as progress,
    ):
        options = SolveOptions(
            seed=seed, method=method, threads=threads, work=work, progress=progress, stop=stop, tidy=tidy
        )
        options["time_limit"] = budget.share(1 if on_time is None else 0.5)
        if previous is None:
            result = driver.solve(problem, chosen, **options)
        else:
            pinned = _batches_of(pins or [], previous.plan)
            again = replanning.replan(
                problem,
                previous,
                chosen,
                pinned=pinned,
                facts=facts or (),
                move_cost=move_cost or 0,
                **options,
            )
            result, changes = again.result, again.changes
        if on_time is not None and result.plan is not None and not stop.is_set():
            options["time_limit"] = budget.share(1)
            answer = replanning.cost_of_on_time(result, on_time, **options)
            if answer.after.plan or not stop.is_set():  # Ctrl-C never costs the plan that was in hand.
                result = replace(answer.after, seconds=result.seconds + answer.after.seconds)
            if changes and result.plan:
                listed = previous.jobs if previous else ()
                changes = compare_plans(result.problem, changes.saved, result.plan, changes.notes, listed)
    budget.end_search()
    if stop.is_set():
        say("Stopped early." + (" This is the best plan so far." if result.plan else ""))
        if on_time is not None and answer is None:
            say(f'What it would cost to get "{on_time}" out on time was not worked out.')
    outputs.deliver(
        result,
        changes if result.plan else None,
        answer,
        output or [],
        sources,
        as_json=as_json,
        everything=everything,
    )
    if overrun := budget.overrun():
        say(overrun)
    raise typer.Exit(0 if result.plan else 1)


@contextmanager
def _warnings_on_refusal(problem: Problem) -> Iterator[None]:
    """A warning may tell why a problem cannot be solved, such as a due date that was not used."""
    try:
        yield
    except InputError:
        for warning in warnings_for(problem, None):
            say(f"Warning: {warning}")
        raise


def _batches_of(jobs: Sequence[str], plan: Plan) -> list[Batch]:
    if absent := set(jobs) - plan.finishes().keys():
        raise InputError(f'--pin: the saved plan has no job "{min(absent)}".')
    return [batch for batch in plan.batches if not set(jobs).isdisjoint(batch.jobs)]

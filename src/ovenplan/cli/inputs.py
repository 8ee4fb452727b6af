"""Reading a command's input, and telling the user how it was read."""

from __future__ import annotations

import sys
from dataclasses import replace

from ovenplan import files
from ovenplan.cli.terminal import say
from ovenplan.model import InputError, Objective, Problem
from ovenplan.model.numbers import exact


def load(jobs: str, reading: files.ReadOptions) -> files.Reading:
    """Read the problem, and say on stderr how its columns and dates were taken."""
    loaded = files.load(jobs, reading)
    for line in loaded.lines():
        say(line)
    return loaded


def await_stdin(*sources: object) -> None:
    """Wait until standard input, if it is among the sources, begins to arrive."""
    if sources.count("-") > 1:
        raise InputError("Only one input can come from standard input. Give a file for the other.")
    if "-" in sources:
        if sys.stdin.isatty():
            say("Reading standard input. End it with Ctrl-D (on Windows, Ctrl-Z and Enter).")
        if peek := getattr(sys.stdin.buffer, "peek", None):
            peek(1)


def load_with_plan(
    jobs: str, plan: str, reading: files.ReadOptions, *, carry_on: bool
) -> tuple[Problem, files.SavedPlan]:
    """Read the problem and a saved plan, which gives the start, unit and time zone where no option does.

    To `carry_on` from a plan with dates, the start is the present time instead.
    """
    upload = files.fetch(plan)
    settled = files.options_from_plan(upload, reading)
    if carry_on and reading.start is None and not _is_number(settled.start):
        settled = replace(settled, start=None)
    problem = load(jobs, settled).problem
    if (
        reading.start is None
        and settled.start is not None
        and (carry_on or problem.start or problem.clock.origin)
    ):
        advice = " If time has passed since, add --now." if carry_on else ""
        say(f"The start, {problem.clock.show(problem.start)}, is the saved plan's.{advice}")
    saved = files.load_plan(upload, problem, settled)
    for note in saved.notes:
        say(note)
    return problem, saved


def saved_objective(problem: Problem, saved: files.SavedPlan) -> Objective | None:
    """The objective that the plan was made for, if it is not what would be used anyway."""
    if saved.objective is None or saved.objective == str(problem.objective_for(None)):
        return None
    say(f"The objective, {saved.objective}, is the saved plan's.")
    return Objective(saved.objective)


def _is_number(start: object) -> bool:
    try:
        exact(start, "start")
    except InputError:
        return False
    return True

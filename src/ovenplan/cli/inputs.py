"""Reading a command's input, and telling the user how it was read."""

from __future__ import annotations

import sys
from dataclasses import replace
from datetime import datetime
from fractions import Fraction

from ovenplan import files
from ovenplan.cli.terminal import say
from ovenplan.model import InputError, Objective, Problem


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

    To `carry_on` from the plan, the start is the list's own or else now, but not before the plan's.
    """
    source, upload = files.fetch(jobs) if jobs == "-" else jobs, files.fetch(plan)
    settled = files.options_from_plan(upload, reading)
    inherited = reading.start is None and settled.start is not None
    loaded = None
    if carry_on and inherited:
        loaded = files.load(source, replace(settled, start=None))
        inherited = _is_later(str(settled.start), loaded.problem)
    if loaded is None or inherited:
        loaded = files.load(source, settled)
    problem = loaded.problem
    saved = files.load_plan(upload, problem, settled)
    notes = [*loaded.lines(), *saved.notes]
    if inherited:
        notes.append(f"The start, {problem.clock.show(problem.start)}, is the saved plan's.")
    if carry_on and reading.start is None and not loaded.starts_now:
        notes.append(f"The present time is taken to be {problem.clock.show(problem.start)}; --now sets it.")
    for note in notes:
        say(note)
    return problem, saved


def saved_objective(problem: Problem, saved: files.SavedPlan) -> Objective | None:
    """The objective that the plan was made for, if it is not what would be used anyway."""
    if saved.objective is None or saved.objective == str(problem.objective_for(None)):
        return None
    say(f"The objective, {saved.objective}, is the saved plan's.")
    return Objective(saved.objective)


def _is_later(start: str, problem: Problem) -> bool:
    try:
        if problem.clock.origin is None:
            return Fraction(start) > problem.start
        return problem.clock.from_datetime(datetime.fromisoformat(start)) > problem.start
    except ValueError:  # It does not suit this list, which reading the plan will explain.
        return False

"""Reading a command's input, and telling the user how it was read."""

from __future__ import annotations

import sys

from ovenplan import files
from ovenplan.cli.terminal import say
from ovenplan.files.plans import with_job_list
from ovenplan.model import InputError, Objective, Problem


def load(jobs: str | files.Upload, reading: files.ReadOptions) -> files.Reading:
    """Read the problem, and say on stderr how its columns and dates were taken."""
    loaded = files.load(jobs, reading)
    for line in loaded.lines():
        say(line)
    return loaded


def looked_up(loaded: files.Reading) -> list[str]:
    """The inputs that only reading reveals, since a plant may name them."""
    return [table.file for table in loaded.tables if table.role == "lookup"]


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
    jobs: str | files.Upload, plan: str | files.Upload, reading: files.ReadOptions, *, carry_on: bool
) -> tuple[files.Reading, files.SavedPlan]:
    """Read the problem and a saved plan, and say on stderr how they were taken."""
    loaded, saved = with_job_list.load_with_plan(jobs, plan, reading, carry_on=carry_on)
    problem, notes = loaded.problem, [*loaded.lines(), *saved.notes]
    if carry_on and reading.start is None and not loaded.starts_now:
        notes.append(f"The present time is taken to be {problem.clock.show(problem.start)}; --now sets it.")
    for note in notes:
        say(note)
    return loaded, saved


def saved_objective(problem: Problem, saved: files.SavedPlan) -> Objective | None:
    """The objective that the plan was made for, if it is not what would be used anyway."""
    if saved.objective is None or saved.objective == str(problem.objective_for(None)):
        return None
    say(f"The objective, {saved.objective}, is the saved plan's.")
    return Objective(saved.objective)

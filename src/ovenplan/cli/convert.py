"""`ovenplan convert`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ovenplan import files
from ovenplan.cli import inputs
from ovenplan.cli.options import Jobs, ObjectiveOption, with_read_options
from ovenplan.cli.terminal import emit, say
from ovenplan.model import InputError, Objective
from ovenplan.model.warnings import warnings_for


@with_read_options
def convert(
    jobs: Jobs,
    *,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="A .json file. Default: print it.")
    ] = None,
    objective: ObjectiveOption = None,
    reading: files.ReadOptions,
) -> None:
    """Save a problem as JSON, which then needs no options."""
    sources = [jobs, reading.plant]
    if output is not None:
        if Path(output).suffix.lower() != ".json":
            raise InputError(f"{output}: a problem is saved as JSON. Give a name that ends in .json.")
        files.check_output(output, inputs=sources)
    inputs.await_stdin(*sources)
    loaded = inputs.load(jobs, reading)
    problem = loaded.problem
    sources += inputs.looked_up(loaded)
    for warning in warnings_for(problem, None):
        say(f"Warning: {warning}")
    if objective is not None:
        problem = replace(problem, objective=Objective(objective))
    if output is None:
        emit(files.problem_json(problem))
    else:
        files.write_atomically(output, files.problem_json(problem), inputs=sources)
        say(f"Wrote {output}")

"""`ovenplan generate`: made-up job lists, as CSV on stdout."""

from __future__ import annotations

from typing import Annotated

import typer

from ovenplan import generate
from ovenplan.cli import terminal
from ovenplan.model import Problem

app = typer.Typer(help="Write a made-up job list as CSV.", no_args_is_help=True, rich_markup_mode=None)


# Without this setting a negative item would be reported as an unknown option.
@app.command(context_settings={"ignore_unknown_options": True})
def partition(
    items: Annotated[list[str], typer.Argument(metavar="A1 A2 ...", help="Positive whole numbers.")],
) -> None:
    """The paper's reduction from Partition.

    Solve the list with --capacity 2 --objective tardiness. The least total tardiness is at most the
    threshold, printed on stderr, exactly if the numbers split into two halves of equal sum.
    """
    reduction = generate.partition(items)
    _emit(reduction.problem, [])
    terminal.say(f"threshold: {reduction.threshold}")


@app.command()
def random(
    jobs: Annotated[int, typer.Option(help="The number of jobs.")],
    capacity: Annotated[int, typer.Option(help="The capacity that the due dates are scaled for.")] = 4,
    kind: Annotated[
        str,
        typer.Option(
            metavar="agreeable|slack|general",
            help="A longer job is never due earlier; never has less slack either; or no such order.",
        ),
    ] = "agreeable",
    seed: Annotated[int, typer.Option(help="The same seed and options give the same list.")] = 0,
    max_duration: Annotated[int, typer.Option(help="Durations go from 1 to this.")] = 100,
    max_weight: Annotated[int, typer.Option(help="Weights go from 1 to this.")] = 100,
    max_size: Annotated[int, typer.Option(help="Sizes go from 1 to this.")] = 1,
    recipes: Annotated[int, typer.Option(help="The number of recipes.")] = 1,
    due_spread: Annotated[
        float, typer.Option(help="Due dates spread over this share of the time that full batches take.")
    ] = 0.5,
    release_spread: Annotated[float, typer.Option(help="The same for releases.")] = 0,
) -> None:
    """A random list for one oven."""
    problem = generate.random_problem(
        jobs,
        capacity=capacity,
        kind=kind,
        seed=seed,
        max_duration=max_duration,
        max_weight=max_weight,
        max_size=max_size,
        recipes=recipes,
        due_spread=due_spread,
        release_spread=release_spread,
    )
    varies = {
        "weight": max_weight > 1,
        "size": max_size > 1,
        "release": release_spread,
        "recipe": recipes > 1,
    }
    _emit(problem, [column for column, shown in varies.items() if shown])


def _emit(problem: Problem, more_columns: list[str]) -> None:
    # Names and whole numbers of our own making need no quoting.
    columns = ["duration", "due", *more_columns]
    rows = (",".join([job.name, *(str(getattr(job, column)) for column in columns)]) for job in problem.jobs)
    terminal.emit("\n".join([",".join(["job", *columns]), *rows]))

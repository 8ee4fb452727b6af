"""The options that several commands share, each defined once."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

from typer import Argument, Option

from ovenplan.files import ReadOptions
from ovenplan.model.objective import TERMS

Jobs = Annotated[
    str,
    Argument(
        metavar="JOBS",
        help="The job list: CSV, TSV, a workbook, a folder of tables, JSON, .dzn, .cjs.input, "
        "or - for standard input.",
    ),
]
ObjectiveOption = Annotated[
    str | None,
    Option(
        "--objective",
        metavar="O",
        help=f'What to minimise: {", ".join(TERMS)}, or a sum such as "10*late-jobs + run-time". '
        "Default: the file's own, or else weighted-tardiness.",
    ),
]
TimeLimit = Annotated[
    float | None,
    Option("--time-limit", metavar="S", help="Seconds to spend; a proof ends the run early. Default: 10."),
]
Seed = Annotated[int, Option("--seed", metavar="N", help="Seed of the search.")]
Threads = Annotated[int | None, Option("--threads", metavar="N", help="Cores to use. Default: all.")]
Work = Annotated[
    int | None,
    Option(
        "--work",
        metavar="N",
        help="Moves per thread, in place of a time limit: the same seed, threads and work repeat exactly.",
    ),
]
Method = Annotated[
    str,
    Option("--method", metavar="auto|paper", help="paper runs the published recurrences, or says why not."),
]
AsJson = Annotated[bool, Option("--json", help="Print JSON.")]


def _text(*flags: str, metavar: str, help: str) -> Any:
    return Annotated[str | None, Option(*flags, metavar=metavar, help=help)]


def _several(flag: str, metavar: str, help: str) -> tuple[Any, object]:
    return Annotated[list[str] | None, Option(flag, metavar=metavar, help=f"{help} May be repeated.")], None


def _switch(flag: str, help: str) -> tuple[Any, object]:
    return Annotated[bool, Option(flag, help=help)], False


_READ_OPTIONS: dict[str, tuple[Any, object]] = {
    "capacity": (_text("--capacity", metavar="C", help="What each oven holds, in jobs or in size."), None),
    "ovens": (Annotated[int | None, Option("--ovens", metavar="N", help="How many ovens there are.")], None),
    "plant": (_text("--plant", metavar="PATH", help="Ovens, recipes and hours, if not with the jobs."), None),
    "split": _switch("--split", "Let any order be split over batches."),
    "may_wait": _switch("--may-wait", "Let any order be left out of the plan, if it must."),
    "where": _several("--where", "HEADER=A,B", "Keep only the rows with one of these values."),
    "skip": _several("--skip", "HEADER=A,B", 'Leave out the rows with these, as in "Status=done,cancelled".'),
    "skip_hidden": _switch("--skip-hidden", "Leave out the rows that the workbook hides."),
    "set": _several("--set", "MEANING=VALUE", "The value where a column is absent or empty: duration=48h."),
    "lookup": _several("--lookup", "FILE", "Join a table, such as a part master; FILE#SHEET is one sheet."),
    "on": _several("--on", "HEADER=ITS HEADER", "The columns to join on, if not those with the same header."),
    "start": (
        _text(
            "--start",
            "--now",
            metavar="WHEN",
            help="When the plan starts: a date and time (default: now), or a number if there are no dates.",
        ),
        None,
    ),
    "unit": (_text("--unit", metavar="s|min|h|d", help="The unit of bare durations."), None),
    "timezone": (_text("--timezone", metavar="ZONE", help="The dates' zone, such as Europe/Berlin."), None),
    "dayfirst": (
        Annotated[bool | None, Option("--dayfirst/--monthfirst", help="03/04 is 3 April, or 4 March.")],
        None,
    ),
    "decimal": (_text("--decimal", metavar="point|comma", help="The decimal mark."), None),
    "encoding": (_text("--encoding", metavar="NAME", help="A text file's encoding, such as cp1252."), None),
    "sheet": (_text("--sheet", metavar="NAME", help="The sheet that holds the job list."), None),
    "columns": _several(
        "--column",
        "HEADER=MEANING",
        'What a column means: "Soak=duration", "Weight=ignore". Several may make one recipe or job name.',
    ),
    "priority": (
        _text("--priority", metavar="1-highest|1-lowest", help="Which way a priority column runs."),
        None,
    ),
    "accept": _several("--accept", "TOPIC", "Settle a warning: each names its topic."),
}


def with_read_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options that say how to read a problem, gathered into its parameter `reading`.

    They take that parameter's place in the help. Those that the command defines itself are left to it.
    """
    own = inspect.signature(command, eval_str=True).parameters
    shared = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)
        for name, (annotation, default) in _READ_OPTIONS.items()
        if name not in own
    ]

    @functools.wraps(command)
    def gathering(**given: Any) -> None:
        settings = {parameter.name: given.pop(parameter.name) for parameter in shared}
        command(**given, reading=ReadOptions(**settings))

    parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name, declared in own.items()
        for parameter in (shared if name == "reading" else [declared])
    ]
    gathering.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    gathering.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return gathering

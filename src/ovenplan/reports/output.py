"""A result as a file, in the format that the file's suffix names."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from ovenplan.model import InputError, Result
from ovenplan.reports import directions
from ovenplan.reports.baseline import gain_if_quick
from ovenplan.reports.chart import gantt
from ovenplan.reports.fragments import html_pieces
from ovenplan.reports.headline import proof
from ovenplan.reports.lateness import explain
from ovenplan.reports.layout import Layout, layout_of
from ovenplan.reports.waiting import waiting_orders, why_waiting

if TYPE_CHECKING:
    from ovenplan.files.output.values import Value


def _json(result: Result) -> str:
    from ovenplan import files

    return files.dumps(files.result_data(result) | waiting_data(result))


def waiting_data(result: Result) -> dict[str, object]:
    """What a result's JSON says of each waiting order beyond its name; nothing if none waits."""
    orders = [asdict(order) for order in why_waiting(result)]
    return {"waiting_orders": orders} if orders else {}


def _csv(result: Result) -> str | bytes:
    from ovenplan import files

    return files.result_csv(layout_of(result).result)


def _workbook(result: Result, reword: Callable[[str], str]) -> bytes:
    from ovenplan import files

    layout = layout_of(result)
    reasons = {late.job: late.reason for late in explain(layout)}
    waiting = {order.job: order.reason for order in waiting_orders(layout)}
    gain = gain_if_quick(layout)
    summary = [proof(result), gain.sentence, gain.oven_hours]
    return files.result_workbook(
        result,
        summary=summary,
        late_reasons=reasons,
        waiting_reasons=waiting,
        directions=_directions(layout),
        reword=reword,
        measures=layout.measures,
    )


def _directions(layout: Layout) -> dict[str, list[Value]]:
    """For each job in each batch."""
    if not layout.problem.has_routes:
        return {}
    rows = [(load, job) for load in layout.loads for job in load.placed.jobs]
    stays = {load.number: [stay] for load in layout.loads if (stay := directions.stay(layout, load))}
    return {
        "comes_from": [".\n".join(directions.comes_from(layout, *row)) or None for row in rows],
        "goes_to": [
            ".\n".join([*directions.goes_to(layout, load, job), *stays.get(load.number, ())]) or None
            for load, job in rows
        ],
    }


_FORMATS: dict[str, Callable[[Result, Callable[[str], str]], str | bytes]] = {
    ".json": lambda result, _: _json(result),
    ".csv": lambda result, _: _csv(result),
    ".xlsx": _workbook,
    ".html": lambda result, reword: b"".join(map(str.encode, html_pieces(result, reword=reword))),
    ".svg": lambda result, _: gantt(result).svg,
}
SUFFIXES = tuple(_FORMATS)


def check_suffix(path: str | os.PathLike[str], suffixes: Iterable[str] = SUFFIXES) -> str:
    """The suffix of a file to be written, in lower case; an error if it names no format."""
    suffix = Path(path).suffix.lower()
    if suffix not in suffixes:
        raise InputError(f"{path}: cannot tell the format. End the name in one of {', '.join(suffixes)}.")
    return suffix


def render(result: Result, suffix: str, *, reword: Callable[[str], str] = str) -> bytes:
    """The bytes of a file with this suffix. Only `.json` and `.html` can tell that there is no plan.

    Warnings and the reasons for no plan may name the command's options. For `.xlsx` and `.html`, `reword`
    puts each in other words.
    """
    if suffix.lower() not in _FORMATS:
        raise InputError(f'There is no format "{suffix}". The choices are {", ".join(SUFFIXES)}.')
    if not isinstance(result, Result):
        raise InputError(f"Expected the Result of a solve, not a {type(result).__name__}.")
    content = _FORMATS[suffix.lower()](result, reword)
    return content if isinstance(content, bytes) else content.encode()


def write(
    result: Result, path: str | os.PathLike[str], inputs: Iterable[str | os.PathLike[str]] = ()
) -> None:
    """Save a result as .json, .csv, .xlsx, .html or .svg: whole or not at all, and never over `inputs`.

    If Excel holds the file, the result is saved beside it, and an `InputError` gives that file's name.
    """
    from ovenplan import files

    files.write_atomically(path, render(result, check_suffix(path)), inputs=inputs)

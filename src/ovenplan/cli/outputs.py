"""Handing over a result: on stdout, and in the files that -o names."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, TextIO, cast

import typer

from ovenplan import files
from ovenplan.cli.terminal import Stdout, emit, say
from ovenplan.files.output.locks import program_holding
from ovenplan.model import Batch, Clock, InputError, Result
from ovenplan.replanning import Changes, OnTime

Outputs = Annotated[
    list[str] | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="Save as .html, .xlsx, .csv, .json or .svg. May be repeated."
    ),
]
# Roughly what writing takes, to be set aside from the time limit.
_SECONDS_PER_JOB = {".json": 1e-5, ".csv": 1e-5, ".svg": 3e-5, ".html": 8e-5, ".xlsx": 4e-5}
_SECONDS_PER_JOB_PRINTED = 3e-5


def check_paths(paths: Sequence[str], sources: Sequence[object]) -> None:
    """Refuse, before any work is done, a file that could not be written."""
    for path in paths:
        from ovenplan import reports

        reports.check_suffix(path)
        files.check_output(path, inputs=sources)
        if program := program_holding(Path(path)):
            say(f"{path} seems to be open in {program}. Close it, or it will go on showing the old plan.")


def seconds_per_job(paths: Sequence[str], as_json: bool) -> float:
    """An estimate of the time that `deliver` takes."""
    on_stdout = _SECONDS_PER_JOB[".json"] if as_json else _SECONDS_PER_JOB_PRINTED
    return on_stdout + sum(_SECONDS_PER_JOB.get(Path(path).suffix.lower(), 0) for path in paths)


def deliver(
    result: Result,
    changes: Changes | None,
    answer: OnTime | None,
    paths: Sequence[str],
    sources: Sequence[object],
    *,
    as_json: bool,
    everything: bool,
) -> None:
    """Print the result and save it. Where one file fails, the others are still written."""
    extra: dict[str, object] = {}
    if changes:
        extra["changes"] = _changes_data(changes)
    if answer:
        extra["on_time"] = _answer_data(answer)
    lines = [
        line for part in (changes, answer) if part for line in ("", *part.lines(None if everything else 10))
    ]
    layout = _layout(result) if not as_json or len(paths) > 1 else None
    try:
        if as_json:
            emit(_json(result, extra))
        elif answer and not result.plan:
            emit("\n".join(lines[1:]))
        else:
            _print(result, everything)
            if lines:
                emit("\n".join(line.replace("\n", "\\n") for line in lines))
    finally:
        save(result, paths, sources, extra)
        del layout  # Held until here, so that the reports share it.


def save(
    result: Result, paths: Sequence[str], sources: Sequence[object], extra: dict[str, object] | None = None
) -> None:
    """Write the result to each path. Without a plan nothing is written, so an earlier plan is not lost."""
    failures = []
    for path in dict.fromkeys(paths):
        if result.plan is None and (
            Path(path).exists() or Path(path).suffix.lower() not in (".json", ".html")
        ):
            say(f"{path} was not written, as there is no plan.")
            continue
        try:
            if Path(path).suffix.lower() == ".json":
                files.write_atomically(path, _json(result, extra or {}), inputs=sources)
            else:
                from ovenplan import reports

                files.write_atomically(
                    path, reports.render(result, Path(path).suffix.lower()), inputs=sources
                )
        except InputError as error:
            failures.append(str(error))
        else:
            say(f"Wrote {path}")
    if failures:
        raise InputError("\n".join(failures))


def _layout(result: Result) -> object:
    from ovenplan.reports.layout import layout_of

    return result.plan and layout_of(result)


def _json(result: Result, extra: dict[str, object]) -> str:
    data = files.result_data(result)
    if data["waiting"]:  # The reports take a moment to load.
        from ovenplan.reports.output import waiting_data

        data |= waiting_data(result)
    return files.dumps(data | extra)


def _print(result: Result, everything: bool) -> None:
    from rich.console import Console

    from ovenplan.reports.terminal import print_result

    print_result(result, Console(file=cast(TextIO, Stdout())), everything=everything)


def place_data(batch: Batch, clock: Clock) -> dict[str, object]:
    """Where and when a batch runs, written as in a saved plan."""
    times = {"start": batch.start, "end": batch.end}
    moments = {
        key: clock.to_datetime(time).isoformat() if clock.origin else time for key, time in times.items()
    }
    return {"oven": batch.oven, **moments}


def _changes_data(changes: Changes) -> dict[str, object]:
    return {
        "finished_batches": changes.finished,
        "running_batches": changes.running,
        "pinned_batches": changes.pinned,
        "unchanged_batches": changes.unchanged,
        "now_late": changes.now_late,
        "no_longer_late": changes.no_longer_late,
        "notes": changes.notes,
        "jobs": [
            {
                "job": change.job,
                **({} if change.step is None else {"step": change.step}),
                "kind": change.kind,
                "before": [place_data(batch, changes.clock) for batch in change.before],
                "after": [place_data(batch, changes.clock) for batch in change.after],
            }
            for change in changes.jobs
        ],
    }


def _answer_data(answer: OnTime) -> dict[str, object]:
    return {
        "job": answer.job,
        "cost": answer.cost,
        "proven": answer.proven,
        "value_before": answer.before.value,
        "lower_bound_before": answer.before.lower_bound,
        "payers": [
            {"job": payer.job, "late_before": payer.late_before, "late_after": payer.late_after}
            for payer in answer.payers
        ],
    }

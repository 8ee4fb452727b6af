"""Rows on disk: a small file for each, written whole or not at all, and named by its task's key."""

from __future__ import annotations

import json
import os
import time
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

from ovenplan import files
from ovenplan.model import Batch, InputError, Plan, Result
from ovenplan.model.numbers import Number, tidy
from ovenplan.studies.tasks import Answer, Task, digest

_START = "unfinished-study.start"
_START_KEEPS_SECONDS = 12 * 3600


class Store:
    """A folder of saved rows. Without a folder it saves nothing."""

    def __init__(self, folder: str | os.PathLike[str] | None) -> None:
        self._folder = None if folder is None else Path(folder)
        self.trouble: str | None = None
        if self._folder is not None and self._folder.is_file():
            raise InputError(f"{folder}: this is a file. Give a folder to save the rows in.")

    def load(self, task: Task) -> Result | None:
        """The saved result of this very task; None if there is none, or if it is damaged."""
        if self._folder is None:
            return None
        try:
            saved = json.loads((self._folder / f"{task.key}.row").read_bytes())
            status, value, bound, method, seconds, batches, *texts = saved["answer"]
            if saved["seal"] != digest(task.key, saved["answer"]):
                return None
            plan = None
            if batches is not None:
                plan = Plan(Batch(oven, Fraction(a), Fraction(b), *held) for oven, a, b, *held in batches)
            answer = Answer(status, _number(value), _number(bound), method, seconds, plan, *map(tuple, texts))
            return task.accept(answer)
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def save(self, task: Task, result: Result) -> None:
        """Keep a result. If the disk fails, the study goes on, and `trouble` says so."""
        if self._folder is None:
            return
        batches = result.plan and [
            [b.oven, str(b.start), str(b.end), list(b.jobs), dict(b.pieces), dict(b.steps)]
            for b in result.plan.batches
        ]
        figures = [None if number is None else str(number) for number in (result.value, result.lower_bound)]
        texts = map(list, (result.reasons, result.proven, result.mishaps))
        answer = [result.status, *figures, result.method, result.seconds, batches, *texts]
        # The checker vouches for a plan, but only the seal shows that a bound is as it was saved.
        self._write(f"{task.key}.row", json.dumps({"answer": answer, "seal": digest(task.key, answer)}))

    def recall_start(self) -> str | None:
        """What "now" was for an unfinished study that was still running in the last twelve hours."""
        with suppress(OSError, ValueError):
            if self._folder and time.time() - self._folder.stat().st_mtime < _START_KEEPS_SECONDS:
                return (self._folder / _START).read_text(encoding="utf-8")
        return None

    def keep_start(self, start: str) -> None:
        """Remember what "now" is, since a later "now" would make every row a different problem."""
        self._write(_START, start)

    def finish(self) -> None:
        """The study is complete, so the next one starts at its own "now"."""
        if self._folder is not None:
            with suppress(OSError):
                (self._folder / _START).unlink()

    def _write(self, name: str, text: str) -> None:
        if self._folder is not None:
            try:
                self._folder.mkdir(parents=True, exist_ok=True)
                files.write_atomically(self._folder / name, text)
            except (InputError, OSError) as error:
                self.trouble = f"Not every row could be saved. {error}"


def _number(text: str | None) -> Number | None:
    return None if text is None else tidy(Fraction(text))

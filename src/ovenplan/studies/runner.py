"""`compare`: lay out the rows, take what is saved, solve the rest, and weigh the rows against each other."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, Executor, Future
from dataclasses import replace
from itertools import product
from typing import Any, TypeVar, cast

from ovenplan import files
from ovenplan.model import InputError, Job, Objective, Oven, Problem
from ovenplan.model.numbers import Number, NumberLike, above_zero, count
from ovenplan.model.objective import ObjectiveLike
from ovenplan.model.problem import DEFAULT_OBJECTIVE
from ovenplan.model.words import counted
from ovenplan.solvers.driver import check_arguments, cores
from ovenplan.studies import inputs, plants, workers
from ovenplan.studies.findings import judged
from ovenplan.studies.rows import Row
from ovenplan.studies.sharing import share
from ovenplan.studies.store import Store
from ovenplan.studies.study import Study
from ovenplan.studies.tasks import Answer, Settings, Task, digest
from ovenplan.studies.warnings import warnings_of

MAX_ROWS = 100_000
_ANY_PROBLEM = Problem([Job("1", 1)], [Oven("1", 1)])

_Item = TypeVar("_Item")


def compare(
    source: inputs.Sources,
    *,
    capacities: Iterable[NumberLike] = (),
    ovens: Iterable[int] = (),
    objectives: Iterable[ObjectiveLike] = (),
    vary: str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    work: int | None = None,
    cluster: str | None = None,
    executor: Executor | None = None,
    save: str | os.PathLike[str] | None = None,
    progress: Callable[[int, int], None] | None = None,
    on_read: Callable[[list[str]], None] | None = None,
    stop: threading.Event | None = None,
    **options: Any,
) -> Study:
    """Solve each job list for every mix of capacity, number of ovens and objective.

    `source` is a problem, what `read` takes (with its `options`), a folder of job lists, or a mapping
    of names to lists. An empty grid keeps what the list has. If the ovens differ in size, only the one
    named by `vary`, or else the largest, is resized and copied.

    `time_limit`, `seed` and `work` apply to each row. Rows run on `threads` local cores (default: all),
    or a thread each on the Dask scheduler at the address `cluster`, or on your own `executor`. With a
    folder to `save` in, each row is saved as it arrives, and a rerun solves only what is missing.
    `progress` is called with the rows done and the rows in all, and `on_read` with the lines that say
    how a file was read. Setting `stop`, or Ctrl-C, returns the rows so far.
    """
    grid = _Grid(
        _axis(capacities, "capacities", lambda value: above_zero(value, "Capacity")),
        _axis(ovens, "ovens", lambda value: count(value, "Number of ovens")),
        _axis(objectives, "objectives", Objective),
        vary,
    )
    check_arguments(_ANY_PROBLEM, time_limit, seed, "auto", threads, work, None)
    if cluster is not None and executor is not None:
        raise InputError("Give a cluster or an executor, not both.")
    lists = inputs.several(source)
    total = len(grid) * (len(lists) if lists else 1)
    if total > MAX_ROWS:
        raise InputError(f"The study has {total:,} rows; the limit is {MAX_ROWS:,}.")
    at_once = min(threads or cores(), total)
    local = cluster is None and executor is None
    settings = Settings(time_limit, seed, (threads or cores()) // at_once if local else 1, work)

    store = Store(save)
    reader = inputs.Reader(files.ReadOptions(**options), grid.capacities[0], store)
    run = _Run(grid, settings, store, progress, stop or threading.Event())
    for name, one in (lists or {inputs.name_of(source): cast(inputs.One, source)}).items():
        try:
            problem, lines = reader.read(one)
            if lines and on_read is not None:
                on_read(lines)
            run.add(name, problem)
        except InputError as error:
            if lists is None:
                raise
            run.add_unreadable(name, str(error))

    missing = run.resume()
    if missing and cluster is not None:
        workers.run_on_cluster(cluster, missing, run.stop, run.arrived)
    elif executor is not None:
        workers.run_on(executor, missing, run.stop, run.arrived)
    else:
        workers.run_here(missing, at_once, run.stop, run.arrived)
    return run.study(reader.notes)


def _axis(values: object, what: str, convert: Callable[[Any], _Item]) -> list[_Item | None]:
    """The distinct values in order; [None], which keeps what the list has, if there are none."""
    if isinstance(values, str | dict) or not isinstance(values, Iterable):
        raise InputError(f"Expected a list of {what}, such as [{values!r}].")
    return [*dict.fromkeys(map(convert, values))] or [None]


class _Grid:
    def __init__(
        self,
        capacities: list[Number | None],
        ovens: list[int | None],
        objectives: list[Objective | None],
        vary: str | None,
    ) -> None:
        self.capacities, self.objectives, self.vary = capacities, objectives, vary
        self.plants = list(product(ovens, capacities))

    def __len__(self) -> int:
        return len(self.plants) * len(self.objectives)


class _Run:
    """The rows while they fill. Those of one list are together, objective by objective."""

    def __init__(
        self,
        grid: _Grid,
        settings: Settings,
        store: Store,
        progress: Callable[[int, int], None] | None,
        stop: threading.Event,
    ) -> None:
        self._grid, self._settings, self._store, self._progress = grid, settings, store, progress
        self.stop = stop
        self._rows: list[Row] = []
        self._tasks: dict[int, Task] = {}
        self._problems: dict[str, Problem] = {}
        self._notes: dict[str, None] = {}
        self._done = self._settled = 0

    def add(self, name: str, problem: Problem) -> None:
        varied = plants.varied_oven(problem, self._grid.vary)
        if varied is not None and self._grid.plants != [(None, None)]:
            note = f'Capacities apply to oven "{varied.name}" and its copies; other ovens keep their size.'
            self._notes[f"{note} Added ovens are copies of it, and it is the last to go."] = None
        elif problem.has_routes and any((count or 0) > len(problem.ovens) for count, _ in self._grid.plants):
            note = (
                f'Added ovens are copies of "{problem.ovens[-1].name}", unless another is the oven to vary.'
            )
            self._notes[note] = None
        self._problems[name], content = problem, digest(problem, self._settings, varied)
        variants: list[Problem | InputError] = []
        for ovens, capacity in self._grid.plants:
            try:
                variants.append(plants.variant(problem, varied, capacity, ovens))
            except InputError as error:
                variants.append(error)
        for chosen in self._grid.objectives:
            objective = problem.objective_for(chosen)
            for (ovens, capacity), variant in zip(self._grid.plants, variants, strict=True):
                row = Row(
                    source=name,
                    capacity=capacity or (varied or problem.ovens[0]).capacity,
                    ovens=ovens or len(problem.ovens),
                    objective=objective,
                )
                if isinstance(variant, InputError):
                    self._rows.append(replace(row, error=str(variant)))
                else:
                    key = digest(content, row.capacity, row.ovens, str(objective))
                    self._tasks[len(self._rows)] = Task(variant, objective, self._settings, key)
                    self._rows.append(replace(row, plant=plants.describe(variant)))

    def add_unreadable(self, name: str, error: str) -> None:
        for chosen, (ovens, capacity) in product(self._grid.objectives, self._grid.plants):
            objective = chosen or Objective(DEFAULT_OBJECTIVE)
            self._rows.append(
                Row(source=name, capacity=capacity, ovens=ovens, objective=objective, error=error)
            )

    def resume(self) -> dict[int, Task]:
        """Take the saved rows, and return the tasks that are left."""
        missing = {}
        for number, task in self._tasks.items():
            if result := self._store.load(task):
                self._rows[number] = replace(self._rows[number], result=result)
            else:
                missing[number] = task
        if saved := len(self._tasks) - len(missing):
            self._notes[f"Resumed: {counted(saved, 'row')} of {len(self._rows):,} had been saved."] = None
        self._done = self._settled = len(self._rows) - len(missing)
        self._report()
        return missing

    def arrived(self, number: int, future: Future[Answer]) -> None:
        task, row = self._tasks[number], self._rows[number]
        try:
            result = task.accept(future.result())
        except InputError as error:
            row = replace(row, error=str(error))
            self._settled += 1
        except CancelledError:
            row = replace(row, error="The connection to the workers was lost.")
        except Exception as error:  # Whatever befalls one row must not cost the others.
            row = replace(row, error=f"The solve failed: {type(error).__name__}: {error}")
        else:
            row = replace(row, result=result)
            # A row that was cut short did not have its time, so a rerun solves it again.
            if result.status in ("optimal", "infeasible") or not self.stop.is_set():
                self._store.save(task, result)
                self._settled += 1
        self._rows[number] = row
        self._done += 1
        self._report()

    def _report(self) -> None:
        if self._progress is not None:
            self._progress(self._done, len(self._rows))

    def study(self, notes: list[str]) -> Study:
        rows, per_list, per_objective = self._rows, len(self._grid), len(self._grid.plants)
        for first in range(0, len(rows), per_list):
            solved = {n: result for n in range(first, first + per_list) if (result := rows[n].result)}
            for number, result in zip(solved, share(list(solved.values())), strict=True):
                rows[number] = replace(rows[number], result=result)
        for first in range(0, len(rows), per_objective):
            part = slice(first, first + per_objective)
            given = self._problems.get(rows[first].source)
            rows[part] = judged(rows[part], plants.describe(given) if given else "")
        notes = [*self._notes, *notes, *filter(None, [self._store.trouble])]
        if left := len(rows) - self._settled:
            notes.append(f"The study is not complete: {counted(left, 'row')} did not run to the end.")
        else:
            self._store.finish()
        return Study(tuple(rows), tuple(notes), complete=not left, warnings=warnings_of(self._problems, rows))

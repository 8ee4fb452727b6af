"""`compare`: lay out the rows, take what is saved, solve the rest, and weigh the rows against each other."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, Executor, Future
from dataclasses import replace
from itertools import product
from typing import Any, TypeVar, cast

from ovenplan import files
from ovenplan.model import InputError, Job, Objective, Oven, Problem, Result
from ovenplan.model.numbers import Number, NumberLike, above_zero, count
from ovenplan.model.objective import ObjectiveLike
from ovenplan.model.problem import DEFAULT_OBJECTIVE
from ovenplan.model.words import counted
from ovenplan.reports.words import amount
from ovenplan.solvers.driver import check_arguments, cores
from ovenplan.studies import inputs, plants, workers
from ovenplan.studies.changes import Case, ChangeLike, apply, cases, together
from ovenplan.studies.changes.changed import Changed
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
    source: inputs.Sources | Result,
    *,
    capacities: Iterable[NumberLike] = (),
    ovens: Iterable[int] = (),
    objectives: Iterable[ObjectiveLike] = (),
    changes: Iterable[ChangeLike] = (),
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
    """Solve each job list for every mix of capacity, number of ovens, change and objective.

    `source` is a problem, what `read` takes (with its `options`), a folder of job lists, or a mapping
    of names to lists. An empty grid keeps what the list has. If the ovens differ in size, only the one
    named by `vary`, or else the largest, is resized and copied.

    `changes` are sentences or mappings, such as "oven F2 down until 12:00". Each is tried alone, and then all
    together. If `source` is a result, every row starts from its plan, and its fixed batches stay.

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
        cases(changes),
        vary,
    )
    today = source if isinstance(source, Result) else None
    source = source.problem if isinstance(source, Result) else source
    check_arguments(_ANY_PROBLEM, time_limit, seed, "auto", threads, work, None)
    if cluster is not None and executor is not None:
        raise InputError("Give a cluster or an executor, not both.")
    lists = inputs.several(source)
    total = len(grid) * (len(lists) if lists else 1)
    if total > MAX_ROWS:
        raise InputError(f"The study has {total:,} rows; the limit is {MAX_ROWS:,}.")
    # The rows with changes run after those without, so not all can run side by side.
    at_once = min(threads or cores(), total - total // len(grid.cases) * grid.has_changes)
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
            run.add(name, problem, today)
        except InputError as error:
            if lists is None:
                raise
            run.add_unreadable(name, str(error))

    for missing in run.rounds():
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
        changes: list[Case],
        vary: str | None,
    ) -> None:
        self.capacities, self.objectives, self.vary = capacities, objectives, vary
        self.plants = list(product(ovens, capacities))
        self.cases, self.has_changes = changes, len(changes) > 1
        self.variants = list(product(self.plants, range(len(changes))))

    def __len__(self) -> int:
        return len(self.variants) * len(self.objectives)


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
        self._today: Result | None = None
        self._done = self._settled = self._saved = 0

    def add(self, name: str, problem: Problem, today: Result | None) -> None:
        self._today = today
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
        # A change that does not suit the list is bad input. One that only a variant refuses spoils its row.
        labels = [together(case) if case[1:] else apply(problem, case).label for case in self._grid.cases]
        variants: list[Changed | InputError] = []
        for (ovens, capacity), case in self._grid.variants:
            try:
                variants.append(
                    apply(plants.variant(problem, varied, capacity, ovens), self._grid.cases[case])
                )
            except InputError as error:
                variants.append(error)
        for chosen in self._grid.objectives:
            objective = problem.objective_for(chosen or (today.objective if today else None))
            for ((ovens, capacity), case), variant in zip(self._grid.variants, variants, strict=True):
                row = Row(
                    source=name,
                    capacity=capacity or (varied or problem.ovens[0]).capacity,
                    ovens=ovens or len(problem.ovens),
                    objective=objective,
                    change=labels[case],
                )
                if isinstance(variant, InputError):
                    self._rows.append(replace(row, error=str(variant)))
                    continue
                key = digest(
                    content, row.capacity, row.ovens, str(objective), *[variant.problem] * bool(case)
                )
                task = Task(variant.problem, objective, self._settings, key)
                self._tasks[len(self._rows)] = task.keeping_to(today.plan) if today and today.plan else task
                plant = plants.describe(variant.problem)
                self._rows.append(
                    replace(row, plant=plant, assumed=variant.notes, rush_orders=variant.orders)
                )

    def add_unreadable(self, name: str, error: str) -> None:
        for chosen, ((ovens, capacity), _) in product(self._grid.objectives, self._grid.variants):
            objective = chosen or Objective(DEFAULT_OBJECTIVE)
            self._rows.append(
                Row(source=name, capacity=capacity, ovens=ovens, objective=objective, error=error)
            )

    def rounds(self) -> Iterator[dict[int, Task]]:
        """The tasks to solve, round by round.

        A row with a change starts from the plan that its plant has without one. So an order moves because
        of the change, and not because another search went another way.
        """
        self._done = self._settled = len(self._rows) - len(self._tasks)
        each = len(self._grid.cases)
        yield self._resume([number for number in self._tasks if not number % each])
        if self._grid.has_changes and not self.stop.is_set():
            changed = [number for number in self._tasks if number % each]
            for number in changed:
                if (unchanged := self._rows[number - number % each].result) and unchanged.plan:
                    self._tasks[number] = self._tasks[number].keeping_to(unchanged.plan)
            yield self._resume(changed)

    def _resume(self, numbers: Sequence[int]) -> dict[int, Task]:
        """Take those of these rows that are saved, and return the tasks that are left."""
        missing = {}
        for number in numbers:
            if result := self._store.load(self._tasks[number]):
                self._rows[number] = replace(self._rows[number], result=result)
            else:
                missing[number] = self._tasks[number]
        saved = len(numbers) - len(missing)
        self._saved, self._done, self._settled = (
            self._saved + saved,
            self._done + saved,
            self._settled + saved,
        )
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

    def _beside_today(self) -> str:
        """More search may better the given plan. That is no change's doing, so the baseline has it too."""
        today = self._today
        for base in (row.result for row in self._rows if row.baseline):
            if today and base and (base.problem, base.objective) == (today.problem, today.objective):
                if base.value is None or today.value is None or base.value == today.value:
                    return ""
                was, now = (amount(base.problem.clock, base.objective, n) for n in (today.value, base.value))
                return (
                    f"Your plan has the value {was}. Planning again with no change gives {now}, "
                    "and the other rows are held against that."
                )
        return ""

    def study(self, notes: list[str]) -> Study:
        rows, per_list, per_objective = self._rows, len(self._grid), len(self._grid.variants)
        for first in range(0, len(rows), per_list):
            solved = {n: result for n in range(first, first + per_list) if (result := rows[n].result)}
            shared = share(list(solved.values()), [number % len(self._grid.cases) for number in solved])
            for number, result in zip(solved, shared, strict=True):
                rows[number] = replace(rows[number], result=result)
        for first in range(0, len(rows), per_objective):
            part = slice(first, first + per_objective)
            given = self._problems.get(rows[first].source)
            rows[part] = judged(rows[part], plants.describe(given) if given else "")
        saved = f"Resumed: {counted(self._saved, 'row')} of {len(rows):,} had been saved." * bool(self._saved)
        notes = [
            *self._notes,
            *filter(None, [self._beside_today(), saved]),
            *notes,
            *filter(None, [self._store.trouble]),
        ]
        if left := len(rows) - self._settled:
            notes.append(f"The study is not complete: {counted(left, 'row')} did not run to the end.")
        else:
            self._store.finish()
        return Study(tuple(rows), tuple(notes), complete=not left, warnings=warnings_of(self._problems, rows))

"""The table of jobs on a load sheet, as markup. A template would take several times as long over each row."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ovenplan.model import Job
from ovenplan.reports import directions
from ovenplan.reports.layout import Layout
from ovenplan.reports.loads import Load
from ovenplan.reports.templating import escaped, verbatim
from ovenplan.reports.words import by_when, figure, how_long, when, with_unit

_NUMBER = ' class="op-number"'
_FEWEST_ALIKE = 3


class _Column(NamedTuple):
    """`cell` gives markup, so it escapes whatever comes from the user."""

    title: str
    attributes: str
    cell: Callable[[Load, Job], str]
    is_needed: Callable[[Load], object] = lambda _: True


class SheetTables:
    """Only `linked` sheets have buttons."""

    def __init__(self, layout: Layout, *, linked: bool) -> None:
        self._layout, self._clock, self._linked = layout, layout.clock, linked
        jobs = [job for load in layout.ahead for job in load.placed.jobs]
        own = dict.fromkeys(name for job in jobs for name in job.extra)
        # An export's columns for the work centre or the status would squeeze those that tell jobs apart.
        alike = [name for name in own if len(jobs) >= _FEWEST_ALIKE and _is_alike(jobs, name)]
        self._columns = [*self._columns_in_use(jobs), *(self._own(name) for name in own if name not in alike)]
        said = [f"{escaped(name)} {text}" for name in alike if (text := self._own_cell(jobs[0], name))]
        self._caption = f"<caption>Every job: {' · '.join(said)}</caption>" if said else ""

    def of(self, load: Load) -> str:
        """The head and the body of a load's table."""
        columns = [column for column in self._columns if column.is_needed(load)]
        # A table that runs on to another page repeats its head, and with it the number of the batch.
        parts = [f'{self._caption}<thead><tr><th data-of="{load.number}">Job</th>']
        parts += [f"<th{_NUMBER * (own == _NUMBER)}>{title}</th>" for title, own, _, _ in columns]
        parts.append("</tr></thead>\n<tbody>\n")
        for job in load.placed.jobs:
            name, shown, is_routed = verbatim(job.name), escaped(job.name), job.name in load.batch.steps
            if is_routed and self._linked:
                button = f'class="op-order" data-way-of="{name}" title="Show its way in the chart"'
                shown = f'<button type="button" {button}>{shown}</button>'
            cells = "".join([f"<td{own}>{cell(load, job)}</td>" for _, own, cell, _ in columns])
            legs = self._legs(load, job) if is_routed else ""
            parts.append(f'<tr data-job="{name}"><th scope="row">{shown}</th>{cells}</tr>\n{legs}')
        return "".join(parts) + "</tbody>"

    def _columns_in_use(self, jobs: Sequence[Job]) -> Iterator[_Column]:
        if self._layout.problem.has_routes:
            yield _Column("Step", ' class="op-step"', self._step, lambda load: load.batch.steps)
        if any(job.quantity > 1 for job in jobs):
            yield _Column("Pieces", _NUMBER, Load.pieces)
        if any(job.size != 1 for job in jobs):
            yield _Column("Load", _NUMBER, self._size)
        yield _Column("Needs", _NUMBER, self._needs)
        if any(job.max_wait is not None for job in jobs):
            yield _Column("In by", "", self._in_by, _any_has("max_wait"))
        if any(job.due is not None for job in jobs):
            yield _Column("Due", "", self._due)
        if any(job.deadline is not None for job in jobs):
            yield _Column("Deadline", "", self._deadline, _any_has("deadline"))

    def _step(self, load: Load, job: Job) -> str:
        return escaped(directions.step_of(self._layout, load, job))

    def _size(self, load: Load, job: Job) -> str:
        return escaped(with_unit(load.problem, "size", figure(job.size * load.batch.pieces_of(job))))

    def _needs(self, load: Load, job: Job) -> str:
        least, most = load.durations(job)
        limit = "" if most is None else f' <span class="op-quiet">max {how_long(self._clock, most)}</span>'
        return how_long(self._clock, least) + limit

    def _in_by(self, load: Load, job: Job) -> str:
        latest = load.problem.latest_start(job)
        return "" if latest is None else escaped(when(self._clock, latest))

    def _due(self, load: Load, job: Job) -> str:
        due = "" if job.due is None else escaped(by_when(self._clock, job.due))
        by = load.late.get(job.name)
        return due if by is None else f'{due} <span class="op-late">▲ {how_long(self._clock, by)} late</span>'

    def _deadline(self, _: Load, job: Job) -> str:
        return "" if job.deadline is None else escaped(by_when(self._clock, job.deadline))

    def _own(self, name: str) -> _Column:
        return _Column(escaped(name), ' class="op-own"', lambda _, job: self._own_cell(job, name))

    def _own_cell(self, job: Job, name: str) -> str:
        return escaped(with_unit(self._layout.problem, name, job.extra[name])) if job.extra.get(name) else ""

    def _legs(self, load: Load, job: Job) -> str:
        ways = ("From", directions.comes_from), ("Next", directions.goes_to)
        parts = [
            f"<div><b>{title}</b>{'<br>'.join(map(escaped, lines))}</div>"
            for title, way in ways
            if (lines := way(self._layout, load, job))
        ]
        return f'<tr class="op-legs"><td></td><td colspan="99">{"".join(parts)}</td></tr>\n'


def _is_alike(jobs: Sequence[Job], column: str) -> bool:
    return all(job.extra.get(column) == jobs[0].extra.get(column) for job in jobs)


def _any_has(field: str) -> Callable[[Load], bool]:
    return lambda load: any(getattr(job, field) is not None for job in load.placed.jobs)

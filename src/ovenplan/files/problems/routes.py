"""The Routes table, and the orders that name one of its routes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from ovenplan.files.contents.grid import Cell, text_of
from ovenplan.files.errors import flag, quoted
from ovenplan.files.problems.limits import Limits, Visit
from ovenplan.files.problems.plant import Plant
from ovenplan.files.problems.steps import StepRows
from ovenplan.files.tables.columns import Names
from ovenplan.files.tables.fit import is_nothing
from ovenplan.files.tables.route_columns import continues_orders
from ovenplan.files.tables.schema import OF_A_STEP
from ovenplan.files.tables.table import Sheet
from ovenplan.model import Step
from ovenplan.model.job import describe
from ovenplan.model.names import listing


class Routes:
    """`taken` has the route of each row of the job list, or None. `named` has the rows that name any."""

    def __init__(
        self, sheet: Sheet | None, jobs: Sheet, names: Sequence[str], plant: Plant, limits: Limits
    ) -> None:
        self._jobs, self._known = jobs, Names("routes")
        self._positions: dict[str, list[int]] = {}
        for position, route in enumerate(_route_names(sheet, self._known) if sheet else ()):
            if route is not None:
                self._positions.setdefault(route, []).append(position)
        self.taken = [route and self._known.find(route) for route in jobs.values("route", self._spelled)]
        self.named = {
            at for at, cell in enumerate(jobs.cells("route")) if self.taken[at] or not is_nothing(cell)
        }
        for position in sorted(self.named):
            self._check_order(position, names[position], has_table=sheet is not None)
        self._rows = StepRows(sheet, plant, limits) if sheet else None
        if self._rows:
            self._check_steps(self._rows, dict(zip(self.taken[::-1], names[::-1], strict=True)))

    def visits(self, position: int, job: str) -> Iterator[Visit]:
        """The steps of the order in this row of the list."""
        if rows := self._rows:
            for at in self._positions.get(self.taken[position] or "", ()):
                yield rows.visit(at, describe(job, rows.names[at]), (self._jobs, position))

    @cached_property
    def steps(self) -> dict[str, tuple[Step, ...]]:
        """Each route's steps, once nothing is wrong with the table."""
        if self._rows is None:
            return {}
        step = self._rows.steps(self._rows.columns, self._rows.own)
        return {route: tuple(map(step, positions)) for route, positions in self._positions.items()}

    def _spelled(self, cell: Cell) -> str:
        return self._known.known_as(cell) or text_of(cell)

    def _check_order(self, position: int, name: str, *, has_table: bool) -> None:
        jobs = self._jobs
        if self.taken[position] is None:
            there = (
                f"The routes are {listing(self._known.known)}." if has_table else "There is no Routes table."
            )
            jobs.bad("route", position, f"is not a known route, so job {quoted(name)} has no steps. {there}")
        for meaning in OF_A_STEP:
            if not is_nothing(jobs.cells(meaning)[position]) and jobs.merged[meaning].origin_at(position):
                words = f"is given for job {quoted(name)}, but each step of its route has its own {meaning}."
                ignoring = flag("column", f"{jobs.place(meaning, position).header}=ignore")
                jobs.bad(meaning, position, f"{words} Empty the cell, or add {ignoring}.")

    def _check_steps(self, rows: StepRows, first_orders: dict[str | None, str]) -> None:
        owners: dict[int, str] = {}
        for route, positions in self._positions.items():
            order = first_orders.get(route)
            owner = f"route {quoted(route)}" + (f" (job {quoted(order)})" if order else "")
            owners |= dict.fromkeys(positions, owner)
            if "step" in rows.sheet.headers and len(positions) > 1:
                positions[:] = rows.in_order(positions, owner)
            else:
                for place, position in enumerate(positions, 1):
                    rows.names[position] = rows.names[position] or str(place)

        def subject(position: int) -> str:
            return f"step {quoted(rows.names[position] or '')} of {owners.get(position, 'no route')}"

        rows.check(owners, subject)
        rows.check_waits(subject)


def _route_names(sheet: Sheet, known: Names) -> list[str | None]:
    """A route may be named only in its first row, if its steps then count upwards."""
    continues = continues_orders(sheet.cells("route"), sheet.cells("step"))
    names = sheet.values("route", known.adopt, required=not continues)
    if continues:
        sheet.findings.note("A row without a route is a further step of the route above it.")
        for position in range(1, len(names)):
            names[position] = names[position] or names[position - 1]
    return names

"""A table with its look-ups lined up beside it: the rows that remain, and the columns of each meaning."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from ovenplan.files.contents.grid import Cell, Grid
from ovenplan.files.errors import Findings, flag, quoted
from ovenplan.files.tables.headers import Header, headers_listed, headers_named
from ovenplan.files.tables.layout import Layout, given_columns
from ovenplan.files.tables.lookups import Join, join, name_of
from ovenplan.files.tables.merged import Origin, filled_from
from ovenplan.files.tables.options import ReadOptions
from ovenplan.files.tables.schema import key_of
from ovenplan.model.words import counted


class Joined:
    """It is not complete if a look-up cannot be joined, as the findings then say."""

    def __init__(
        self, main: Layout, lookups: Sequence[Grid], options: ReadOptions, findings: Findings
    ) -> None:
        self._role, self._options, self._findings = main.role, options, findings
        self.layouts, self._joins, self.is_complete = [main], list[Join](), True
        on = [*options.on]
        for grid in lookups:
            master = Layout(grid, main.role, options, findings, self.layouts, limited=main.limited)
            joined = join(self.layouts, master, on, findings)
            self.layouts.append(master)
            if joined is None:
                self.is_complete = False
                break
            self._joins.append(joined)
            if joined.unwanted:
                findings.note(
                    f"The filters on {name_of(master)} leave out {counted(len(joined.unwanted), 'job')}."
                )
                self._leave_out(joined.unwanted)
        self._check_named_headers()
        if self.is_complete:
            self._leave_out_misses()

    def origins(self) -> dict[str, list[Origin]]:
        """The columns of each meaning, the list's own first."""
        origins: dict[str, list[Origin]] = {}
        for layout in self.layouts:
            for header in layout.headers:
                rival = {"weight": "priority", "priority": "weight"}.get(header.meaning or "")
                if header.meaning and rival not in origins and not self.is_key(layout, header):
                    origins.setdefault(header.meaning, []).append(Origin(layout, header))
        return origins

    def others(self, parts: Collection[Origin]) -> Iterator[tuple[str, list[Cell]]]:
        """The columns without a meaning, and the `parts` of one, each under a name of its own."""
        columns: dict[str, list[list[Cell]]] = {}
        earlier: dict[str, str] = {}
        for layout in self.layouts:
            for header in layout.columns():
                if (header.meaning and (layout, header) not in parts) or self.is_key(layout, header):
                    continue
                name = header.name
                if key_of(name) in earlier:
                    name = earlier[key_of(name)]
                elif name in columns:
                    name = f"{name} (column {header.index + 1})"
                columns.setdefault(name, []).append(layout.cells(header.index))
            earlier = {key_of(name): name for name in [*columns][::-1]}
        return ((name, filled_from(cells)) for name, cells in columns.items())

    def is_key(self, layout: Layout, header: Header) -> bool:
        """Whether a look-up's column only repeats the one on which it is joined."""
        links = (link for joined in self._joins if joined.master is layout for link in joined.links)
        return any(link.theirs == header and header.meaning in (None, link.ours.meaning) for link in links)

    def links_to(self, master: Layout) -> list[tuple[int, int]]:
        """The numbers of the list's columns and of a look-up's, if it is joined to the list alone."""
        links = [link for joined in self._joins if joined.master is master for link in joined.links]
        is_direct = all(link.table is self.layouts[0] for link in links)
        return [(link.ours.index + 1, link.theirs.index + 1) for link in links if is_direct]

    def headers_listed(self) -> str:
        return headers_listed(header for layout in self.layouts for header in layout.headers)

    def _leave_out(self, positions: Collection[int]) -> None:
        for layout in self.layouts:
            layout.keep(at for at in range(len(layout.rows)) if at not in positions)

    def _leave_out_misses(self) -> None:
        """Report each row that a look-up lacks, unless the row needs nothing from it."""
        missed: dict[int, list[Join]] = {}
        for joined in self._joins:
            for position in (at for at, number in enumerate(joined.master.numbers) if not number):
                missed.setdefault(position, []).append(joined)
        origins = self.origins() if missed else {}
        refused, spared = set(), []
        for position, joins in missed.items():
            wanted = {h.meaning for j in joins for h in j.master.headers if h.meaning in origins}
            lacking = {m for m in wanted if m and all(o.cells[position] == "" for o in origins[m])}
            if lacking - self._options.set.keys() or any(j.master.filters for j in joins):
                self._findings.cells.append(joins[0].miss(position))
                refused.add(position)
            elif lacking or not wanted:
                spared.append((joins[0], position))
        if spared:
            joined, position = spared[0]
            self._findings.warn(
                f"missing {joined.links[0].ours.text}",
                f"{joined.miss(position)} Planned without the look-up's values: "
                f"{counted(len(spared), 'row')}. Complete the look-up, or leave them out with --skip.",
            )
        if refused:
            self._leave_out(refused)

    def _check_named_headers(self) -> None:
        """Report each header that an option names and no table has."""
        options, headers = self._options, [h for layout in self.layouts for h in layout.headers]
        names = [*given_columns(options, self._role)]
        if self._role == "jobs":
            names += [*options.where, *options.skip]
            names = (names if self.is_complete else []) + [name for pair in options.on for name in pair]
            if options.on and len(self.layouts) == 1:
                self._findings.bad(
                    self.layouts[0].place(), f"{flag('on', '='.join(options.on[0]))} needs a --lookup."
                )
                return
        for name in dict.fromkeys(names):
            if not headers_named(headers, name):
                words = f"There is no column {quoted(name)}. The headers are {self.headers_listed()}."
                self._findings.bad(self.layouts[0].header_row.place, words)
                if name in (*options.where, *options.skip):  # The rows to be left out are not to be judged.
                    self._leave_out(range(len(self.layouts[0].rows)))
        links = [link for joined in self._joins for link in joined.links]
        for pair in options.on if self.is_complete and not self._findings.cells and links else ():
            if not any(headers_named([link.ours, link.theirs], pair[0]) for link in links):
                words = "does not name one column of the list and one of a look-up."
                self._findings.bad(self.layouts[0].place(), f"{flag('on', '='.join(pair))} {words}")

"""The report as one HTML file, and in parts for a page that embeds them.

The parts hold no inline style or script. They go inside an element of class `op-report`, on a page
that loads `stylesheet()` and `script()`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from ovenplan.model import Result
from ovenplan.model.numbers import Number
from ovenplan.reports import headline, templating
from ovenplan.reports.baseline import gain_if_quick
from ovenplan.reports.chart import Drawing
from ovenplan.reports.lateness import explain
from ovenplan.reports.layout import Layout, layout_of
from ovenplan.reports.loads import Load
from ovenplan.reports.orders import order_table
from ovenplan.reports.sheet_tables import SheetTables
from ovenplan.reports.waiting import waiting_orders

_PARTS = "<!-- parts -->"


def html_report(result: Result, title: str = "Oven plan", *, reword: Callable[[str], str] = str) -> str:
    """One HTML file that opens offline: headline figures, late jobs, the chart and the load sheets.

    `reword` is as for `render`.
    """
    return "".join(html_pieces(result, title, reword=reword))


def html_pieces(
    result: Result, title: str = "Oven plan", *, reword: Callable[[str], str] = str
) -> Iterator[str]:
    """`html_report` a piece at a time, so that a long one is never in memory several times over."""
    if result.plan is None:
        yield page(title, headline.scope(result), [summary(result, reword=reword)])
        return
    layout = layout_of(result)
    top, bottom = page(title, headline.scope(result), [_PARTS], has_sheets=True).split(_PARTS)
    yield top + _summary(layout, reword)
    for part in _late_jobs, _chart, _load_sheets:
        yield "\n"
        yield part(layout)
    yield bottom


def page(title: str, subtitle: str, parts: Sequence[str], *, has_sheets: bool = False) -> str:
    """A whole HTML file around some parts."""
    arguments = title, subtitle, parts, stylesheet(), script(), has_sheets
    return templating.macro("report.html", "page", *arguments) + "\n"


def stylesheet() -> str:
    """The CSS for all parts."""
    return templating.static(".css")


def script() -> str:
    """The JavaScript for search, hover, ways and printing. It also serves parts that are added later."""
    return templating.static(".js")


def summary(result: Result, *, reword: Callable[[str], str] = str) -> str:
    """The headline figures, the proof and the gain; or the reasons why there is no plan."""
    if result.plan is None:
        reasons, warnings = [*map(reword, result.reasons)], [*map(reword, result.warnings)]
        return templating.macro("report.html", "no_plan", headline.proof(result), reasons, warnings)
    return _summary(layout_of(result), reword)


def late_jobs(result: Result) -> str:
    """The waiting orders and the late jobs, with reasons. Late rows carry `data-job` and `data-batch`."""
    return _late_jobs(layout_of(result))


def chart(result: Result, zoom: int = 0) -> str:
    """The chart, its search and all orders. Batches carry `data-batch`, `data-oven` and `data-jobs`."""
    return _chart(layout_of(result), zoom)


def load_sheets(result: Result) -> str:
    """A sheet for each batch, and then a table of the finished ones.

    Sheets and that table's rows carry `data-batch` and `data-oven`, and a sheet's rows `data-job`.
    """
    return _load_sheets(layout_of(result))


def sheets_to_print(result: Result, heading: str = "", days: int | None = None) -> str:
    """The load sheets alone, without ids or buttons. Each oven starts a page, with the plain text `heading`.

    Inside an element of class `op-one-a-page`, each load starts a page. Finished loads have no sheet.
    With dates, `days` keeps the running loads, and those of the first so many days on which any go in.
    """
    layout = layout_of(result)
    return _load_sheets(layout, heading, linked=False, last_start=_last_start(layout, days))


def _last_start(layout: Layout, days: int | None) -> Number | None:
    if days is None or layout.clock.origin is None:
        return None
    starts = sorted(load.batch.start for load in layout.ahead if not load.is_running)
    last_of_day = {layout.clock.to_datetime(start).date(): start for start in starts}
    return max([*last_of_day.values()][:days], default=None)


def _summary(layout: Layout, reword: Callable[[str], str]) -> str:
    result = layout.result
    gain = "" if result.status == "unknown" else gain_if_quick(layout).in_full
    arguments = (
        result,
        headline.figures(layout),
        headline.proof(result),
        gain,
        [*map(reword, result.warnings)],
    )
    return templating.macro("report.html", "summary", *arguments)


def _late_jobs(layout: Layout) -> str:
    waiting = templating.macro("report.html", "waiting_orders", waiting_orders(layout))
    return waiting + templating.macro("report.html", "late_jobs", explain(layout), layout)


def _chart(layout: Layout, zoom: int = 0) -> str:
    return templating.macro("report.html", "chart", Drawing(layout, zoom), order_table(layout))


def _load_sheets(
    layout: Layout, heading: str = "", *, linked: bool = True, last_start: Number | None = None
) -> str:
    def has_sheet(load: Load) -> bool:
        return not load.is_finished and (last_start is None or load.batch.start <= last_start)

    tables = SheetTables(layout, linked=linked)
    ovens = {oven: ahead for oven, loads in layout.by_oven.items() if (ahead := [*filter(has_sheet, loads)])}
    return templating.macro("sheets.html", "load_sheets", layout, ovens, tables, heading, linked)

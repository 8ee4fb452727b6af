"""The Gantt chart: where each mark goes. `templates/chart.svg.jinja` draws it."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from statistics import median_low
from typing import NamedTuple

from ovenplan.model import Oven, Result
from ovenplan.model.calendar import Window, first_window
from ovenplan.model.fullness import limit_title, share
from ovenplan.model.numbers import Number
from ovenplan.reports import headline, labels, templating
from ovenplan.reports.layout import Layout, layout_of
from ovenplan.reports.loads import Load
from ovenplan.reports.timeline import Strip, Tick, short_number, strip_counts, strips
from ovenplan.reports.words import oven_title, with_unit

WIDTH = 1120
_RIGHT = WIDTH - 24
_LANES_PER_PANEL = 7  # What fits across a sheet of paper.
_FEW_BATCHES, _FEW_OVENS = 120, 2 * _LANES_PER_PANEL
_BAR_PITCH = 5


class Colour(NamedTuple):
    """A recipe's outline, its filled part and its empty part."""

    line: str
    full: str
    empty: str


# No red, which is kept for late jobs.
_COLOURS = (
    Colour("#3d6c9e", "#a7cefb", "#f0f6fd"),
    Colour("#846308", "#fbd482", "#fcf4e5"),
    Colour("#0d7c59", "#97e4c2", "#ebf9f2"),
    Colour("#7955a0", "#d0b1f5", "#f7f3fe"),
    Colour("#617209", "#d9f283", "#f2f8e4"),
    Colour("#8d5375", "#fec9e5", "#fdf2f7"),
    Colour("#097781", "#a5f0f9", "#eaf8fa"),
    Colour("#9d521a", "#fca169", "#fdf3ed"),
    Colour("#255f16", "#7fc76f", "#d8f0d3"),
    Colour("#3e4790", "#92a1f3", "#e1e7fe"),
    Colour("#055c5c", "#43c3c3", "#cdf0ef"),
    Colour("#7b2f5f", "#f387c7", "#feddee"),
    Colour("#5f4f01", "#d0b337", "#f1e8c5"),
    Colour("#68482d", "#c2a995", "#efe6df"),
    Colour("#08567c", "#4ab2ef", "#d3ecfd"),
    Colour("#357a3a", "#79f481", "#e6fce6"),
)
_GREY = Colour("#667085", "#cdd3dc", "#f8f9fb")
_MOST_RECIPE_KEYS = 2 * len(_COLOURS)


@dataclass(frozen=True, slots=True)
class Chart:
    """A drawing that shows itself in a notebook. `svg` is a whole SVG file."""

    svg: str = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg

    def __str__(self) -> str:
        return self.svg


class Span(NamedTuple):
    x: float
    width: float


class Box(NamedTuple):
    """The part of a batch that lies in one strip."""

    load: Load
    span: Span | None
    changeover: Span | None
    handling: Span | None
    wait: Span | None
    level: float
    bars: list[tuple[int, float]]
    """Under the box, for the capacity and each limit: its height on the page, and the width that is used."""
    colour: Colour
    heading: labels.Heading
    lines: list[list[labels.Name]]
    details: list[str]
    ways: dict[str, list[str | int]]
    """For each routed job: its step here, and then the batches that its pieces go to."""


class Lane(NamedTuple):
    oven: Oven
    label: list[str]
    capacity: str
    closed: list[Span]
    unstaffed: list[Span]
    boxes: list[Box]


class Panel(NamedTuple):
    """Some ovens over one strip of time."""

    strip: int
    begin: float
    end: float
    ticks: list[tuple[float, Tick]]
    dated: bool
    start_x: float | None
    lanes: list[Lane]


class Key(NamedTuple):
    """An entry of the legend."""

    kind: str
    label: str
    colour: Colour
    x: float
    row: int


def gantt(result: Result) -> Chart:
    """The plan as a Gantt chart, with a lane for each oven."""
    layout = layout_of(result)
    value = headline.figures(layout)[0]
    title = f"{headline.scope(result)}. {value.label}: {value.value}."
    return Chart(templating.macro("chart.svg", "whole", Drawing(layout), title))


class Drawing:
    """The panels and legend, in pixels, at the `zoom` level or the nearest. Finished loads are left out."""

    width, right = WIDTH, _RIGHT

    def __init__(self, layout: Layout, zoom: int = 0) -> None:
        self.layout = layout
        problem, loads = layout.problem, layout.ahead
        longest_name = max(labels.text_width(oven_title(oven.name), 13) for oven in problem.ovens)
        self.left = round(min(max(longest_name + 28, 104), 180))
        self._colours = self._recipe_colours()
        few = len(loads) <= _FEW_BATCHES
        begin, end, lengths = self._extent()
        counts = strip_counts(end - begin, lengths, across=20 if few else 40, way=self._usual_way())
        self.least_zoom, self.most_zoom = min(counts), max(counts)
        self.zoom = min(max(zoom, self.least_zoom), self.most_zoom)
        parts = list(strips(layout.clock, begin, end, counts[self.zoom]))
        fullest = max((len(load.placed.jobs) for load in loads), default=1)
        lines = (4 if counts[0] * len(problem.ovens) <= 4 else 2) if few else 1
        self.line_count = min(fullest, lines + max(self.zoom, 0))
        self.box_height = 22 + 13 * max(self.line_count, 1)
        limits = dict.fromkeys(fill[:2] for load in loads for fill in load.fills if fill.kind != "each")
        self._bar_of = {limit: place for place, limit in enumerate(limits, 1)}
        self.bars_height = _BAR_PITCH * (len(limits) + 1) if limits else 0
        self.panels = list(self._panels(parts))
        self.keys = list(self._legend())

    def _recipe_colours(self) -> dict[str | None, Colour]:
        """Of the recipes that are drawn."""
        order, drawn = self.layout.recipe_order, {load.placed.recipe for load in self.layout.ahead}
        colours: dict[str | None, Colour] = {
            recipe: _COLOURS[place % len(_COLOURS)] for place, recipe in enumerate(order) if recipe in drawn
        }
        return colours | {None: _GREY if order else _COLOURS[0]} if None in drawn else colours

    def _extent(self) -> tuple[Number, Number, list[Number]]:
        loads, start = self.layout.ahead, self.layout.problem.start
        begin = min((load.begin for load in loads), default=start)
        end = max((max(load.batch.start, load.batch.end) for load in loads), default=start)
        if 0 < begin - start <= Fraction(end - begin, 4):
            begin = start
        return begin, end, [load.batch.end - load.batch.start for load in loads]

    def _usual_way(self) -> Number:
        """The median time from a routed order's first batch to its last."""
        starts = {name: load.batch.start for load in reversed(self.layout.ahead) for name in load.batch.steps}
        ways = [end - starts[job.name] for job, end in self.layout.measures.finishes if job.name in starts]
        return median_low(ways) if ways else 0

    def _panels(self, parts: list[Strip]) -> Iterator[Panel]:
        problem, ends = self.layout.problem, [strip.end for strip in parts]
        held: list[dict[str, list[Load]]] = [{} for _ in parts]
        for load in self.layout.ahead:
            first = min(bisect_right(ends, load.begin), len(parts) - 1)
            for ovens in held[first : max(first, bisect_left(ends, load.batch.end)) + 1]:
                ovens.setdefault(load.batch.oven, []).append(load)
        dated = problem.clock.origin is not None
        has_past = any(batch.start < problem.start for batch in problem.fixed)
        for number, (strip, ovens) in enumerate(zip(parts, held, strict=True)):
            if not ovens and len(parts) > 1:
                continue
            # An idle oven is a place to drop a load, so only a large plant's are left out.
            shown = [o for o in problem.ovens if o.name in ovens or len(problem.ovens) <= _FEW_OVENS]
            lanes = [self._lane(strip, oven, ovens.get(oven.name, [])) for oven in shown]
            ticks = [(self._x(strip, tick.time), tick) for tick in strip.ticks]
            starts_here = has_past and strip.begin <= problem.start < strip.end
            start_x = self._x(strip, problem.start) if starts_here else None
            for first in range(0, len(lanes), _LANES_PER_PANEL):
                some = lanes[first : first + _LANES_PER_PANEL]
                yield Panel(number, float(strip.begin), float(strip.end), ticks, dated, start_x, some)

    def _x(self, strip: Strip, time: Number) -> float:
        part = (min(max(time, strip.begin), strip.end) - strip.begin) / (strip.end - strip.begin)
        return round(self.left + float(part) * (_RIGHT - self.left), 1)

    def _span(self, strip: Strip, begin: Number, end: Number) -> Span | None:
        if end <= max(begin, strip.begin) or begin >= strip.end:
            return None
        x = self._x(strip, begin)
        return Span(x, round(self._x(strip, end) - x, 1))

    def _outside(self, strip: Strip, windows: Sequence[Window] | None) -> list[Span]:
        if windows is None:
            return []
        gaps, since = [], max(strip.begin, self.layout.problem.start)  # Hours in the past are not known.
        for index in range(first_window(windows, since), len(windows)):
            opens, closes = windows[index]
            if since >= strip.end:
                break
            gaps.append(self._span(strip, since, opens))
            since = strip.end if closes is None else closes
        gaps.append(self._span(strip, since, strip.end))
        return [gap for gap in gaps if gap and gap.width]

    def _lane(self, strip: Strip, oven: Oven, loads: list[Load]) -> Lane:
        closed, unstaffed = self._outside(strip, oven.windows), self._outside(strip, oven.staffed)
        label = labels.oven_label(oven_title(oven.name), self.left - 20)
        boxes = [self._box(strip, load) for load in loads]
        holds = short_number(oven.capacity)
        in_unit = with_unit(self.layout.problem, "size", holds)
        has_room = labels.text_width(f"holds {in_unit}") <= self.left - 8
        return Lane(oven, label, in_unit if has_room else holds, closed, unstaffed, boxes)

    def _box(self, strip: Strip, load: Load) -> Box:
        start, end = load.batch.start, load.batch.end
        span = self._span(strip, start, end)
        if span or (end <= start <= strip.end):  # Even a batch of no length can be pointed at.
            span = Span(self._x(strip, start), max(span.width if span else 0, 2))
        room, handled_from = span.width - 8 if span else 0, start - load.placed.oven.handling
        return Box(
            load=load,
            span=span,
            changeover=self._span(strip, load.begin, handled_from),
            handling=self._span(strip, handled_from, start),
            wait=self._span(strip, load.done if self.layout.legs.keeping_in(load) else end - load.wait, end),
            level=round(float(min(load.fill, 1)) * self.box_height, 1),
            bars=self._bars(load, span.width) if span and self._bar_of else [],
            colour=self._colours.get(load.placed.recipe, _GREY),
            heading=labels.heading(load, room),
            lines=labels.job_lines(load, room, self.line_count),
            details=labels.details(self.layout, load),
            ways={name: self._way(load, name, step) for name, step in load.batch.steps.items()},
        )

    def _way(self, load: Load, job: str, step: str) -> list[str | int]:
        return [step, *(leg.target.number for leg in self.layout.legs.out_of(load, job))]

    def _bars(self, load: Load, width: float) -> list[tuple[int, float]]:
        shares: dict[int, Number] = {0: Fraction(load.size, load.placed.oven.capacity)}
        shares |= {self._bar_of[fill[:2]]: share(fill) for fill in load.fills if fill.kind != "each"}
        return [
            (self.box_height + 4 + _BAR_PITCH * place, round(float(min(used, 1)) * width, 1))
            for place, used in shares.items()
        ]

    def _legend(self) -> Iterator[Key]:
        lanes = [lane for panel in self.panels for lane in panel.lanes]
        loads = self.layout.ahead
        marks = {
            ("fill", "Shaded height: fill"): True,
            ("late", "Holds a late job"): any(load.late for load in loads),
            ("fixed", "Fixed"): any(load.is_pinned for load in loads),
            ("running", "Running"): any(load.is_running for load in loads),
            ("changeover", "Changeover"): any(load.placed.changeover_time for load in loads),
            ("handling", "Handling"): any(load.placed.oven.handling for load in loads),
            ("wait", "Done, waits for staff"): any(load.wait for load in loads),
            ("wait", "Done, stays in to keep a wait"): any(map(self.layout.legs.keeping_in, loads)),
            ("unstaffed", "Unstaffed"): any(lane.unstaffed for lane in lanes),
            ("closed", "Closed"): any(lane.closed for lane in lanes),
        }
        neutral = next(iter(self._colours.values())) if len(self._colours) == 1 else _GREY
        groups = [[(kind, label, neutral) for (kind, label), present in marks.items() if present]]
        if self._bar_of:
            titles = enumerate(["Load", *(limit_title(*limit) for limit in self._bar_of)], 1)
            groups.append(
                [("bar", labels.fitted(f"Bar {at}: {title}", 240), neutral) for at, title in titles]
            )
        if 1 < len(self._colours) <= _MOST_RECIPE_KEYS:  # With more, a colour says too little.
            named = self._colours.items()
            groups.append([("recipe", labels.recipe_label(name), c) for name, c in named])
        row = -1
        for group in groups:
            x: float = WIDTH
            for kind, label, colour in group:
                width = labels.text_width(label, 12) + 46
                if x + width > WIDTH:
                    x, row = self.left, row + 1
                yield Key(kind, label, colour, round(x), row)
                x += width

"""When a batch can run on one oven, leaving routes aside."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple, cast

from ovenplan.model import Job, Oven, Problem
from ovenplan.model.calendar import Window, earliest_run, first_window, next_open
from ovenplan.model.numbers import Number, tidy


class Run(NamedTuple):
    """When a batch goes in and comes out."""

    start: int
    end: int


class Need(NamedTuple):
    """What a batch's jobs ask of its times in one oven."""

    recipe: str | None
    duration: int
    release: int
    max_duration: int | None = None
    latest_start: int | None = None
    deadline: int | None = None

    def is_met_by(self, run: Run) -> bool:
        """Whether the run is soon enough."""
        return (self.latest_start is None or run.start <= self.latest_start) and (
            self.deadline is None or run.end <= self.deadline
        )


class Calendar:
    """An oven from the plan's start on. Times are counted in `tick`s, as whole numbers are quickest."""

    def __init__(self, problem: Problem, oven: Oven, tick: Number = 1) -> None:
        self.problem, self.oven, self.tick = problem, oven, tick
        self.begun = problem.under_way(oven)
        self.ready = self.ticks(max([problem.start, *(batch.end for batch in self.begun)]))
        self.recipe = problem.recipe_of(self.begun[-1]) if self.begun else oven.start_recipe
        self._windows, self._staffed = self._spans(oven.windows), self._spans(oven.staffed)
        self._lead_times: dict[tuple[str | None, str | None], int] = {}

    def ticks(self, time: Number) -> int:
        """A time may fall between two ticks; sums and comparisons are exact on a fraction too."""
        return cast(int, time if self.tick == 1 else tidy(Fraction(time) / self.tick))

    def _spans(self, windows: Sequence[Window] | None) -> list[tuple[int, int | None]] | None:
        if windows is None:
            return None
        return [(self.ticks(opens), self._least([closes])) for opens, closes in windows]

    def _least(self, times: Iterable[Number | None]) -> int | None:
        given = [time for time in times if time is not None]
        return self.ticks(min(given)) if given else None

    def need(self, jobs: Sequence[Job]) -> Need:
        """That of one or more jobs together, each at its step."""
        problem = self.problem
        least, most = zip(*(problem.load_rules.durations(job, self.oven.name) for job in jobs), strict=True)
        return Need(
            jobs[0].recipe,
            self.ticks(max(least)),
            self.ticks(max([problem.start, *(job.release for job in jobs if job.release is not None)])),
            self._least(most),
            self._least(map(problem.latest_start, jobs)),
            self._least(job.deadline for job in jobs),
        )

    def lead_time(self, before: str | None, after: str | None) -> int:
        """The time that the oven needs between batches of two recipes."""
        if (time := self._lead_times.get((before, after))) is None:
            time = self.ticks(self.problem.lead_time(self.oven, before, after))
            self._lead_times[before, after] = time
        return time

    def earliest(self, free: int, before: str | None, need: Need, release: int | None = None) -> Run | None:
        """The run that ends first, after a batch of the recipe `before` that ends at `free`."""
        run = earliest_run(
            self._windows,
            self._staffed,
            free=free,
            changeover=self.lead_time(before, need.recipe),
            release=need.release if release is None else max(release, need.release),
            duration=need.duration,
            max_duration=need.max_duration,
        )
        return run and Run(*run)

    def anyhow(self, free: int, before: str | None, need: Need, release: int | None = None) -> Run:
        """As `earliest`, but rather than no run, one that the checker will fault."""
        for most in need.max_duration, None:
            if run := self.earliest(free, before, need._replace(max_duration=most), release):
                return run
        start = max(free + self.lead_time(before, need.recipe), need.release if release is None else release)
        return Run(start, start + need.duration)

    def reaches(self, free: int, before: str | None, recipe: str | None, run: Run) -> bool:
        """Whether a batch of the recipe can have just this run."""
        length = run.end - run.start
        return self.earliest(free, before, Need(recipe, length, run.start, length)) == run

    def held_back(self, free: int, before: str | None, need: Need, first: Run, until: int) -> Run | None:
        """A run later than `first` that does not end before `until`.

        It starts later as far as `need.latest_start` lets it, and beyond that stays in for longer.
        """
        end = next_open(self._staffed, until)
        if end is None:
            return None
        start = end - need.duration
        start = self._last_open(start if need.latest_start is None else min(start, need.latest_start))
        start = max(start, first.start)
        if need.max_duration is not None and end - start > need.max_duration:
            start = cast(int, next_open(self._staffed, end - need.max_duration))
        if end - start >= need.duration and self.reaches(free, before, need.recipe, Run(start, end)):
            return Run(start, end)
        return self.earliest(free, before, need, max(first.start, until - need.duration))

    def _last_open(self, time: int) -> int:
        if self._staffed is None or next_open(self._staffed, time) == time:
            return time
        index = first_window(self._staffed, time)
        return cast(int, self._staffed[index - 1][1]) if index else time

    def run_time(self, run: Run, duration: int) -> int:
        """The run's length, less the time that it waited, done, for staff."""
        if run.end - run.start == duration:
            return duration
        return duration + run.end - cast(int, next_open(self._staffed, run.start + duration))

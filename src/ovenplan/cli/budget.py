"""How `ovenplan solve` divides its time limit between the search and the rest."""

import math
from contextlib import AbstractContextManager

from ovenplan.model import InputError
from ovenplan.solvers import driver, stopwatch

_SEARCH_SHARE = 0.7
_LEAST_SECONDS = 1.0  # Loading the compiled search takes half of this.
_UNNOTICED_SECONDS = 1.0
_COMPILING_SHARE = 0.75
_SECONDS_AFTER_COMPILING = 3.0


class Budget:
    """The limit is for the whole command. Reading and writing come out of it, but leave the search most."""

    def __init__(self, limit: float | None, work: int | None, start_up: float) -> None:
        if limit is not None and not 0 <= limit < math.inf:
            raise InputError(f"--time-limit {limit:g}: give a number of seconds, 0 or more.")
        self._limit = driver.DEFAULT_SECONDS if limit is None and work is None else limit
        self._began = stopwatch.now() - start_up
        self._reading = self._searching = self._allowed = 0.0

    def begin_search(self, writing: float) -> None:
        """Reading is over, and writing is expected to take so many seconds."""
        self._reading = stopwatch.now() - self._began
        if self._limit is not None:
            self._allowed = max(self._limit - self._reading - writing, _SEARCH_SHARE * self._limit)

    def compiling(self) -> AbstractContextManager[None]:
        """Keep a first run within twice the limit, as far as that leaves the search a few seconds."""
        return stopwatch.counting_compilation(
            after=_COMPILING_SHARE * (self._limit or 0),
            at_most=max(0.0, self._allowed - _SECONDS_AFTER_COMPILING),
        )

    def share(self, part: float) -> float | None:
        """This part of the search's time that is left."""
        if self._limit is None:
            return None
        return part * max(self._allowed - self._since_reading(), min(self._limit, _LEAST_SECONDS))

    def end_search(self) -> None:
        """Writing begins."""
        self._searching = self._since_reading()

    def overrun(self) -> str | None:
        """What to say at the end, if reading and writing have taken the command over its limit."""
        writing = self._since_reading() - self._searching
        counted = self._reading + min(self._searching, self._allowed) + writing
        if self._limit is None or counted <= self._limit + _UNNOTICED_SECONDS:
            return None
        total = self._reading + self._searching + writing
        return (
            f"This took {total:.1f} s, over the time limit of {self._limit:g} s: {self._reading:.1f} s to "
            f"start and read, {self._searching:.1f} s to search and {writing:.1f} s to write. The search "
            f"always gets at least {_SEARCH_SHARE:.0%} of the limit."
        )

    def _since_reading(self) -> float:
        return stopwatch.now() - self._began - self._reading

"""An ejection chain: a lot takes the seat of a second, that one the seat of a third, and so on.

Where batches are full, a better plan is often several swaps away, and each swap alone is too dear. The chain
grows by the cheapest of a few steps, as `estimates.py` guesses them, while the sum stays below what the
first lot saves. It ends as soon as a lot can take the first one's seat, or a free one, within the limit.
"""

from __future__ import annotations

import math

from ovenplan.solvers.jit import inline
from ovenplan.solvers.search.kernels.chance import uniform
from ovenplan.solvers.search.kernels.drafts import draft_without, put, replace, room, suits, takes
from ovenplan.solvers.search.kernels.estimates import replacing_cost, run_without, saving
from ovenplan.solvers.search.kernels.picks import member, partner
from ovenplan.solvers.search.kernels.state import DRAFTS, LIVE, NONE, Record, State

_BATCHES = _MEMBERS = 4  # Each step looks at so many batches, and at so many lots of each.
_NOISE = 3  # In temperatures.


@inline
def _fits_instead(state: State, lot: Record, leaving: Record) -> bool:
    batch = state.batches[leaving.batch]
    return bool(
        lot.size * lot.pieces - leaving.size * leaving.pieces <= room(state, batch)
        and state.allowed[lot.oven_set, batch.oven]
    )


@inline
def _is_passed(state: State, batch: int, length: int) -> bool:
    position = 0
    while position < length and state.lots[state.pool[position].lot].batch != batch:
        position += 1
    return position < length


@inline
def _find_chain(state: State, index: int, limit: float) -> tuple[int, int]:
    """Put the chain's lots in the pool. Returns their number, or 0, and any batch with a free seat."""
    head, lots, pool = state.head[0], state.lots, state.pool
    first, first_rest, saved = lots[index], run_without(state, index), saving(state, index)
    for length in range(1, DRAFTS - 1):
        pool[length - 1].lot, lot = index, lots[index]
        head.allowance, least, spent = limit + saved, math.inf, 0.0
        for _ in range(_BATCHES):
            found = partner(state, lot)
            if found == NONE or _is_passed(state, found, length):
                continue
            target = state.batches[found]
            if length > 1 and takes(state, target, lot):
                return length, found
            other = member(state, target)
            for _ in range(min(target.count, _MEMBERS)):
                pushed = lots[other]
                if _fits_instead(state, lot, pushed):
                    step = replacing_cost(state, lot, pushed, run_without(state, other))
                    closes = _fits_instead(state, pushed, first)
                    if closes and step + replacing_cost(state, pushed, first, first_rest) <= limit:
                        pool[length].lot = other
                        return length + 1, NONE
                    key = step + _NOISE * head.temperature * uniform(head)
                    if key < least:
                        least, spent, index = key, step, other
                other = target.first if pushed.link[LIVE] == NONE else pushed.link[LIVE]
        limit -= spent
        if least == math.inf or limit + saved < 0:
            break
    return 0, NONE


@inline
def chain(state: State, index: int, limit: float) -> bool:
    """Draft a chain that starts with the lot, if one is found that may cost no more than `limit`."""
    length, last = _find_chain(state, index, limit)
    for position in range(length + (last != NONE)):
        leaving = state.pool[position].lot if position < length else NONE
        batch = state.batches[state.lots[leaving].batch if position < length else last]
        draft = draft_without(state, batch, leaving)
        if position or last == NONE:
            coming = state.pool[(position or length) - 1].lot
            if not suits(state, state.batches[draft], state.lots[coming]):
                return False
            put(state.lots, state.batches[draft], coming)
        replace(state, batch, draft)
    return length > 0

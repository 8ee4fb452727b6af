"""Random numbers from explicit state, so that a seed repeats."""

from __future__ import annotations

import numpy as np

from ovenplan.solvers.jit import inline
from ovenplan.solvers.search.kernels.state import Record

_MULTIPLIER = np.uint64(6364136223846793005)
_INCREMENT = np.uint64(1442695040888963407)
_HALF = np.uint64(32)


@inline
def bits(head: Record) -> int:
    """32 random bits: the good half of a 64-bit linear congruential generator."""
    head.random[0] = head.random[0] * _MULTIPLIER + _INCREMENT
    return np.int64(head.random[0] >> _HALF)  # type: ignore[return-value]


@inline
def below(head: Record, limit: int) -> int:
    """A whole number from 0 to `limit` - 1, for a limit under 2**31."""
    return (bits(head) * limit) >> 32


@inline
def uniform(head: Record) -> float:
    """A number strictly between 0 and 1."""
    return (bits(head) + 0.5) / 4294967296.0


@inline
def chance(head: Record, share: float) -> bool:
    """True with the given probability."""
    return bits(head) < share * 4294967296.0


@inline
def hop(head: Record, doublings: int) -> int:
    """A step either way, never 0, as likely to be of one order of magnitude as of another."""
    length = 1 + below(head, 1 << below(head, doublings + 1))
    return length if below(head, 2) else -length

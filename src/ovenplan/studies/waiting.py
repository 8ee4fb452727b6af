"""Orders that wait add nothing to a value, so values compare only if both plans leave out the same."""

from __future__ import annotations

from ovenplan.model import Result
from ovenplan.model.measures import Measures
from ovenplan.model.numbers import Number
from ovenplan.model.result import WAITING

NOTHING = (0, 0)


def left_out(result: Result) -> tuple[Number, Number]:
    """What the result's plan leaves out, in the order in which that is minimised; nothing without a plan."""
    return NOTHING if result.plan is None else Measures(result.problem, result.plan).weight_left_out


def leaves_out_least(result: Result) -> bool:
    """Whether it is certain that no plan leaves out less."""
    return WAITING in result.proven or left_out(result) == NOTHING

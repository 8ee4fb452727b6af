"""Changing a plan: by hand, for a new day, or to get one job out on time."""

from ovenplan.replanning.changes import Change, Changes
from ovenplan.replanning.course import UndecidedError
from ovenplan.replanning.edits import Edit, NewBatch, assess, move_batch, move_job, pin, unpin
from ovenplan.replanning.next_plan import Replan, replan
from ovenplan.replanning.on_time import OnTime, Payer, cost_of_on_time
from ovenplan.replanning.retiming import retime

__all__ = [
    "Change",
    "Changes",
    "Edit",
    "NewBatch",
    "OnTime",
    "Payer",
    "Replan",
    "UndecidedError",
    "assess",
    "cost_of_on_time",
    "move_batch",
    "move_job",
    "pin",
    "replan",
    "retime",
    "unpin",
]

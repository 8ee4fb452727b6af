"""Made-up job lists: random ones, and the paper's reduction from Partition."""

from ovenplan.generate.random_lists import random_problem
from ovenplan.generate.reduction import Reduction, halves, partition

__all__ = ["Reduction", "halves", "partition", "random_problem"]

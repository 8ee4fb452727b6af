"""`solve`: scale to whole numbers, choose the methods, own the clock, check the answer."""

from ovenplan.solvers.driver import solve

__all__ = ["solve"]

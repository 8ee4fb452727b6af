"""Proofs for any problem: that a plan is the best, or that there is none. See docs/methods/proofs.md."""

from ovenplan.solvers.exact.prover import has_a_chance, is_tiny, prove
from ovenplan.solvers.exact.refutation import leftover, refute, stuck_orders

__all__ = ["has_a_chance", "is_tiny", "leftover", "prove", "refute", "stuck_orders"]

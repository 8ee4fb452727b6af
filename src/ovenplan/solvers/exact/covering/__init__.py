"""A CP-SAT model for objectives that ask only whether a job is late, not by how much.

It covers the jobs with full batches, gives times only to the batches that hold an on-time job, and counts
the changeovers among the rest as a flow between recipes. Its optimum is a lower bound, and often a plan.
"""

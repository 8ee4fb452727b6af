"""Kernels that the kernels of any method may call."""

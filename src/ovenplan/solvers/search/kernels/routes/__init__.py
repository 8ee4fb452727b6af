"""The annealing kernels for lists with routes. docs/search.md has the method."""

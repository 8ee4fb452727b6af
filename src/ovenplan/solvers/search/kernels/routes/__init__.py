"""The annealing kernels for lists with routes. docs/methods/search.md has the method."""

"""CP-SAT models that cover the jobs with full batches. Their optima are lower bounds, and often plans."""

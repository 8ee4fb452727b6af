"""Any problem, any time limit."""

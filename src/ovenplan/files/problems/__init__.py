"""Tables, JSON and `.dzn` to a problem, and a problem to JSON."""

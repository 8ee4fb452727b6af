"""Tables, JSON and benchmark files to a problem, and a problem to JSON."""

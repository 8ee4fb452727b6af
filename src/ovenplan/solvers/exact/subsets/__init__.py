"""Dynamic programming over the sets of pieces still to plan, for every rule and objective."""

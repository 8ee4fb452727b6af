"""Plans out and back in."""

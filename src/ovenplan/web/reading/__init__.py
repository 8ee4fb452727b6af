"""From a workspace's files to a problem, and to an account of how they were read."""

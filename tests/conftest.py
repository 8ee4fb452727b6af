import os

from hypothesis import HealthCheck, settings

# Kernels do not check their indices unless asked, and must be asked before Numba is imported.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")
# A method that fails or contradicts a plan raises here, where users get a warning.
os.environ.setdefault("OVENPLAN_STRICT", "1")
# The command starts no compiling in the background, which would outlive the tests.
os.environ["OVENPLAN_PRECOMPILE"] = "0"

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

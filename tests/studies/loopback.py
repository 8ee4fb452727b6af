"""A real Dask scheduler and workers, each a process of its own, all on loopback."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager

_ON_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def wait_until(condition, processes):
    give_up = time.perf_counter() + 300
    while not condition():
        assert all(process.poll() is None for process in processes), "a Dask process ended; see dask.log"
        assert time.perf_counter() < give_up
        time.sleep(0.05)


@contextmanager
def cluster(folder, worker_options):
    """Yield the scheduler's address and the processes: the scheduler, then a worker for each option list."""
    contact, processes = folder / "scheduler.json", []

    def start(program, *options):
        command = [sys.executable, "-m", f"distributed.cli.{program}", *_ON_LOOPBACK, *map(str, options)]
        processes.append(subprocess.Popen(command, cwd=folder, stdout=log, stderr=log))

    with (folder / "dask.log").open("w") as log:
        try:
            start("dask_scheduler", "--port", 0, "--scheduler-file", contact)
            wait_until(lambda: contact.exists() and contact.read_text().endswith("}"), processes)
            address = json.loads(contact.read_text())["address"]
            for options in worker_options:
                start(
                    "dask_worker",
                    address,
                    "--no-nanny",
                    "--nthreads",
                    1,
                    "--local-directory",
                    folder,
                    *options,
                )
            yield address, processes
        finally:
            for process in processes:
                process.kill()
                process.wait()

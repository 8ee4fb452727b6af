"""Running tasks through a `concurrent.futures.Executor`: on the local cores, or on a Dask cluster."""

from __future__ import annotations

import queue
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import closing

from ovenplan.model import InputError
from ovenplan.studies.processes import Workers
from ovenplan.studies.tasks import Answer, Task, run

_CONNECT_SECONDS = 10
_FIRST_WORKER_SECONDS = 60
_POLL_SECONDS = 0.1

Arrival = Callable[[int, "Future[Answer]"], None]
"""Takes a task's number and its future, which is done."""


def run_on_cluster(address: str, tasks: Mapping[int, Task], stop: threading.Event, arrived: Arrival) -> None:
    """Solve on a running Dask scheduler, which gives a lost worker's tasks to another."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('A cluster needs Dask. Install it with: pip install "ovenplan[cluster]"') from None
    hint = "Give the address that the scheduler printed, such as tcp://HOST:8786."
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"The cluster's address {address!r} is not an address. {hint}")
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f'No Dask scheduler answers at "{address}": {error}. {hint}') from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_FIRST_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(f'The cluster has no workers. Start one with: dask worker "{address}"') from None
        # A future whose result was on its way when the scheduler died would never be done.
        run_on(client.get_executor(pure=False), tasks, stop, arrived, lost=lambda: client.status == "closed")


def run_here(tasks: Mapping[int, Task], at_once: int, stop: threading.Event, arrived: Arrival) -> None:
    """Solve on the local cores. Once stopped, the tasks under way still arrive, with their best so far."""
    processes, halt = Workers(), threading.Event()
    solve = processes.solve if min(at_once, len(tasks)) > 1 else lambda task: run(task, halt)
    with closing(processes), ThreadPoolExecutor(at_once) as pool:
        try:
            left = _collect(lambda task: pool.submit(solve, task), tasks, stop, arrived)
        finally:
            halt.set()
            processes.stop()
    for future, number in left.items():
        if not (future.cancelled() or isinstance(future.exception(), CancelledError)):
            arrived(number, future)


def run_on(
    executor: Executor,
    tasks: Mapping[int, Task],
    stop: threading.Event,
    arrived: Arrival,
    lost: Callable[[], bool] = lambda: False,
) -> None:
    """Solve on any executor. Once stopped, or `lost` to us, the tasks under way are given up."""
    left = _collect(lambda task: executor.submit(run, task), tasks, stop, arrived, lost)
    if not stop.is_set():
        for future, number in left.items():
            arrived(number, future)


def _collect(
    submit: Callable[[Task], Future[Answer]],
    tasks: Mapping[int, Task],
    stop: threading.Event,
    arrived: Arrival,
    lost: Callable[[], bool] = lambda: False,
) -> dict[Future[Answer], int]:
    """Hand over each future when it is done, until `stop` or Ctrl-C. Cancel the rest, and return them."""
    pending: dict[Future[Answer], int] = {}
    done: queue.SimpleQueue[Future[Answer]] = queue.SimpleQueue()
    waiting = sorted(tasks, reverse=True)
    try:
        while (waiting or pending) and not stop.is_set():
            if waiting and done.empty():
                number = waiting.pop()
                future = _submitted(submit, tasks[number])
                pending[future] = number
                future.add_done_callback(done.put)
                continue
            try:
                future = done.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                if lost():
                    break
                continue
            arrived(pending.pop(future), future)
    except KeyboardInterrupt:
        stop.set()
    finally:
        for future in reversed(pending):
            future.cancel()
    return pending


def _submitted(submit: Callable[[Task], Future[Answer]], task: Task) -> Future[Answer]:
    try:
        return submit(task)
    except Exception as error:  # The workers are gone; the rows that did arrive still count.
        failed: Future[Answer] = Future()
        failed.set_exception(error)
        return failed

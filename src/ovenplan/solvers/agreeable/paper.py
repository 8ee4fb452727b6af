"""The two recurrences of Liu, Ng and Cheng (2007), over their full ranges and in their notation.

Jobs are numbered from 1, so `p`, `d` and `w` begin with a filler. B is the capacity.
"""
# ruff: noqa: E741, N803, N806

from __future__ import annotations

from typing import NamedTuple

from ovenplan.solvers.agreeable.case import Batches, Case
from ovenplan.solvers.agreeable.engine import Column, Engine, Table
from ovenplan.solvers.race import Race

MAX_STEPS = 10**10
MAX_CELLS = 10**8
_PLAIN_STEPS = 10**6


class Data(NamedTuple):
    """The list, and a number that stands for infinity: it is above every true value."""

    p: Column
    d: Column
    w: Column
    B: int
    infinity: int


def size(case: Case) -> tuple[int, int]:
    """The steps and the table cells that the case's recurrence takes."""
    cells = len(case) * case.capacity * (sum(case.duration) + 1)
    return len(case) * cells, cells


def _prepare(race: Race, case: Case, infinity: int) -> tuple[Engine, Data]:
    largest = max(infinity, *map(abs, case.due))
    engine = Engine(race, largest, worth_compiling=size(case)[0] > _PLAIN_STEPS)
    p, d, w = (engine.column([0, *column]) for column in (case.duration, case.due, case.weight))
    return engine, Data(p, d, w, case.capacity, infinity)


def _place_of_least(values: Column) -> int:
    best = 0
    for place in range(len(values)):
        if values[place] < values[best]:
            best = place
    return best


# Section 3.2: total tardiness, B = 2.


def _deferring(data: Data, f_o: Table, f_i: Column, j: int, i: int) -> None:
    """Turn f(·, j − 2, i) into f(·, j, i), and offer it to the first term of f(·, j, o)."""
    p, d = data.p, data.d
    before = f_o[j - 3] if i == j - 2 else f_i
    for C in range(len(f_i) - 1, -1, -1):
        f_i[C] = data.infinity
        if p[j] <= C:
            f_i[C] = min(f_i[C], before[C - p[j]] + max(0, C - d[j]) + max(0, C - d[j - 1]))
    f = f_o[j]
    for C in range(p[i], len(f)):
        f[C] = min(f[C], f_i[C - p[i]] + max(0, C - d[i]))


def _not_deferring(data: Data, f_o: Table, j: int) -> None:
    """The second term of f(·, j, o)."""
    p, d, f = data.p, data.d, f_o[j]
    for C in range(p[j], len(f)):
        tardiness = 0
        for l in range(1, min(2, j) + 1):
            tardiness += max(0, C - d[j - l + 1])
            f[C] = min(f[C], f_o[j - l][C - p[j]] + tardiness)


def total_tardiness(race: Race, case: Case) -> tuple[int, Batches]:
    """The least total tardiness and its plan.

    f(C, j, o) is the least tardiness of jobs 1..j, done at C; f(C, j, i) is that of all but the deferred
    job i. The latter is finite only where j − i is even, and is kept for the latest such j.
    """
    n, P = len(case), sum(case.duration)
    engine, data = _prepare(race, case, 1 + sum(max(0, P - due) for due in case.due))
    f_o, f_i = engine.table(n + 1, P + 1, data.infinity), engine.table(n + 1, P + 1, data.infinity)
    f_o[0][0] = 0
    for j in range(1, n + 1):
        engine.run(_not_deferring)(data, f_o, j)
        for i in range(j - 2, 0, -2):
            engine.run(_deferring)(data, f_o, f_i[i], j, i)

    C = engine.run(_place_of_least)(f_o[n])
    value, j = int(f_o[n][C]), n
    backwards: list[list[int]] = []
    while j:
        last, C, j = _last_batches(data, f_o, C, j)
        backwards += last
    return value, [[job - 1 for job in batch] for batch in reversed(backwards)]


def _last_batches(data: Data, f_o: Table, C: int, j: int) -> tuple[list[list[int]], int, int]:
    """The batches, last first, that lead to f(C, j, o) from an earlier f(·, ·, o), and its C and j."""
    endings = [[[j]], [[j - 1, j]]][: min(2, j)]
    endings += ([[i], *([k - 1, k] for k in range(j, i, -2))] for i in range(j - 2, 0, -2))
    for ending in endings:
        end, tardiness = C, 0
        for batch in ending:
            tardiness += sum(max(0, end - int(data.d[job])) for job in batch)
            end -= int(data.p[batch[-1]])
        earlier = min(batch[0] for batch in ending) - 1
        if end >= 0 and int(f_o[earlier][end]) + tardiness == f_o[j][C]:
            return ending, end, earlier
    raise AssertionError("Every finite value comes from one of its terms.")


# Section 4: weighted number of tardy jobs.


def _next_job(data: Data, F_k: Table, least_before: Column, least: Column, j: int, k: int) -> None:
    """Turn F_(j−1)(k, ·, ·) into F_j(k, ·, ·); row l − 1 of `F_k` is for l.

    `least_before[t]` is the minimum of F_(j−1)(h, l', t) over h ≤ j − 1 and all l'; `least` gathers it
    for j. The printed recurrence omits that job j can be on time only if k ≥ j.
    """
    p_k, d_j, w_j = data.p[k], data.d[j], data.w[j]
    for l in range(data.B, 0, -1):
        F, one_fewer = F_k[l - 1], F_k[max(0, l - 2)]
        for t in range(len(F)):
            value = min(data.infinity, F[t] + w_j)
            if t <= d_j and k >= j:
                if l > 1:
                    value = min(value, one_fewer[t])
                elif t >= p_k:
                    value = min(value, least_before[t - p_k])
            F[t] = value
            if k <= j:
                least[t] = min(least[t], value)


def weighted_tardy_jobs(race: Race, case: Case) -> tuple[int, Batches]:
    """The least weight of tardy jobs, and the on-time batches.

    F_j(k, l, t) is the least tardy weight among jobs 1..j if the last on-time batch holds l of them,
    lasts p_k and ends at t.
    """
    n, P, B = len(case), sum(case.duration), case.capacity
    engine, data = _prepare(race, case, 1 + sum(case.weight))
    F = [engine.table(B, P + 1, data.infinity) for _ in range(n + 1)]
    least = engine.table(n + 1, P + 1, data.infinity)
    F[0][B - 1][0] = least[0][0] = 0
    for j in range(1, n + 1):
        for k in range(n + 1):
            engine.run(_next_job)(data, F[k], least[j - 1], least[j], j, k)

    t = engine.run(_place_of_least)(least[n])
    value, k = int(least[n][t]), n
    backwards = []
    while k:
        if least[k][t] == least[k - 1][t] + data.w[k]:
            k -= 1
        else:
            batch, t, k = _last_on_time_batch(data, least, t, k)
            backwards.append([job - 1 for job in batch])
    return value, backwards[::-1]


def _last_on_time_batch(data: Data, least: Table, t: int, k: int) -> tuple[list[int], int, int]:
    """The batch of length p_k that ends at t, its start, and the count of jobs before it opened."""
    start, w = t - int(data.p[k]), list(map(int, data.w))
    for j in range(k, 0, -1):
        by_weight = sorted(range(j, k + 1), key=w.__getitem__, reverse=True)
        tardy = sum(w[job] for job in by_weight[data.B :])
        if t <= data.d[j] and int(least[j - 1][start]) + tardy == least[k][t]:
            return by_weight[: data.B], start, j - 1
    raise AssertionError("Every finite value comes from one of its terms.")

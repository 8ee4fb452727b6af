"""Results made by hand, so that no test of a report depends on what a solver finds."""

import io
from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo

from rich.console import Console

from ovenplan import (
    Batch,
    Changeover,
    Clock,
    Job,
    Limit,
    Oven,
    Plan,
    Problem,
    Recipe,
    Result,
    Step,
    check,
    reports,
)
from ovenplan.solvers.dispatch import due_date_plan

RECIPES = ["harden", "wash", "temper", "blast"]
ODD_NAMES = ["=1+1", "<script>alert(1)</script>", "[red]x[/red]", 'a "b" & c', "bell\x07\x1b[2J", "炉 7"]


def result_of(problem, batches=None, objective="tardiness", **changes):
    """The given batches, or else due-date loading, as a result that is not proven best."""
    plan = due_date_plan(problem) if batches is None else Plan(batches)
    verdict = check(problem, plan, objective)
    fields = {"status": "feasible", "lower_bound": 0, "method": "by hand", "seconds": 0.5} | changes
    return Result(objective=verdict.objective, value=verdict.value, plan=plan, problem=problem, **fields)


def no_plan(status="infeasible"):
    problem = Problem([Job("A", 5, due=1, deadline=2)], [Oven("1", 1)])
    return Result(
        status=status,
        objective=problem.objective_for(None),
        value=None,
        lower_bound=None,
        method="by hand",
        seconds=0,
        plan=None,
        problem=problem,
        reasons=('Job "<A>" cannot meet its deadline.',),
    )


def small(**changes):
    """B is 7 late. Due-date loading has A and B together, and is 1 late."""
    problem = Problem([Job("A", 8, due=8), Job("B", 9, due=10), Job("C", 3, due=30)], [Oven("1", 2)])
    return result_of(problem, [Batch("1", 0, 8, ["A", "C"]), Batch("1", 8, 17, ["B"])], **changes)


def shop():
    """Dates, a clock change on the second night, and every mark that the chart has."""
    staffed = [(24 * day, 24 * day + 12) for day in range(5)]
    fixed = Batch("Pit furnace", 0, 4, ["old"])
    problem = Problem(
        [
            Job("old", 4, due=10, recipe="anneal"),
            Job("gears", 8, due=20, quantity=30, recipe="harden", extra={"Customer": "<Northgate>"}),
        ],
        [Oven("Pit furnace", 20, staffed=staffed, windows=[(0, 26), (30, None)])],
        changeovers=[Changeover("anneal", "harden", "1.5", 10)],
        fixed=[fixed],
        clock=Clock("h", datetime(2027, 3, 26, 6, tzinfo=ZoneInfo("Europe/Berlin"))),
    )
    first = Batch("Pit furnace", "5.5", 24, ["gears"], {"gears": 20})
    return result_of(problem, [fixed, first, Batch("Pit furnace", 30, 48, ["gears"], {"gears": 10})])


def odd_names():
    jobs = [Job(name, 2, due=1, recipe=ODD_NAMES[1], extra={name: name}) for name in ODD_NAMES]
    return result_of(Problem(jobs, [Oven(ODD_NAMES[1], 2)]))


def long_list(jobs, capacity=4):
    listed = [Job(f"J{n}", 5 + n % 7, due=n) for n in range(jobs)]
    return result_of(Problem(listed, [Oven("1", capacity)]))


def printed(result, width=200, *, file=None, colour=False, **options):
    file = file or io.StringIO()
    console = Console(file=file, width=width, color_system="standard" if colour else None)
    reports.terminal.print_result(result, console, **options)
    file.seek(0)
    return file.read()


def coils():
    """Three limits, handling, and a recipe that the small oven cannot run. C and D are late."""

    def coil(name, due, width, temp, recipe="anneal", **more):
        return Job(name, due=due, size=20, recipe=recipe, extra={"Width": width, "Temp": temp}, **more)

    problem = Problem(
        [
            coil("A", 12, "1500", "700", max_wait=3),
            coil("B", 12, "1600", "705"),
            coil("C", 12, "1500", "700"),
            coil("D", 8, "900", "500", "dry"),
        ],
        [Oven("Bell", 80, handling=2), Oven("Small", 40)],
        recipes=[Recipe("anneal", 10, ovens=["Bell"]), Recipe("dry", 4), Recipe("dry", 9, ovens=["Small"])],
        limits=[Limit("Width", 4000), Limit("Temp", spread=10), Limit("Width", each=1000, oven="Small")],
    )
    batches = [Batch("Bell", 2, 12, ["A", "B"]), Batch("Bell", 14, 24, "C"), Batch("Small", 0, 9, "D")]
    return result_of(problem, batches)


def hardening():
    """A goes in two loads to one temper, and the first stays in for its wait. B is held back and late."""
    route = [
        Step("harden", 4, name="10", ovens=["H"], max_duration=9),
        Step("temper", 6, name="20", ovens=["T"], max_wait=4),
    ]
    jobs = [
        Job("A", due=16, quantity=3, steps=route),
        Job("B", due=12, steps=[route[0], replace(route[1], min_wait=1, max_wait=1)]),
        Job("P", 9, due=30, ovens=["T"]),
    ]
    batches = [
        Batch("T", 0, 9, "P"),
        Batch("H", 0, 5, "A", {"A": 2}, {"A": "10"}),
        Batch("H", 5, 9, "A", {"A": 1}, {"A": "10"}),
        Batch("T", 9, 15, "A", steps={"A": "20"}),
        Batch("H", 10, 14, "B", steps={"B": "10"}),
        Batch("T", 15, 21, "B", steps={"B": "20"}),
    ]
    return result_of(Problem(jobs, [Oven("H", 2), Oven("T", 3)]), batches)


def long_routes(orders, capacity=5):
    """Orders of four steps that flow through four ovens, a load at a time."""
    route = [
        Step(recipe, 4, ovens=[recipe], max_wait=None if recipe == "harden" else 2) for recipe in RECIPES
    ]
    jobs = [Job(f"J{n}", due=16 + n // 2, steps=route) for n in range(orders)]
    batches = []
    for turn, first in enumerate(range(0, orders, capacity)):
        names = [job.name for job in jobs[first : first + capacity]]
        for place, oven in enumerate(RECIPES):
            start = 4 * turn + 5 * place
            batches.append(Batch(oven, start, start + 4, names, steps=dict.fromkeys(names, str(place + 1))))
    return result_of(Problem(jobs, [Oven(name, capacity) for name in RECIPES]), batches)

"""One tab's work: its files, how to read them, the plan with its history, and the search that is running."""

from __future__ import annotations

import copy
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Protocol

from ovenplan import files, replanning
from ovenplan.model import Plan, Problem, Result
from ovenplan.model.problem import DEFAULT_OBJECTIVE
from ovenplan.solvers import solve
from ovenplan.web import what_if
from ovenplan.web.happened import Today, as_given
from ovenplan.web.limits import Limits, RefusalError
from ovenplan.web.plan_state import PlanState
from ovenplan.web.reading.account import account_of
from ovenplan.web.reading.inputs import Inputs
from ovenplan.web.reading.next_list import after_other_files
from ovenplan.web.reading.plant_sheets import lists_ovens
from ovenplan.web.schema.happened import Fact
from ovenplan.web.schema.saved_work import Keeping
from ovenplan.web.schema.solve import Settings
from ovenplan.web.schema.what_if import Grid
from ovenplan.web.store.filing import Filing
from ovenplan.web.store.tables import new_id
from ovenplan.web.tasks import Task, TaskKind, Tasks

_UNDO_DEPTH = 50


class Home(Protocol):
    """Where a workspace is kept."""

    def changed(self, workspace: Workspace) -> None: ...

    def keeping(self, workspace: Workspace) -> Keeping: ...


class Workspace:
    """Its attributes are replaced and never changed in place, so they may be read without the lock."""

    def __init__(self, inputs: Inputs, settings: Settings) -> None:
        self.id = new_id()
        self.inputs, self.settings = inputs, settings
        self.account = account_of(inputs)
        self.saved_plan: files.Upload | None = None
        self.follows_issued = False
        self.facts: tuple[Fact, ...] = ()
        self.states: tuple[PlanState, ...] = ()
        self.task: Task | None = None
        self.on_time: replanning.OnTime | None = None
        self.comparison: what_if.Answer | None = None
        self.filing = Filing()
        self.home: Home | None = None
        self._numbering = Plan(())
        self._lock = threading.RLock()

    def copy(self) -> Workspace:
        """The same work for another tab. A running search stays with the original."""
        twin = copy.copy(self)
        twin.id, twin.task, twin._lock = new_id(), None, threading.RLock()
        return twin

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Every change that should outlast a restart is made inside this."""
        with self._lock:
            yield
            if self.home:
                self.home.changed(self)

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        """For a change that saves itself, and is taken back if it cannot."""
        with self._lock:
            self._need_rest()
            before = {**vars(self)}
            try:
                yield
            except BaseException:
                vars(self).update(before)
                raise

    @property
    def busy(self) -> bool:
        """Whether a search is running."""
        return self.task is not None and not self.task.finished.is_set()

    @property
    def state(self) -> PlanState:
        """The plan as it stands."""
        if not self.states:
            raise RefusalError(409, "There is no plan yet. Press Plan first.")
        return self.states[-1]

    @property
    def is_outdated(self) -> bool:
        """Whether the list, its reading or the facts have changed since the plan was made."""
        return self.state.facts != self.facts or not self.state.inputs.gives_the_same_problem(self.inputs)

    def carry_on_from(self, plan: files.Upload | None, *, is_issued: bool = False) -> None:
        """Have the next plan keep to this one. What was said about another no longer applies."""
        self.saved_plan, self.follows_issued, self.facts = plan, is_issued, ()

    def stand_on(self, issued: PlanState, document: files.Upload) -> None:
        """Take an issued plan, which has absorbed the facts and cannot be undone."""
        self.carry_on_from(document, is_issued=True)
        self.number_after(issued.plan)
        self.states, self.on_time = (replace(issued, facts=(), follows_issued=True),), None

    def number_after(self, issued: Plan) -> None:
        """Even a plan made from nothing reuses no number that is on paper, and keeps the colours."""
        self._numbering = replace(issued, batches=(), facts=())

    def today(self, settings: Settings) -> Today:
        """The list and the saved plan, as they stand now."""
        if self.saved_plan is None:
            raise RefusalError(409, "There is no earlier plan to speak of. Issue one, or give one in step 3.")
        return Today.read(self.inputs, settings, self.saved_plan, is_issued=self.follows_issued)

    def tell(self, facts: Sequence[Fact]) -> None:
        """Say what happened. A fact can always be taken back, even if the rest is then at odds."""
        with self.changing():
            self._need_rest()
            if not set(facts) <= set(self.facts):
                self.today(self.settings).refuse_impossible(facts)
            self.facts = tuple(dict.fromkeys(facts))

    def read_again(self, change: Callable[[Inputs], Inputs], limits: Limits | None = None) -> None:
        """Read the list with other hints or files. A plan that was made stays until the next one is."""
        with self.changing():
            inputs, lapsed = after_other_files(self.inputs, change(self.inputs))
            if limits:
                limits.check_files(inputs.plant, inputs.part_masters)
            if inputs.plant != self.inputs.plant and lists_ovens(inputs):  # These would win over its table.
                self.settings = self.settings.model_copy(update={"capacity": None, "ovens": None})
            self.account, self.inputs = account_of(inputs).model_copy(update={"lapsed": lapsed}), inputs
            self._keep(self.states)

    def plant_workbook(self) -> bytes:
        """The plant with every choice made in reading, and the ovens and objective of the plan."""
        inputs, settings = self.inputs, self.states[-1].settings if self.states else self.settings
        options = inputs.options(self.settings.capacity, self.settings.ovens)
        # A plant that names the default objective would keep the command from tidying.
        is_own = self.account.contents is not None and self.account.contents.objective is not None
        is_default = settings.objective == DEFAULT_OBJECTIVE and not is_own
        return files.plant_workbook(inputs.job_list, options, None if is_default else settings.objective)

    def change(self, edit: Callable[[PlanState], PlanState]) -> None:
        """Change the plan by hand."""
        with self._lock:
            self._need_rest()
            self._push(edit(self.state))
            self.task = None

    def undo(self) -> None:
        """Go back to the plan before the last change or solve."""
        with self.changing():
            self._need_rest()
            if len(self.states) < 2:
                raise RefusalError(409, "There is nothing to undo.")
            self._keep(self.states[:-1])
            self.on_time, self.task = None, None

    def plan(self, tasks: Tasks, settings: Settings) -> None:
        """Start to plan: from the saved plan if there is one, or else from nothing."""
        inputs, facts, follows_issued = self.inputs, self.facts, self.follows_issued
        today = self.today(settings) if self.saved_plan else None
        problem = today.problem if today else self._problem(settings.capacity, settings.ovens)

        def work(task: Task) -> None:
            seed, tidy = settings.seed, settings.tidy
            if today is None:
                result = solve(problem, settings.objective, seed=seed, tidy=tidy, **task.controls)
                self._push(PlanState.of_solve(self._numbered_on(result), inputs, settings))
                return
            saved, given = today.saved, as_given(facts)
            again = replanning.replan(
                problem, saved, settings.objective, facts=given, seed=seed, tidy=tidy, **task.controls
            )
            now = f"The present time is taken to be {problem.clock.show(problem.start)}."
            story = (*(again.changes.lines() if again.changes else ()), now, *saved.notes)
            state = PlanState.of_solve(again.result, inputs, settings, story, again.changes)
            self._push(replace(state, facts=facts, follows_issued=follows_issued))

        with self.changing():
            self._start(tasks, "plan", settings.time_limit, work)
            self.settings = settings

    def replan(self, tasks: Tasks, *, let_wait: bool = False) -> None:
        """Start to plan everything but the pinned batches again."""

        def work(task: Task) -> None:
            problem, inputs, settings = state.result.problem, state.inputs, state.settings
            if let_wait:
                inputs = inputs.with_hints(may_wait=True)
                # An order's own row may forbid it, which only reading tells.
                read = files.load(inputs.job_list, inputs.options(settings.capacity, settings.ovens))
                may_wait = {job.name for job in read.problem.jobs if job.may_wait}
                jobs = tuple(replace(job, may_wait=job.name in may_wait) for job in problem.jobs)
                problem = replace(problem, jobs=jobs)
            objective = state.result.objective
            again = replanning.replan(problem, state.plan, objective, tidy=settings.tidy, **task.controls)
            story = tuple(again.changes.lines()) if again.changes else ()
            after = PlanState.of_solve(again.result, inputs, settings, story, again.changes)
            self._push(replace(after, facts=state.facts, follows_issued=state.follows_issued))

        with self._lock:
            state = self.state
            self._start(tasks, "replan", self.settings.time_limit, work)

    def let_orders_wait(self, tasks: Tasks) -> None:
        """Allow it, and start the last search for a plan anew."""
        with self._lock:
            self._need_rest()
            if self.task is None or self.task.kind not in ("plan", "replan"):
                raise RefusalError(409, "There is no search for a plan to repeat. Press Plan first.")
            self.read_again(lambda inputs: inputs.with_hints(may_wait=True))
            if self.task.kind == "plan":
                self.plan(tasks, self.settings)
            else:
                self.replan(tasks, let_wait=True)

    def ask_on_time(self, tasks: Tasks, job: str) -> None:
        """Start to find what it would cost to get a job out on time."""

        def work(task: Task) -> None:
            self.on_time = None
            self.on_time = replanning.cost_of_on_time(state.result, job, **task.controls)

        with self._lock:
            state = self.state
            self._start(tasks, "on-time", self.settings.time_limit, work)

    def take_on_time(self) -> None:
        """Take the plan that the last such question found."""
        with self._lock:
            answer = self.on_time
            if answer is None or (plan := answer.after.plan) is None:
                raise RefusalError(409, "There is no such plan to take. Ask about a late job first.")
            self.change(lambda state: state.followed_by(plan, f'"{answer.job}" is now on time.'))

    def compare(self, tasks: Tasks, grid: Grid) -> None:
        """Start a what-if comparison."""
        state = self.state if self.states and not self.is_outdated else None
        answer = what_if.prepare(grid, self.inputs, self.account, self.settings, state)

        def work(task: Task) -> None:
            self.comparison = answer(task)

        self._start(tasks, "compare", grid.time_limit, work)

    def _problem(self, capacity: str | None, ovens: int | None) -> Problem:
        return files.load(self.inputs.job_list, self.inputs.options(capacity, ovens)).problem

    def _numbered_on(self, result: Result) -> Result:
        if result.plan is None or not self._numbering.last_number:
            return result
        return replace(result, plan=replace(self._numbering, batches=result.plan.batches).numbered())

    def _start(self, tasks: Tasks, kind: TaskKind, seconds: float, work: Callable[[Task], None]) -> None:
        with self._lock:
            self._need_rest()
            self.task = tasks.start(kind, seconds, work)

    def _push(self, state: PlanState) -> None:
        with self.changing():
            self._keep((*self.states[-_UNDO_DEPTH:], state))
            self.on_time = None

    def _keep(self, states: tuple[PlanState, ...]) -> None:
        """A warning that is accepted stays so, whichever plan comes to stand."""
        self.states = (*states[:-1], *(last.accepting(self.inputs.hints.accept) for last in states[-1:]))

    def _need_rest(self) -> None:
        if self.busy:
            raise RefusalError(409, "A search is still running in this tab. Wait for it, or stop it.")
